// Virtual time for one iteration: when everything waits, the clock jumps to the next timer.
//
// - fake-time.ts is sinon's clock, and fake-globals.ts puts it in the place of Node's timers.
// - real-work.ts knows whether anything but a timer is pending.
// - driver.ts asks that, and moves the clock.

import type { SinonFakeTimers } from 'sinon';
import { resource } from '../../builder/resource.js';
import type { Resource } from '../../model/resource-model.js';
import { types } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { BOOLEAN, checkOptions, type Rule } from '../../values/check-options.js';
import type * as Start from './start.js';

/** The options of `fakeClock`. */
export interface FakeClockOptions {
  /** The time at which the clock starts. The default is midnight UTC on 1 January 2000. */
  now?: Date | number;
  /** With `false`, the clock moves only when the test ticks it. */
  auto?: boolean;
}

type ClockResource = Resource<'clock', SinonFakeTimers, 'iteration'>;

const DEFAULT_NOW = Date.UTC(2000, 0, 1);
const TIME: Rule = [
  'a valid Date, or a number of milliseconds since 1970',
  (value) => Number.isFinite(types.isDate(value) ? value.getTime() : value),
];

/** A feature may get the same clock twice, from its spec and by itself, and two resources of one name would clash. */
const resourcesByOptions = new Map<string, ClockResource>();

/**
 * Gives each iteration a fake clock as the variable `clock`. The clock jumps to the next timer whenever the test waits and
 * no real work is pending.
 *
 * @example feature('retrying').use(fakeClock()).when(() => retryWithBackOff())
 */
export function fakeClock(options?: FakeClockOptions): ClockResource {
  const { now = DEFAULT_NOW, auto = true } = checkOptions('fakeClock()', options, { now: TIME, auto: BOOLEAN });
  const startTime = Number(now);
  return getOrCreate(resourcesByOptions, `${startTime} ${auto}`, () => createResource(startTime, auto));
}

function createResource(startTime: number, isAutomatic: boolean): ClockResource {
  // The build sets this module up only now, so a run with no fake clock pays nothing for it.
  const { startClock, stopClock } = require('./start.js') as typeof Start;
  return resource('clock', {
    scope: 'iteration',
    start: () => startClock(startTime, isAutomatic),
    stop: stopClock,
  });
}

// sinon's clock, with what the rest of this add-on needs to know of it.

import { AsyncResource } from 'node:async_hooks';
import type { SinonFakeTimers, SinonSandbox } from 'sinon';
import { loadSinon } from '../../mocks/sinon/load-sinon.js';
import { types } from '../../support/built-ins.js';
import { Site } from '../../support/site.js';
import type { AnyFunction } from '../../support/type-guards.js';

export interface PendingTimer {
  /** In milliseconds from now. */
  readonly dueIn: number;
  /** It is `undefined` for a timeout. */
  readonly interval: number | undefined;
  readonly site: Site | undefined;
}

/** An item of sinon's `clock.timers`, which is a Map in newer versions and an object in older ones. */
interface SinonTimer {
  readonly func: object;
  readonly callAt: number;
  readonly interval?: number;
}

type TimerKind = 'setTimeout' | 'setInterval';
type FakedNames = NonNullable<
  Exclude<Parameters<SinonSandbox['useFakeTimers']>[0], Date | number | undefined>['toFake']
>;

/** A timer is often set deep inside a library, and its message should name the user's line. */
const SITE_DEPTH = 10;

export class FakeTime {
  readonly clock: SinonFakeTimers;
  /** In a sandbox of its own, the clock is safe from the user's `sinon.restore()`. */
  readonly #sandbox = loadSinon().createSandbox();
  readonly #sitesByCallback = new WeakMap<object, Site>();

  /** sinon fakes only the date. What it does to timers differs between its versions, so fake-globals.ts fakes those. */
  constructor(startTime: number) {
    const { timers } = loadSinon() as unknown as { timers: object };
    const toFake = 'Temporal' in timers ? ['Date', 'Temporal'] : ['Date'];
    this.clock = this.#sandbox.useFakeTimers({ now: startTime, toFake: toFake as FakedNames });
  }

  restore(): void {
    this.#sandbox.restore();
  }

  /** The milliseconds that the clock has run. `clock.setSystemTime()` does not change them. */
  elapsed(): number {
    const [seconds, nanoseconds] = (this.clock as unknown as { hrtime(): [number, number] }).hrtime();
    return seconds * 1000 + nanoseconds / 1e6;
  }

  /** `caller` is the function that the user's code has called. */
  setTimer(
    kind: TimerKind,
    caller: (...args: never[]) => unknown,
    callback: AnyFunction,
    delay: unknown,
    args: unknown[],
  ): unknown {
    // Like a real timer, it must run in the async context of the code that set it.
    const context = new AsyncResource('FakeTimer');
    const fire = (): unknown => context.runInAsyncScope(callback, timer, ...args);
    this.#sitesByCallback.set(fire, new Site(caller, SITE_DEPTH));
    const timer: unknown = this.clock[kind](fire, Number(delay) || 0);
    return timer;
  }

  clearTimer(timer: unknown): void {
    this.clock.clearTimeout(timer as never);
  }

  /** The milliseconds until the next timer, or `Infinity` if there is none. */
  timeToNextTimer(): number {
    let earliest = Infinity;
    for (const { callAt } of this.#timers()) earliest = Math.min(earliest, callAt);
    return Math.max(earliest - this.clock.now, 0);
  }

  pendingTimers(): PendingTimer[] {
    return Array.from(this.#timers(), ({ func, callAt, interval }) => ({
      dueIn: callAt - this.clock.now,
      interval,
      site: this.#sitesByCallback.get(func),
    }));
  }

  #timers(): Iterable<SinonTimer> {
    const { timers = {} } = this.clock as { timers?: Map<number, SinonTimer> | Record<string, SinonTimer> };
    return types.isMap(timers) ? (timers as Map<number, SinonTimer>).values() : Object.values(timers);
  }
}

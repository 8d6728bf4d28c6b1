// Puts a fake clock in the place of Node's timers, `performance.now` and `process.hrtime`.

import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers';
import timersPromises from 'node:timers/promises';
import type { FakeTime } from './fake-time.js';
import {
  fakeClearTimeout,
  fakeSetInterval,
  fakeSetTimeout,
  fakeSleep,
  fakeTicks,
  fakeTimeoutSignal,
  fakeWait,
  setCurrentTime,
} from './fake-timers.js';
import { MemberReplacements } from './member-replacements.js';

const NANOSECONDS_IN_SECOND = 1_000_000_000n;

const TIMER_FUNCTIONS = {
  setTimeout: fakeSetTimeout,
  setInterval: fakeSetInterval,
  clearTimeout: fakeClearTimeout,
  clearInterval: fakeClearTimeout,
};

/** Returns the function that puts everything back. */
export function fakeGlobals(time: FakeTime): () => void {
  const replacements = new MemberReplacements();
  replacements.replace(globalThis, TIMER_FUNCTIONS);
  replacements.replace(timers, TIMER_FUNCTIONS);
  replacements.replace(timersPromises, { setTimeout: fakeSleep, setInterval: fakeTicks });
  replacements.replace(timersPromises.scheduler, { wait: fakeWait });
  replacements.replace(AbortSignal, { timeout: fakeTimeoutSignal });

  let isActive = true;
  const elapsed = (): number | undefined => (isActive ? time.elapsed() : undefined);
  replacements.replace(performance, { now: fakePerformanceNow(elapsed) });
  replacements.replace(process, { hrtime: fakeHrtime(elapsed) });

  setCurrentTime(time);
  // This reaches the modules that have imported a function by its name.
  syncBuiltinESMExports();

  return () => {
    isActive = false;
    setCurrentTime(undefined);
    replacements.restore();
    syncBuiltinESMExports();
  };
}

/** Returns the milliseconds that the fake clock has run, or `undefined` once it has stopped. */
type Elapsed = () => number | undefined;

/** It goes on from the real value, so that it never seems to run backwards. A whole number keeps differences exact. */
function fakePerformanceNow(elapsed: Elapsed): () => number {
  const realNow = performance.now.bind(performance);
  const start = Math.ceil(realNow());
  return () => {
    const ms = elapsed();
    return ms === undefined ? realNow() : start + ms;
  };
}

function fakeHrtime(elapsed: Elapsed): NodeJS.HRTime {
  const realBigint = process.hrtime.bigint.bind(process.hrtime);
  const start = realBigint();
  const bigint = (): bigint => {
    const ms = elapsed();
    return ms === undefined ? realBigint() : start + BigInt(Math.round(ms * 1e6));
  };
  const hrtime = ([seconds, nanoseconds]: [number, number] = [0, 0]): [number, number] => {
    const total = bigint() - BigInt(seconds) * NANOSECONDS_IN_SECOND - BigInt(nanoseconds);
    return [Number(total / NANOSECONDS_IN_SECOND), Number(total % NANOSECONDS_IN_SECOND)];
  };
  return Object.assign(hrtime, { bigint });
}

// Starts and stops the fake clock of one iteration.

import type { SinonFakeTimers } from 'sinon';
import { activeIteration, type RunningIteration } from '../../context/current.js';
import { installedFakeTimers } from '../../context/wait-clock.js';
import { misuse } from '../../model/errors.js';
import { describeClock } from './describe-clock.js';
import { Driver } from './driver.js';
import { fakeGlobals } from './fake-globals.js';
import { FakeTime } from './fake-time.js';

const stopsByClock = new WeakMap<SinonFakeTimers, () => void>();

export function startClock(startTime: number, isAutomatic: boolean): SinonFakeTimers {
  if (installedFakeTimers() !== undefined) {
    throw misuse(
      'fakeClock() cannot start, because other fake timers are installed. ' +
        'Remove the call of useFakeTimers(), or restore its clock before this test.',
    );
  }
  // A resource of the scope 'iteration' starts only while an iteration is running.
  const run = activeIteration() as RunningIteration;
  const time = new FakeTime(startTime);
  const restoreGlobals = fakeGlobals(time);
  const driver = isAutomatic ? new Driver(time, (error) => run.interrupt(error)) : undefined;
  run.clock = {
    startWait: driver && (() => driver.startWait()),
    timeToNextTimer: () => time.timeToNextTimer(),
    describe: () => describeClock(time, driver?.holdingWork),
  };

  stopsByClock.set(time.clock, () => {
    run.clock = undefined;
    driver?.stop();
    restoreGlobals();
    time.restore();
  });
  return time.clock;
}

export function stopClock(clock: SinonFakeTimers): void {
  stopsByClock.get(clock)?.();
}

import { shared } from '../support/shared.js';
import { describeError } from '../text/errors.js';
import { indent } from '../text/words.js';
import { activity, type Failure } from './failure.js';
import type { IterationRun } from './iteration-run.js';

const late = shared('lateFailures', () => ({ failures: [] as Failure[] }));

/** A failure in code that outlived its iteration. It must not blame the test that happens to be running. */
export function reportLate(run: IterationRun, failure: Failure): void {
  const { name, plan } = run.trial;
  const place = `code that "${name}" of "${plan.feature.info.name}" left running`;
  // A test that is red already needs no second failure.
  if (run.failed || run.excused)
    process.stderr.write(`blockspec: a late error from ${place}:\n${indent(describeError(failure.error))}\n`);
  else addLateFailure({ ...failure, activity: activity('feature', place, plan.feature.site) });
}

export function addLateFailure(failure: Failure): void {
  late.failures.push(failure);
}

export function takeLateFailures(): Failure[] {
  return late.failures.splice(0);
}

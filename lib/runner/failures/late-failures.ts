import type { FeatureModel } from '../../model/feature-model.js';
import { warn } from '../../support/stderr.js';
import { indent } from '../../support/words.js';
import { describeError } from '../../values/printing/error-text.js';
import { createActivity, type Failure } from './failure.js';

/** They belong to the process, as they may come after their run. The next run reports them, or else the exit does. */
const late = { failures: [] as Failure[], count: 0, onAdded: undefined as (() => void) | undefined };

/** A failure in code that outlived its iteration. It must not blame the test that happens to be running. */
export function reportLate(iteration: string, feature: FeatureModel, failure: Failure, isMoot: boolean): void {
  const place = `code that ${iteration} left running`;
  if (isMoot) warn(`a late error from ${place}:\n${indent(describeError(failure.error))}`);
  else addLateFailure({ ...failure, activity: createActivity('feature', place, feature.site) });
}

export function addLateFailure(failure: Failure): void {
  late.failures.push(failure);
  late.count++;
  late.onAdded?.();
}

/** For a time in which no hook will come to take them. */
export function divertLateFailures(onAdded: (() => void) | undefined): void {
  late.onAdded = onAdded;
}

export function peekLateFailures(): readonly Failure[] {
  return late.failures;
}

export function takeLateFailures(): Failure[] {
  return late.failures.splice(0);
}

/** Also those that have been taken. */
export function lateFailureCount(): number {
  return late.count;
}

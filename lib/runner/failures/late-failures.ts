// The list of the failures that belong to no running test: an error that some code left behind, a resource that cannot stop,
// a worker that died, or an interruption. Each is taken from the list once, and then reaches every report and the exit code:
//
// - while Mocha's runner is at work, as a failed hook at its end;
// - after that, by blockspec's reporter, or else as the process exits;
// - in a worker between two files, by the main process.
//
// The list belongs to the process, as such a failure may come after its run. In a watch, the next run reports it.

import type { FeatureModel } from '../../model/feature-model.js';
import { warn } from '../../support/stderr.js';
import { indent } from '../../support/words.js';
import { describeError } from '../../values/printing/error-text.js';
import { describeFailure, errorFor, testFailureOf } from './failure-message.js';
import { createActivity, type Failure } from './failure.js';

const failures: Failure[] = [];
/** Two parts of the ending may wait for the same stop of a resource, and both get its failure. */
const everAdded = new WeakSet<Failure>();
let countEver = 0;
let onAdded: (() => void) | undefined;

export function addLateFailure(failure: Failure): void {
  if (everAdded.has(failure)) return;
  everAdded.add(failure);
  failures.push(failure);
  countEver++;
  onAdded?.();
}

/**
 * For a failure in code that outlived its iteration, which must not blame the test that happens to be running. `isMoot` says
 * that the iteration's own test has failed anyway, so the error is only printed.
 */
export function reportLate(iteration: string, feature: FeatureModel, failure: Failure, isMoot: boolean): void {
  const place = `code that ${iteration} left running`;
  if (isMoot) warn(`a late error from ${place}:\n${indent(describeError(failure.error))}`);
  else addLateFailure({ ...failure, activity: createActivity('feature', place, feature.site) });
}

/** Calls `listener` after each failure is added. There is one listener at most, and `undefined` removes it. */
export function setLateFailureListener(listener: (() => void) | undefined): void {
  onAdded = listener;
}

export function peekLateFailures(): readonly Failure[] {
  return failures;
}

export function takeLateFailures(): Failure[] {
  return failures.splice(0);
}

/** Takes the failures as one error, if there are any. */
export function takeLateError(): Error | undefined {
  const failure = testFailureOf(takeLateFailures());
  return failure && errorFor(failure);
}

/** Takes the failures as one text, if there are any. */
export function takeLateMessage(): string | undefined {
  const failure = testFailureOf(takeLateFailures());
  return failure && describeFailure(failure);
}

/** This also counts the failures that have been taken. */
export function lateFailureCount(): number {
  return countEver;
}

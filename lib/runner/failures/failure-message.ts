// Turns the failures of a test into the text, and the one error, that Mocha gets.

import { assertionError, errorKindOf, namedError } from '../../model/errors.js';
import type { BlockResult, Step, StepResult } from '../../model/events.js';
import type { RowModel } from '../../model/feature-model.js';
import type { Status } from '../../model/status.js';
import { groupBy } from '../../support/collections.js';
import { safeGet } from '../../support/objects.js';
import { isFunction } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { describeError, isAssertionFailure, messageOf, nameOf } from '../../values/printing/error-text.js';
import { escapeControls, show, showBare } from '../../values/printing/print.js';
import type { Failure } from './failure.js';
import { stackFrames } from './stack.js';

export const MARKS: Record<Status, string> = { passed: '✓', failed: '✗', skipped: '-' };

/**
 * Matches a message such as `the total: expected 1 to equal 2`. When Mocha shows a diff, it cuts such a message at the
 * colon, and prints only `the total`.
 */
const CUT_SHORT_BY_MOCHA = /^[^:]+: expected/;

/** Why a test failed. */
export interface TestFailure {
  /** They are in the order in which they happened. */
  readonly failures: readonly [Failure, ...Failure[]];
  /** The paragraphs that follow the first failure's message, and say where it happened. */
  readonly context: readonly (string | undefined)[];
  /** If set, this is the whole text, in place of the text that is made from `failures` and `context`. */
  readonly message?: string;
  /** True if no retry by Mocha may excuse the test, whatever its first failure is. */
  readonly isFinal?: boolean;
}

/**
 * Lists each block with its mark, and under each block the `steps` that ran in it. Steps outside any block come first.
 */
export function describeTrail(blocks: readonly BlockResult[], steps: readonly StepResult[]): string {
  const blockLines: string[] = [];
  for (const { status, keyword, label, index } of blocks) {
    const stepsInBlock = steps.filter((step) => step.block?.index === index);
    blockLines.push(markedLine(status, `${keyword} ${label}`, 1));
    for (const line of stepLines(stepsInBlock, 2)) blockLines.push(line);
  }
  const stepsOutsideBlocks = steps.filter((step) => !step.block);
  const outsideLines = stepLines(stepsOutsideBlocks, 1);
  const stepList = outsideLines.length > 0 && ['Steps:', ...outsideLines].join('\n');
  return paragraphs(stepList, `Blocks:\n${blockLines.join('\n')}`);
}

/** A line for each outermost step, at `outerDepth`. Each is followed by the lines for the steps inside it. */
function stepLines(steps: readonly StepResult[], outerDepth: number): string[] {
  const stepsByParent = groupBy(steps, (step) => step.parent);
  const lines: string[] = [];
  function addStepsIn(parent: Step | undefined, depth: number): void {
    for (const step of stepsByParent.get(parent) ?? []) {
      lines.push(markedLine(step.status, step.label, depth));
      addStepsIn(step, depth + 1);
    }
  }
  addStepsIn(undefined, outerDepth);
  return lines;
}

function markedLine(status: Status, text: string, depth: number): string {
  const margin = '  '.repeat(depth);
  return `${margin}${MARKS[status]} ${escapeControls(text)}`.trimEnd();
}

/**
 * Returns each step that threw the error of a failure or a cause of such an error, together with the steps around it.
 */
export function failingSteps(steps: readonly StepResult[], failures: readonly Failure[]): StepResult[] {
  const errors = errorsWithCauses(failures);
  const throwers = steps.filter(({ status, error }) => status === 'failed' && errors.has(error));
  const toShow = new Set<Step>();
  for (const thrower of throwers) {
    for (let step: Step | undefined = thrower; step; step = step.parent) toShow.add(step);
  }
  return steps.filter((step) => toShow.has(step));
}

function errorsWithCauses(failures: readonly Failure[]): Set<unknown> {
  const errors = new Set<unknown>();
  for (const failure of failures) {
    let { error } = failure;
    // Causes may form a circle.
    while (error && !errors.has(error)) {
      errors.add(error);
      error = safeGet(error, 'cause');
    }
  }
  return errors;
}

/** Returns a line such as `Row #2: price: 5, name: 'tea'`. */
export function describeRow({ index, values, generated }: RowModel): string {
  const cells = Object.entries(values).map(([column, value]) => `${column}: ${showCell(value)}`);
  const text = generated?.describe() ?? cells.join(', ');
  return `Row #${index}: ${text}`;
}

function showCell(value: unknown): string {
  return isFunction(value) ? showBare(value) : show(value);
}

export function failedIn({ activity }: Failure): string {
  return `Failed in ${activity.describe()}.`;
}

/** Reporters print neither a cause nor aggregated errors, so everything goes into one text. */
export function describeFailure(
  { failures, context }: TestFailure,
  describeFirstError: (error: unknown) => string = describeError,
): string {
  const [first, ...later] = failures;
  const firstAsCause = `Caused by: ${describeError(first.error)}`;
  const laterTexts = later.map(({ error, activity }) => {
    const text = describeError(error).replace(firstAsCause, 'Caused by the failure above.');
    return `Also failed in ${activity.describe()}:\n${indent(text)}`;
  });
  return paragraphs(describeFirstError(first.error).trimEnd(), ...context, ...laterTexts);
}

/** The one error that Mocha gets. It is a new object, so that the user's own error is left as it was. */
export function errorFor(failure: TestFailure): Error {
  const message = failure.message ?? describeFailure(failure, messageOf);
  const [first] = failure.failures;
  const isAssertion = errorKindOf(first.error) === 'interaction' || isAssertionFailure(first.error);
  const name = isAssertion ? 'AssertionError' : nameOf(first.error);
  const nameAndMessage = `${name}: ${message}`;
  // With the name in front, the first colon is no longer followed by "expected", so Mocha does not cut the message
  // short.
  const text = first.compared && CUT_SHORT_BY_MOCHA.test(message) ? nameAndMessage : message;
  const error = isAssertion ? assertionError(text) : namedError(name, text);
  error.stack = [nameAndMessage, ...stackFrames(first)].join('\n');
  // Only enumerable properties come back from a worker.
  Object.defineProperty(error, 'name', { value: error.name, enumerable: true, writable: true, configurable: true });
  Object.assign(error, first.compared);
  const code = safeGet(first.error, 'code');
  if (typeof code === 'string' || typeof code === 'number') Object.assign(error, { code });
  return error;
}

/** Joins failures that belong to no iteration. Returns `undefined` if there are none. */
export function testFailureOf(failures: readonly Failure[]): TestFailure | undefined {
  const [first, ...later] = failures;
  if (!first) return undefined;
  return { failures: [first, ...later], context: [failedIn(first)] };
}

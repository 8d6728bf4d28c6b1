import { assertionError, errorKindOf, namedError } from '../../model/errors.js';
import type { BlockResult, Step, StepResult } from '../../model/events.js';
import type { RowModel } from '../../model/feature-model.js';
import type { Status } from '../../model/status.js';
import { safeGet } from '../../support/objects.js';
import { isFunction } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { describeError, isAssertionFailure, messageOf, nameOf } from '../../values/printing/error-text.js';
import { escapeControls, show, showBare } from '../../values/printing/print.js';
import type { Failure } from './failure.js';
import { stackFrames } from './stack.js';

export const MARKS: Record<Status, string> = { passed: '✓', failed: '✗', skipped: '-' };

/** Failures, the first cause first, with the paragraphs that say where they happened. */
export interface TestFailure {
  readonly failures: readonly [Failure, ...Failure[]];
  readonly context: readonly (string | undefined)[];
  /** The whole text, if it is not to be made from the rest. */
  readonly message?: string;
  /** True if no retry by Mocha may excuse it, whatever its first cause is. */
  readonly isFinal?: boolean;
}

/** `failing` are the steps on the way to a failure. */
export function trailOf(blocks: readonly BlockResult[], failing: readonly StepResult[]): string {
  const linesOf = (index: number | undefined, depth: number, parent?: Step): string[] =>
    failing
      .filter((step) => step.block?.index === index && step.parent === parent)
      .flatMap((step) => [line(step.status, step.label, depth), ...linesOf(index, depth + 1, step)]);
  const lines = blocks.flatMap(({ status, keyword, label, index }) => [
    line(status, `${keyword} ${label}`, 1),
    ...linesOf(index, 2),
  ]);
  const outside = linesOf(undefined, 1);
  return paragraphs(outside.length > 0 && `Steps:\n${outside.join('\n')}`, `Blocks:\n${lines.join('\n')}`);
}

function line(status: Status, text: string, depth: number): string {
  return `${'  '.repeat(depth)}${MARKS[status]} ${escapeControls(text)}`.trimEnd();
}

/** The steps that threw one of `failures`, or its cause, and the steps around them. */
export function failingSteps(steps: readonly StepResult[], failures: readonly Failure[]): StepResult[] {
  const errors = new Set<unknown>();
  for (const failure of failures)
    for (let { error } = failure; error && !errors.has(error); error = safeGet(error, 'cause')) errors.add(error);
  const onPath = new Set<Step>();
  for (const thrower of steps.filter(({ status, error }) => status === 'failed' && errors.has(error)))
    for (let step: Step | undefined = thrower; step; step = step.parent) onPath.add(step);
  return steps.filter((step) => onPath.has(step));
}

export function describeRow({ index, values, generated }: RowModel): string {
  const cells = Object.entries(values).map(
    ([column, value]) => `${column}: ${isFunction(value) ? showBare(value) : show(value)}`,
  );
  return `Row #${index}: ${generated?.describe() ?? cells.join(', ')}`;
}

export function failedIn({ activity }: Failure): string {
  return `Failed in ${activity.describe()}.`;
}

/** Reporters print neither a cause nor aggregated errors, so everything goes into one text. */
export function describeFailure(
  { failures: [first, ...later], context }: TestFailure,
  describe: (error: unknown) => string = describeError,
): string {
  const cause = describeError(first.error);
  const also = later.map(({ error, activity }) => {
    const text = describeError(error).replace(`Caused by: ${cause}`, 'Caused by the failure above.');
    return `Also failed in ${activity.describe()}:\n${indent(text)}`;
  });
  return paragraphs(describe(first.error).trimEnd(), ...context, ...also);
}

/** The one error that Mocha gets. It is new, so that the user's own is left as it was. */
export function errorFor(failure: TestFailure): Error {
  const { message = describeFailure(failure, messageOf) } = failure;
  const [first] = failure.failures;
  const name = nameOf(first.error);
  const isAssertion = errorKindOf(first.error) === 'interaction' || isAssertionFailure(first.error);
  const heading = `${isAssertion ? 'AssertionError' : name}: ${message}`;
  // With a diff, Mocha prints only what stands before ": expected", unless an earlier colon stops it.
  const text = first.compared && /^[^:]+: expected/.test(message) ? heading : message;
  const error = isAssertion ? assertionError(text) : namedError(name, text);
  error.stack = [heading, ...stackFrames(first)].join('\n');
  // Only enumerable properties come back from a worker.
  Object.defineProperty(error, 'name', { value: error.name, enumerable: true, writable: true, configurable: true });
  const code = safeGet(first.error, 'code');
  return Object.assign(error, first.compared, (typeof code === 'string' || typeof code === 'number') && { code });
}

/** Joins failures that belong to no iteration, if there are any. */
export function testFailureOf(failures: readonly Failure[]): TestFailure | undefined {
  const [first, ...later] = failures;
  return first && { failures: [first, ...later], context: [failedIn(first)] };
}

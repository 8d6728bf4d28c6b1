// Makes the message of a condition that failed or threw. Nothing in here can change the verdict.

import { errorKindOf, failedCheck } from '../../model/errors.js';
import { safeGet } from '../../support/objects.js';
import { isObject } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { withCompared } from '../../values/compared-values.js';
import { addRemark, isAssertionFailure } from '../../values/printing/error-text.js';
import { show } from '../../values/printing/print.js';
import type { ConditionCall, Mismatch } from '../condition-call.js';
import { mochaDiffOf } from '../diagram/comparison.js';
import { draw } from '../diagram/draw.js';
import { failedAnswers } from '../judging/read-list.js';
import { restoreMessage } from '../recording/quoted-code.js';
import { numberingOf, recordedEvidence } from '../recording/recorded-values.js';
import { isRecordingEnabled } from '../recording/recording.js';
import { drawFailure, type DrawnFailure } from './draw-failure.js';
import { plainText } from './plain-text.js';
import { tryExplaining } from './try-explaining.js';

const NOT_SATISFIED = 'Condition not satisfied:';
const THROWN = 'Thrown in this condition:';
const VALUES_LEFT_OUT = 'Values that cannot safely be read afterwards are left out.';

/** The error for a condition whose `value` does not pass. */
export function explain(call: ConditionCall, value: unknown): Error {
  const mismatch = combinedMismatchOf(call);
  const drawn = tryExplaining(() => drawFailure(call, value));
  const description = drawn ? describeWithDiagrams(call, value, drawn) : describeWithoutDiagram(call, value);
  const message = paragraphs(
    NOT_SATISFIED,
    ...description,
    mismatch?.text,
    drawn?.isComplete === false && describeLeftOutValues(),
  );

  // Mocha prints a diff for an error that has `actual` and `expected`.
  const sides = drawn?.drawings[0]?.sides;
  const error = failedCheck('condition', message);
  if (mismatch?.compared) return withCompared(error, mismatch.compared);
  return sides?.isStrict ? Object.assign(error, mochaDiffOf(sides)) : error;
}

function describeWithDiagrams(call: ConditionCall, value: unknown, { drawings }: DrawnFailure): string[] {
  const diagrams = drawings.map(({ diagram }) => diagram);
  const remarks = drawings.map((drawing) => drawing.remarks);
  // A diagram that ends in `false` needs no more words.
  if (value === false) return [...diagrams, ...remarks];
  return [...diagrams, describeValue(call, value), ...remarks];
}

function describeWithoutDiagram(call: ConditionCall, value: unknown): string[] {
  return [indent(plainText(call.condition)), describeValue(call, value)];
}

function describeValue({ condition, wasAsync }: ConditionCall, value: unknown): string {
  if (value === undefined) {
    // For an async condition, braces alone would drop the promise, and its failure with it.
    const fix = wasAsync ? 'await it in braces: async () => { await ...; }' : 'put it in braces';
    return `It gave undefined, so a value is missing. If it is an assertion, and is not meant to give a value, ${fix}.`;
  }
  const isListOfAnswers = failedAnswers(condition, value).length > 0;
  if (isListOfAnswers) return `It gave a list of answers, ${show(value)}, and each must hold.`;
  if (isObject(value)) return `It gave ${show(value)}, and an empty collection fails.`;
  return `It gave ${show(value)}.`;
}

function describeLeftOutValues(): string {
  return isRecordingEnabled() ? VALUES_LEFT_OUT : `${VALUES_LEFT_OUT} --require blockspec/plugin would show them.`;
}

/** The texts of all the condition's mismatches, with the compared values of the first. */
function combinedMismatchOf({ mismatches = [] }: ConditionCall): Mismatch | undefined {
  const [first] = mismatches;
  if (!first) return undefined;
  const texts = mismatches.map(({ text }) => text);
  return { text: paragraphs(...texts), compared: first.compared };
}

/**
 * For an error that a condition threw, adds a diagram of the values that the condition had computed before the throw.
 * The error stays the same object.
 */
export function explainThrow(call: ConditionCall, error: unknown): void {
  const isExplainedByStep = error === call.explainedError;
  if (isExplainedByStep) return;
  tryExplaining(() => addValuesToError(call, error));
}

/** Does the same as `explainThrow`, and returns the error. */
export function explainedError({ call, error }: { readonly call: ConditionCall; readonly error: unknown }): unknown {
  explainThrow(call, error);
  return error;
}

function addValuesToError(call: ConditionCall, error: unknown): void {
  const { condition, recording, args } = call;
  // An error's message may quote the code, as in "a.b is not a function". It must not show what the plugin has added.
  const numbering = numberingOf(condition, recording);
  if (numbering) restoreMessage(error, numbering.allParts);
  // blockspec's own errors explain themselves.
  if (errorKindOf(error)) return;

  const evidence = recordedEvidence(condition, recording);
  // `result` is missing if the error came before the recorded expression had a value.
  const result = recording?.result;
  const isFromAssertion = isAssertionFailure(error);
  const wasFalsy = result !== undefined && !result.value;

  // A diagram helps in two cases. The first is `assert(a === b)`, whose message says only that it got a falsy value.
  // Any other assertion already says what it saw.
  const isFalsyAssert = isFromAssertion && evidence?.isAsserted === true && wasFalsy;
  // The second is an error in the middle of the expression, such as a TypeError.
  const isThrownMidway = !isFromAssertion && result === undefined;

  const [vars] = args;
  const drawing = evidence && (isFalsyAssert || isThrownMidway) ? draw(evidence, evidence.node, vars) : undefined;
  const heading = isFalsyAssert ? NOT_SATISFIED : THROWN;
  const diagramText = drawing && paragraphs(heading, drawing.diagram, drawing.remarks);
  const mismatch = isFromAssertion ? combinedMismatchOf(call) : undefined;
  const text = paragraphs(diagramText, mismatch?.text);
  if (!text) return;

  // Node generates the message of `assert(…)` from the file on disk, which is not the code that ran.
  const replacesMessage = isFalsyAssert && safeGet(error, 'generatedMessage') === true;
  addRemark(error, text, replacesMessage);
}

import { isInProbe, withoutCountingCalls } from '../context/current.js';
import { errorKindOf, failedCheck } from '../model/errors.js';
import { excludedFromTimeout } from '../support/clock.js';
import { sourceOf } from '../support/function-source.js';
import { safeGet } from '../support/objects.js';
import { tracer } from '../support/stderr.js';
import { isObject } from '../support/type-guards.js';
import { indent, paragraphs } from '../support/words.js';
import { addRemark, isAssertionFailure } from '../values/printing/error-text.js';
import { clip, show } from '../values/printing/print.js';
import { failedAnswers } from './answers.js';
import type { ConditionCall } from './condition-call.js';
import { diffOf } from './diagram/comparison.js';
import { draw, type Drawing, type Evidence } from './diagram/draw.js';
import { workOutAgain } from './diagram/fallback.js';
import { layOut } from './diagram/layout.js';
import { SideEffectGuard, TooSlow } from './diagram/side-effect-guard.js';
import { tidyPrinter } from './diagram/tidy.js';
import { describeMismatches } from './matches.js';
import { restoreMessage } from './recording/quoted-code.js';
import { layoutOf, recordedEvidence } from './recording/recorded-values.js';
import { isRecordingEnabled } from './recording/recording.js';
import { asWritten, itemsOf } from './source/written.js';

const trace = tracer('conditions');
const HEADING = 'Condition not satisfied:';
const LEFT_OUT = 'Values that cannot safely be read afterwards are left out.';
const tooSlow = new WeakSet<object>();

/** The failure of a condition whose `value` does not pass. Nothing in here can change the verdict. */
export function explain(call: ConditionCall, value: unknown): Error {
  const mismatches = describeMismatches(call);
  const { drawings, isComplete } = safely(() => drawFailure(call, value)) ?? { drawings: [], isComplete: false };
  const message = paragraphs(
    HEADING,
    ...(drawings.length > 0 ? drawings.map(({ diagram }) => diagram) : [indent(plainText(call.condition))]),
    (value !== false || drawings.length === 0) && describeValue(call, value),
    ...drawings.map(({ remarks }) => remarks),
    mismatches?.text,
    !isComplete &&
      drawings.length > 0 &&
      (isRecordingEnabled() ? LEFT_OUT : `${LEFT_OUT} --require blockspec/plugin would show them.`),
  );
  const sides = drawings[0]?.sides;
  return Object.assign(failedCheck('condition', message), mismatches?.compared ?? (sides?.isStrict && diffOf(sides)));
}

/** Adds the values up to the throw to the message of an error that a condition threw. The error stays the same object. */
export function explainThrow(call: ConditionCall, error: unknown): void {
  if (error === call.explained) return;
  safely(() => {
    const { condition, recording, args } = call;
    const layout = layoutOf(condition, recording);
    if (layout) restoreMessage(error, layout.numbered);
    const evidence = errorKindOf(error) ? undefined : recordedEvidence(condition, recording);
    const isAsserted =
      evidence?.isAsserted && recording?.result && !recording.result.value && isAssertionFailure(error);
    // Any other assertion says what it saw.
    const isInside = !recording?.result && !isAssertionFailure(error);
    const drawing = evidence && (isAsserted || isInside) ? draw(evidence, evidence.node, args[0]) : undefined;
    const mismatches = isAssertionFailure(error) && !errorKindOf(error) ? describeMismatches(call) : undefined;
    const text = paragraphs(
      drawing && (isAsserted ? HEADING : 'Thrown in this condition:'),
      drawing?.diagram,
      drawing?.remarks,
      mismatches?.text,
    );
    // Node makes its own message from the file on disk, which is not the code that ran.
    if (text) addRemark(error, text, Boolean(isAsserted) && safeGet(error, 'generatedMessage') === true);
  });
}

function safely<T>(work: () => T): T | undefined {
  // No one reads a probe's failure.
  if (isInProbe()) return undefined;
  try {
    return excludedFromTimeout(() => withoutCountingCalls(work));
  } catch (error) {
    trace?.('no diagram: %O', error);
    return undefined;
  }
}

function drawFailure(call: ConditionCall, value: unknown): { drawings: Drawing[]; isComplete: boolean } | undefined {
  const { condition, recording, args } = call;
  const drawAll = (evidence: Evidence | undefined): ReturnType<typeof drawFailure> => {
    if (!evidence) return undefined;
    const answers = Array.isArray(value) ? itemsOf(evidence.node) : undefined;
    const failed = answers && failedAnswers(condition, value).flatMap((index) => answers[index] ?? []);
    // The list itself says what each answer was.
    const values = new Map([
      ...evidence.values,
      ...(failed ?? []).map((node) => [node, (value as unknown[])[answers?.indexOf(node) ?? 0]] as const),
    ]);
    const known = {
      ...evidence,
      values,
      show: (node: Evidence['node']) => (failed?.includes(node) ? show(values.get(node)) : evidence.show(node)),
    };
    const nodes = failed?.length ? failed : [evidence.node];
    return { drawings: nodes.map((node) => draw(known, node, args[0])), isComplete: evidence.isComplete };
  };
  const recorded = recordedEvidence(condition, recording);
  // A bare `return false` says less than the body around it.
  if (recorded && !recorded.isAsserted) return recorded.node.type === 'Literal' ? undefined : drawAll(recorded);
  const parsed = asWritten(condition);
  if (!parsed || tooSlow.has(condition)) return undefined;
  const guard = new SideEffectGuard();
  try {
    return drawAll(workOutAgain(call, value, parsed, guard));
  } catch (error) {
    if (error instanceof TooSlow) tooSlow.add(condition);
    throw error;
  } finally {
    guard.close();
  }
}

/** A function's text as it was typed, as far as that can be told: the whole, or only its body. */
export function plainText(condition: object, part: 'body' | 'whole' = 'body'): string {
  const tidied = safely(() => {
    const parsed = asWritten(condition);
    return parsed && tidyPrinter(parsed, () => undefined)(part === 'body' ? parsed.node.body : parsed.node).text;
  });
  return tidied === undefined ? clip(sourceOf(condition), 1000) : part === 'body' ? layOut(tidied, []) : tidied;
}

function describeValue({ condition, wasAsync }: ConditionCall, value: unknown): string {
  // Braces alone would drop the promise, and its failure with it.
  const fix = wasAsync ? 'await it in braces: async () => { await ...; }' : 'put it in braces';
  if (value === undefined)
    return `It gave undefined, so a value is missing. If it is an assertion, and is not meant to give a value, ${fix}.`;
  if (failedAnswers(condition, value).length > 0)
    return `It gave a list of answers, ${show(value)}, and each must hold.`;
  return isObject(value) ? `It gave ${show(value)}, and an empty collection fails.` : `It gave ${show(value)}.`;
}

import { sourceOf } from '../support/function-source.js';
import type { AnyFunction } from '../support/type-guards.js';
import type { ConditionCall } from './condition-call.js';
import { explain, explainThrow } from './explain.js';
import { doubtByValues } from './recording/value-rules.js';
import { factsOf } from './source/facts.js';
import { begin, callOf, passes } from './verdict.js';

// The body of a step that is written in a condition is run as a condition, so that every rule reads it.

/** The calls whose value goes to no verdict. */
const unjudged = new WeakSet<ConditionCall>();

/** What to run for a step that `outer` has started. `undefined` if the step is a helper's. */
export function partOfCondition(
  outer: ConditionCall,
  label: string,
  body: AnyFunction,
  isDirect: boolean,
): { readonly isJudged: boolean; readonly run: () => unknown } | undefined {
  const { steps = [] } = factsOf(outer.condition);
  if (steps.length === 0) return undefined;
  const text = sourceOf(body);
  const fitting = steps.filter((one) => one.label.test(label));
  const exact = fitting.filter((one) => one.body === text);
  // A body that is not written out could be any function.
  const written = exact.length > 0 || !isDirect ? exact : fitting.filter((one) => one.body === undefined);
  // Of two that differ only in their labels, it is the one that spells out more.
  const [found] = written.toSorted(
    (a, b) =>
      b.label.source.replaceAll('.*', '').length - a.label.source.replaceAll('.*', '').length ||
      Number(a.use === 'kept') - Number(b.use === 'kept'),
  );
  if (!found) return undefined;

  const isJudged = found.use === 'statement' || (found.use === 'value' && !unjudged.has(outer));
  return { isJudged, run: () => runPart(outer, body, isJudged) };
}

function runPart(outer: ConditionCall, body: AnyFunction, isJudged: boolean): unknown {
  const call = callOf(body, []);
  call.isBlock = outer.isBlock && isJudged;
  if (isJudged) outer.hasJudgedPart = true;
  else unjudged.add(call);

  const fail = (error: unknown): never => {
    explainThrow(call, error);
    outer.explained = error;
    throw error;
  };
  const take = (given: unknown, value: unknown): unknown => {
    if (!isJudged) return handOn(call, outer, value);
    if (!passes(call, given, value)) throw explain(call, value);
    // The condition may give this on, and it has passed.
    return Array.isArray(value) ? true : value || true;
  };
  let given: unknown;
  try {
    given = begin(call, isJudged);
  } catch (error) {
    fail(error);
  }
  return call.wasAsync ? Promise.resolve(given).then((value) => take(given, value), fail) : take(given, given);
}

/** What was seen of a part counts for the verdict of the whole. */
function handOn(call: ConditionCall, outer: ConditionCall, value: unknown): unknown {
  if (call.recording) doubtByValues(call, call.recording);
  if (value === false && factsOf(call.condition, 'other').onlyCompares) outer.hasFalseStep = true;
  if (call.mismatches) (outer.mismatches ??= []).push(...call.mismatches);
  if (call.doubts) (outer.doubts ??= []).push(...call.doubts);
  if (call.unanswered) (outer.unanswered ??= []).push(...call.unanswered);
  return value;
}

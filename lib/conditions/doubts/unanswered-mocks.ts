// A mock with no declared answer returns `undefined`, and so does an assertion that passes. So
// `() => service.isAllowed(user)` passes if the service only returns what such a mock returned. This file raises a
// doubt for such a pass.

import { raiseDoubt } from '../../context/doubts.js';
import { isFunction } from '../../support/type-guards.js';
import { isDouble } from '../../values/describing/doubles.js';
import { callingCondition, type ConditionCall, type UnansweredCall } from '../condition-call.js';
import { isAssertion, looksLikeAssertion } from '../source/assertions.js';
import { calledName, calleeName } from '../source/names.js';
import type { CallNode, Node } from '../source/parse.js';
import { callsNegatedBy, callsReturnedBy, originsOfReturnValue } from '../source/returned-calls.js';
import { syntaxTreeOf } from '../source/syntax-tree.js';
import { lookUpCallee } from './look-up-callee.js';

/** Only this many of a condition's latest unanswered calls are kept. */
const MAX_KEPT_CALLS = 16;
/** How many functions deep a returned value is traced. */
const MAX_TRACE_DEPTH = 4;
/**
 * Matches a name such as `expectedTotal`, which begins with the same letters as an assertion's name. Released versions
 * let a condition that returns the result of such a helper pass under `strict: true`, and an upgrade must not fail that
 * condition. So it gets the doubt `unanswered-in-helper`, which fails only under `strict: 'all'`.
 */
const EXEMPT_FROM_STRICT_TRUE = /^(?:assert|expect|verify|eventually)/i;

/** Notes a call on a mock that had no answer, if a condition caused that call. */
export function noteUnanswered(name: PropertyKey, describe: () => string): void {
  const call = callingCondition();
  if (!call) return;
  call.unanswered ??= [];
  call.unanswered.push({ name, describe });
  if (call.unanswered.length > MAX_KEPT_CALLS) call.unanswered.shift();
}

/**
 * Raises a doubt if the condition passed only because a mock with no answer returned `undefined`. `value` is
 * `undefined` for a condition such as `() => mock.find()`, and `true` for a negation such as `() => !mock.find()`.
 */
export function doubtUnanswered(call: ConditionCall, value: true | undefined): void {
  if (!call.unanswered) return;
  const parsed = syntaxTreeOf(call.condition);
  if (!parsed) return;

  const isNegated = value === true;
  const finalCalls = isNegated ? callsNegatedBy(parsed.node) : callsReturnedBy(parsed.node);
  const findings = finalCalls.map((finalCall) => findCulprit(call, finalCall, { isNegated }));
  // `unanswered-mock` is preferred, because it also fails under `strict: true`.
  const finding = findings.find((found) => found?.doubtName === 'unanswered-mock') ?? findings.find(Boolean);
  if (finding) raiseDoubt({ name: finding.doubtName, message: () => describeDoubt(finding.culprit, { isNegated }) });
}

interface Finding {
  readonly culprit: UnansweredCall;
  readonly doubtName: 'unanswered-mock' | 'unanswered-in-helper';
}

/**
 * Finds the call on a mock whose `undefined` may have become the value of `finalCall`. `finalCall` is a call whose
 * result the condition returns or negates.
 */
function findCulprit(
  { condition, args, unanswered = [] }: ConditionCall,
  finalCall: CallNode,
  { isNegated }: { isNegated: boolean },
): Finding | undefined {
  const callee = lookUpCallee(condition, args, finalCall.callee);
  const origins = traceReturnValue(callee, MAX_TRACE_DEPTH) ?? [finalCall];
  const namedCall = findNamedCall(unanswered, [finalCall, ...origins]);
  if (namedCall) return { culprit: namedCall, doubtName: 'unanswered-mock' };

  // No call has the name of an unanswered call, so the rest is a guess. A negation is not doubted on a guess.
  if (isNegated) return undefined;

  // Unless an assertion returned the `undefined`, it probably came from the latest unanswered call.
  const latestCall = unanswered.at(-1);
  const suspects = origins.filter((origin) => !looksLikeAssertion(origin));
  if (!latestCall || suspects.length === 0) return undefined;
  const isExempt = suspects.every((suspect) => EXEMPT_FROM_STRICT_TRUE.test(calledName(suspect)));
  return { culprit: latestCall, doubtName: isExempt ? 'unanswered-in-helper' : 'unanswered-mock' };
}

/** The latest unanswered call that has the same name as a call among `expressions`. */
function findNamedCall(
  unanswered: readonly UnansweredCall[],
  expressions: readonly Node[],
): UnansweredCall | undefined {
  const calls = expressions.filter((node) => node.type === 'CallExpression');
  const names: PropertyKey[] = calls.map(({ callee }) => calleeName(callee));
  return unanswered.findLast(({ name }) => names.includes(name));
}

/**
 * Returns the expressions whose value `fn` may return. If such an expression calls another function, it is replaced
 * with the expressions that the other function may return, down to `depth` levels. Returns `undefined` if the source of
 * `fn` itself cannot be read.
 */
function traceReturnValue(fn: unknown, depth: number): Node[] | undefined {
  if (depth === 0 || !isFunction(fn) || isDouble(fn)) return undefined;
  const parsed = syntaxTreeOf(fn);
  if (!parsed) return undefined;
  return originsOfReturnValue(parsed.node).flatMap((origin) => {
    if (origin.type !== 'CallExpression' || isAssertion(origin)) return [origin];
    const callee = lookUpCallee(fn, [], origin.callee);
    return traceReturnValue(callee, depth - 1) ?? [origin];
  });
}

function describeDoubt(culprit: UnansweredCall, { isNegated }: { isNegated: boolean }): string {
  const value = isNegated ? 'the negation of undefined' : 'undefined';
  return (
    `The condition passed on ${value}, which ${culprit.describe()} gave because nothing answers it. ` +
    'Give it an answer in given, with on(...).returns(value); if undefined is meant, write .returns(undefined).'
  );
}

import { callingIteration, withoutCountingCalls } from '../../context/current.js';
import { types } from '../../support/built-ins.js';
import { isObject, isThenable } from '../../support/type-guards.js';
import { doubtPredicate, isNamedIn } from '../async-predicates.js';
import type { ConditionCall } from '../condition-call.js';
import { calledName } from '../source/names.js';
import { asWritten, withoutAwait } from '../source/written.js';
import { doubtCode } from '../text-rules.js';
import { layoutOf } from './recorded-values.js';
import type { Recording } from './recording.js';
import { type Suspect, suspectsOf } from './suspects.js';

// The doubts that only the values of a recorded condition can show.

/** The promises that the block waits for itself, and whether what they come to is judged too. */
export const awaitedByBlock = new WeakMap<object, boolean>();

export function doubtByValues(call: ConditionCall, recording: Recording, passed: boolean = false): void {
  const { condition, unanswered } = call;
  const { watches, latest, promising } = recording;
  // In a table or in a helper's loop, another row or item may do the checking.
  const isAlone =
    passed && call.isBlock && !call.hasJudgedPart && Object.keys(callingIteration()?.iteration.data ?? {}).length === 0;
  for (const [index, [use, part, other]] of watches.entries()) {
    const [value, promised] = [latest[part], promising?.get(index)];
    const suspect = (): Suspect | undefined => {
      const parsed = layoutOf(condition, recording) && asWritten(condition);
      return parsed && suspectsOf(parsed.node)[index];
    };
    const doubt = (name: Parameters<typeof doubtCode>[0]): void => {
      const node = suspect()?.node;
      if (node) doubtCode(name, () => asWritten(condition)?.source.slice(node.start, node.end) ?? '');
    };
    if (promised) {
      const isKnownWithout = promised.isAtOnce && isNamedIn(condition, promised.callback);
      doubtPredicate(isKnownWithout ? 'async-predicate' : 'promise-as-answer', suspect()?.method ?? 'every');
    } else if (use === 'assertion') {
      if (isAlone && !watches.some(([kind, one]) => kind === use && one in latest)) doubt('nothing-checked');
    } else if (use === 'predicate' || !(part in latest)) continue;
    else if (use === 'every') {
      if (isAlone && Array.isArray(value) && value.length === 0) doubt('nothing-checked');
    } else if (use === 'equated') {
      if (isAlone && value === undefined && other in latest && latest[other] === undefined) doubt('both-undefined');
    } else if (use === 'asked') {
      const node = isAnswer(value) ? undefined : suspect()?.node;
      const name = node && calledName(withoutAwait(node.type === 'ChainExpression' ? node.expression : node));
      // A member that is not there, and a mock with no answer, were still asked for one.
      if (!name || unanswered?.some((one) => one.name === name)) doubt('dropped-answer');
    } else if (use === 'last' && typeof value === 'boolean' && !call.hasJudgedPart) doubt('unused-answer');
    else if (!isPending(value)) continue;
    else if (use === 'last' || use === 'dropped') {
      if (!awaitedByBlock.has(value as object)) doubt('dropped-promise');
    } else if (use === 'tested' || !isObject(latest[other])) doubt('missing-await');
  }
}

/** An assertion gives nothing, or something to go on from. */
function isAnswer(value: unknown): boolean {
  return isObject(value) ? isPending(value) : value !== undefined;
}

/** A Proxy, such as a mock, is not asked. */
function isPending(value: unknown): boolean {
  return (
    isObject(value) &&
    !types.isProxy(value) &&
    !awaitedByBlock.get(value) &&
    withoutCountingCalls(() => isThenable(value))
  );
}

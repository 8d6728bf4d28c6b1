// An assertion returns `undefined` when it passes, and so does `users.find(…)` when it finds nothing. This file raises a
// doubt for a condition that has passed on the `undefined` of such a lookup.

import { types } from '../../support/built-ins.js';
import { isNative } from '../../support/function-source.js';
import { safeGet } from '../../support/objects.js';
import { isFunction, isObject } from '../../support/type-guards.js';
import { isDouble } from '../../values/describing/doubles.js';
import type { ConditionCall } from '../condition-call.js';
import type { Judgement } from '../judging/judge.js';
import { recordedEvidence } from '../recording/recorded-values.js';
import { itemsOf } from '../source/expressions.js';
import { factsOf } from '../source/facts.js';
import { asLookup, hasArgumentOfList, type Lookup, mayFindPromise } from '../source/lookups.js';
import { lookUpCallee } from './look-up-callee.js';
import { raiseDoubtAboutCode } from './slip-doubts.js';

/** For a condition that has passed. */
export function doubtEmptyLookup(call: ConditionCall, judgement: Judgement): void {
  // The `undefined` of a mock with no answer has a doubt of its own.
  if (call.unanswered) return;
  const lookup = lookupsWithNoResult(call, judgement).find((candidate) => isOfCollection(call, candidate));
  if (lookup) raiseDoubtAboutCode('nothing-found', call.condition, lookup.call);
}

function lookupsWithNoResult({ condition, wasAsync }: ConditionCall, { value, acceptedList }: Judgement): Lookup[] {
  const lookups: (Lookup | undefined)[] = [];
  if (value === undefined) lookups.push(factsOf(condition).returnedLookup);

  const itemNodes = acceptedList?.expression && itemsOf(acceptedList.expression);
  if (acceptedList && itemNodes?.length === acceptedList.items.length) {
    const undefinedItems = itemNodes.filter((_node, index) => acceptedList.items[index] === undefined);
    lookups.push(...undefinedItems.map(asLookup));
  }
  return lookups.filter((lookup) => lookup !== undefined).filter((lookup) => !wasAsync || !mayFindPromise(lookup));
}

/** Whether the method is JavaScript's own, and not a helper of the same name that asserts. */
function isOfCollection(call: ConditionCall, lookup: Lookup): boolean {
  const receiver = valueOfReceiver(call, lookup);
  const isKnown = isObject(receiver);
  if (!isKnown) return hasArgumentOfList(lookup);
  if (isDouble(receiver) || !isBuiltInCollection(receiver)) return false;
  // A subclass may have replaced the method.
  const method = safeGet(receiver, lookup.method);
  return isFunction(method) && isNative(method);
}

function valueOfReceiver({ condition, args, recording }: ConditionCall, { receiver }: Lookup): unknown {
  const recorded = recordedEvidence(condition, recording)?.values.get(receiver);
  return recorded ?? lookUpCallee(condition, args, receiver);
}

function isBuiltInCollection(value: object): boolean {
  return Array.isArray(value) || types.isMap(value) || types.isWeakMap(value) || types.isTypedArray(value);
}

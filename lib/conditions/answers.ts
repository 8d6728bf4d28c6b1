import { recordMisuse } from '../context/current.js';
import { raiseDoubt } from '../context/doubts.js';
import type { DoubtName } from '../model/doubt-names.js';
import { types } from '../support/built-ins.js';
import { hasBrand, isThenable } from '../support/type-guards.js';
import { show } from '../values/printing/print.js';
import { isBareExpect, isPromisedAssertion, looksLikeAssertion } from './source/assertions.js';
import { factsOf, isWrittenList } from './source/facts.js';
import { calledName } from './source/names.js';
import type { Node } from './source/parse.js';
import { isPlainCall, onlyCompares } from './source/shapes.js';
import { callbackOf, itemsOf, valuesOf, withoutAwait } from './source/written.js';
import { isTruthy, mistakeIn } from './truth.js';

// A condition may give a list, of which each answer must hold. It may also give data, which only must not be empty.

const UNFINISHED = 'an expect(...) that asserts nothing. Add an assertion, such as .to.equal(1)';
const USE_VERIFY_EACH =
  'Use verifyEach(items, async (item) => ...). If any promise is meant to count, compare the length.';

/** The lists in which an item was awaited, and so is surely an answer. */
const awaitedLists = new WeakSet<object>();

function isBoolean(value: unknown): boolean {
  return typeof value === 'boolean';
}

/** What a condition gave. If that is a list with calls that gave promises, it is a promise of the list with their values. */
export function withItemsAwaited(condition: object, given: unknown): unknown {
  const { list } = factsOf(condition);
  const items = list && itemsOf(list);
  const isDue = (item: unknown, index: number): boolean =>
    items?.[index] !== undefined && isPlainCall(items[index]) && isThenable(item);
  const settle = (value: unknown): unknown => {
    if (!Array.isArray(value) || value.length !== items?.length || !value.some(isDue)) return value;
    const valueOf = async (item: unknown, index: number): Promise<[unknown]> => {
      if (!isDue(item, index)) return [item];
      const answer: unknown = await item;
      return [hasBrand(item, '__flags') || isPromisedAssertion(items[index] as Node) || answer];
    };
    return Promise.all(value.map(valueOf)).then((boxes) => {
      const answers = boxes.map(([answer]) => answer);
      awaitedLists.add(answers);
      return answers;
    });
  };
  return items && types.isPromise(given) ? given.then(settle) : settle(given);
}

function flawOf(answer: unknown, node: Node | undefined): string | undefined {
  return node && isBareExpect(node) ? UNFINISHED : mistakeIn(answer);
}

function isMiss(answer: unknown, node?: Node): boolean {
  // As for a whole condition, an assertion gives undefined.
  if (answer === undefined) return !node || !isPlainCall(node);
  return !isTruthy(answer) || flawOf(answer, node) !== undefined || (Array.isArray(answer) && answer.includes(false));
}

/** The positions of the answers that do not hold, and whether the list is surely one of answers. */
function missesIn(written: Node | undefined, list: readonly unknown[]): { misses: number[]; isSure: boolean } {
  const items = written && itemsOf(written);
  // One from a variable or a helper may be either.
  if (!(items || (written ? list.some(isBoolean) : list.every(isBoolean)))) return { misses: [], isSure: false };
  const failedLists = list.flatMap((_answer, index) => {
    const inner = innerMisses(items?.[index], list[index]);
    return inner?.isSure && inner.misses.length > 0 ? index : [];
  });
  const looksSure = items
    ? list.includes(false) || items.some(onlyCompares)
    : written !== undefined && list.every(isBoolean);
  return {
    misses: list.flatMap((answer, index) =>
      failedLists.includes(index) || isMiss(answer, items?.[index]) ? index : [],
    ),
    isSure: looksSure || failedLists.length > 0 || awaitedLists.has(list),
  };
}

function innerMisses(node: Node | undefined, answer: unknown): ReturnType<typeof missesIn> | undefined {
  return node && isWrittenList(node) && Array.isArray(answer) ? missesIn(node, answer) : undefined;
}

/** The positions of the answers that make the condition fail, if `value` is a list of answers. */
export function failedAnswers(condition: object, value: unknown): number[] {
  const found = Array.isArray(value) ? missesIn(factsOf(condition).list, value) : undefined;
  return found?.isSure ? found.misses : [];
}

/** Whether a list that is not empty lets its condition pass. Throws for an answer that can only be a mistake. */
export function answersHold(condition: object, list: readonly unknown[]): boolean {
  const { list: written, calls } = factsOf(condition);
  const items = written && itemsOf(written);
  const { misses, isSure } = missesIn(written, list);
  const flawAt = (index: number): string | undefined => flawOf(list[index], items?.[index]);
  const [first] = misses;
  if (isSure && first !== undefined) {
    const flawed = misses.find(flawAt);
    if (flawed === undefined) return false;
    throw recordMisuse(`Answer ${flawed + 1} of this list is ${flawAt(flawed)}.`);
  }
  const doubt = (name: DoubtName, what: string, fix: string): void =>
    raiseDoubt({ name, message: () => `The condition passed as its list is not empty, but ${what}. ${fix}` });
  const mustHold = `If each item must hold, ${list.every(isBoolean) ? 'add .every(Boolean)' : 'compare each'}. If the list is only data, wrap it in Boolean(...).`;
  const promised = written ? list.findIndex(isThenable) : -1;
  const inner = list.findIndex((answer, index) => innerMisses(items?.[index], answer)?.misses.length);
  if (types.isPromise(list[0]) && calls?.has('map')) {
    const message = (): string =>
      `The condition gave a list of promises, which is truthy whatever they come to. ${USE_VERIFY_EACH}`;
    raiseDoubt({ name: 'async-predicate', message });
  } else if (first !== undefined)
    doubt('list-or-data', `item ${first + 1} is ${flawAt(first) ?? show(list[first])}`, mustHold);
  else if (promised !== -1)
    doubt(
      'promise-in-list',
      `item ${promised + 1} is a promise that nothing waits for`,
      `Await it. ${USE_VERIFY_EACH}`,
    );
  else if (inner !== -1) doubt('inner-list', `not all of item ${inner + 1}, ${show(list[inner])}, holds`, mustHold);
  else if (written && !items && !list.some(isTruthy) && !mapsToAssertions(written))
    doubt('nothing-holds', `no item of ${show(list)} holds`, mustHold);
  return true;
}

/** An assertion gives `undefined`, and so does a callback with no `return`. */
function mapsToAssertions(written: Node): boolean {
  const [argument] = written.type === 'CallExpression' ? written.arguments : [];
  if (!argument) return true;
  if (calledName(written) === 'all') return mapsToAssertions(argument);
  const callback = callbackOf(written, /^map$/);
  const given = callback ? valuesOf(callback) : [{ ...written, callee: argument } as Node];
  return given.every(
    (value) => !value || looksLikeAssertion(withoutAwait(value)) || calledName(withoutAwait(value)).startsWith('check'),
  );
}

// A condition may give a list, of which each answer must hold. It may also give data, which only must not be empty.

import { refuse } from '../context/current.js';
import { raise } from '../context/doubts.js';
import { show } from '../text/print.js';
import { isBareExpect } from './source/assertions.js';
import { isPlainCall, listOfAnswers, onlyCompares } from './source/mistakes.js';
import type { Node } from './source/parse.js';
import { isTruthy, mistakeIn } from './truth.js';

const UNFINISHED = 'an expect(...) that asserts nothing. Add an assertion, such as .to.equal(1)';

function isBoolean(value: unknown): boolean {
  return typeof value === 'boolean';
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
function missesIn(condition: object, list: readonly unknown[]): { misses: number[]; isSure: boolean } | undefined {
  if (list.every((answer) => answer === true)) return undefined;
  const written = listOfAnswers(condition);
  const items = written?.items;
  // One from a variable or a helper may be either.
  if (!(items || (written ? list.some(isBoolean) : list.every(isBoolean)))) return undefined;
  return {
    misses: list.flatMap((answer, index) => (isMiss(answer, items?.[index]) ? index : [])),
    isSure: items ? list.includes(false) || items.some(onlyCompares) : written !== undefined && list.every(isBoolean),
  };
}

/** The positions of the answers that make the condition fail, if `value` is a list of answers. */
export function failedAnswers(condition: object, value: unknown): number[] {
  const found = Array.isArray(value) ? missesIn(condition, value) : undefined;
  return found?.isSure ? found.misses : [];
}

/** Whether a list that is not empty lets its condition pass. Throws for an answer that can only be a mistake. */
export function answersHold(condition: object, list: readonly unknown[]): boolean {
  const { misses = [], isSure = false } = missesIn(condition, list) ?? {};
  const [first] = misses;
  if (first === undefined) return true;
  const flawAt = (index: number): string | undefined => flawOf(list[index], listOfAnswers(condition)?.items?.[index]);
  if (isSure) {
    const flawed = misses.find(flawAt);
    if (flawed === undefined) return false;
    throw refuse(`Answer ${flawed + 1} of this list is ${flawAt(flawed)}.`);
  }
  const message = (): string =>
    `The condition passed as its list is not empty, but item ${first + 1} is ${flawAt(first) ?? show(list[first])}. ` +
    `If each item must hold, ${list.every(isBoolean) ? 'add .every(Boolean)' : 'compare each'}. If the list is only data, wrap it in Boolean(...).`;
  raise({ kind: 'list of answers', site: undefined, message });
  return true;
}

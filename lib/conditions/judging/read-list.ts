// A list that a condition returns can mean two things:
//
//   () => [a === 1, b === 2]    is a list of answers, and each answer must hold.
//   () => findUsers()           is data, which only must not be empty.
//
// This file decides which meaning a list has, from the items and from the condition's source. It also finds the items
// that do not hold.

import { isBareExpect } from '../source/assertions.js';
import { itemsOf } from '../source/expressions.js';
import { factsOf } from '../source/facts.js';
import type { Node } from '../source/parse.js';
import { isListExpression, isPlainCall, onlyCompares } from '../source/shapes.js';
import { hasAwaitedItem } from './await-items.js';
import { isTruthy, mistakeIn } from './truth.js';

export interface ListReading {
  readonly items: readonly unknown[];
  /**
   * The `[…]`, `.map()` or `Promise.all()` that made the list. It is `undefined` for a list from a variable or a
   * helper.
   */
  readonly expression: Node | undefined;
  /** True if the items are certainly answers. False if they may be data. */
  readonly isListOfAnswers: boolean;
  /** The items that would not hold as answers. There are none if the list is certainly data. */
  readonly failedItems: readonly FailedItem[];
  /** The indexes of the items that are lists themselves, and have failed items. */
  readonly innerListsWithFailures: readonly number[];
}

export interface FailedItem {
  readonly index: number;
  /** For an item that can only be a mistake: what the item is, and how to fix the mistake. */
  readonly mistake: string | undefined;
}

const UNFINISHED_EXPECT = 'an expect(...) that asserts nothing. Add an assertion, such as .to.equal(1)';

export function readList(condition: object, items: readonly unknown[]): ListReading {
  return readListMadeBy(factsOf(condition).returnedList, items);
}

/** The indexes of the answers that make the condition fail. Returns none unless `value` is a list of answers. */
export function failedAnswers(condition: object, value: unknown): number[] {
  if (!Array.isArray(value)) return [];
  const list = readList(condition, value);
  return list.isListOfAnswers ? list.failedItems.map(({ index }) => index) : [];
}

function readListMadeBy(expression: Node | undefined, items: readonly unknown[]): ListReading {
  if (!mayBeAnswers(expression, items)) {
    return { items, expression, isListOfAnswers: false, failedItems: [], innerListsWithFailures: [] };
  }
  const itemNodes = expression && itemsOf(expression);
  const failedItems: FailedItem[] = [];
  const innerListsWithFailures: number[] = [];
  let hasFailedInnerAnswer = false;

  items.forEach((item, index) => {
    const node = itemNodes?.[index];
    const innerList = readInnerList(node, item);
    const hasInnerFailure = innerList !== undefined && innerList.failedItems.length > 0;
    const isFailedListOfAnswers = hasInnerFailure && innerList.isListOfAnswers;
    if (hasInnerFailure) innerListsWithFailures.push(index);
    if (isFailedListOfAnswers) hasFailedInnerAnswer = true;
    if (isFailedListOfAnswers || !holdsAsAnswer(item, node)) {
      failedItems.push({ index, mistake: mistakeInItem(item, node) });
    }
  });

  const isListOfAnswers = areCertainlyAnswers(expression, items) || hasFailedInnerAnswer || hasAwaitedItem(items);
  return { items, expression, isListOfAnswers, failedItems, innerListsWithFailures };
}

function readInnerList(node: Node | undefined, item: unknown): ListReading | undefined {
  return node && isListExpression(node) && Array.isArray(item) ? readListMadeBy(node, item) : undefined;
}

/**
 * Returns false for a list that is certainly data. A list may hold answers in three cases:
 *
 * - It comes from a variable or a helper, and every item is a boolean.
 * - Its items are written out, as in `[a, b]`.
 * - It is computed, as with `.map()`, and some item is a boolean.
 */
function mayBeAnswers(expression: Node | undefined, items: readonly unknown[]): boolean {
  if (!expression) return items.every(isBoolean);
  const areItemsWrittenOut = itemsOf(expression) !== undefined;
  return areItemsWrittenOut || items.some(isBoolean);
}

function areCertainlyAnswers(expression: Node | undefined, items: readonly unknown[]): boolean {
  // Even a list of booleans may be data, if it comes from a variable or a helper.
  if (!expression) return false;
  const itemNodes = itemsOf(expression);
  // The list is computed, as with `.map()`.
  if (!itemNodes) return items.every(isBoolean);
  // The items are written out, as in `[a === 1, isOpen]`.
  return items.includes(false) || itemNodes.some(onlyCompares);
}

/** `node` is the source of the item, or `undefined` if the list's items are not written out. */
function holdsAsAnswer(item: unknown, node: Node | undefined): boolean {
  // An assertion returns `undefined` when it passes. So `undefined` holds only if the item is a call.
  if (item === undefined) return node !== undefined && isPlainCall(node);
  if (!isTruthy(item) || mistakeInItem(item, node) !== undefined) return false;
  const isListWithFalse = Array.isArray(item) && item.includes(false);
  return !isListWithFalse;
}

function mistakeInItem(item: unknown, node: Node | undefined): string | undefined {
  return node && isBareExpect(node) ? UNFINISHED_EXPECT : mistakeIn(item);
}

function isBoolean(value: unknown): boolean {
  return typeof value === 'boolean';
}

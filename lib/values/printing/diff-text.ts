// Prints the two sides of a diff, with a line for each member. An object is opened only if the other side has one of the same class
// in the same place. Anything else gets the one line that a message would give it. So a diff of a socket and `null` has two lines.

import { inspect } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { isObject } from '../../support/type-guards.js';
import { indent, pluralize } from '../../support/words.js';
import { className, prototypeOf } from '../describing/classes.js';
import { Description, type Kind, readProperty } from '../describing/description.js';
import { isDouble } from '../describing/doubles.js';
import { isSinonMatcher } from '../matcher.js';
import { FULL_LIMIT, hasForm, show } from './print.js';

const MAX_DEPTH = 10;
const MAX_OPENED_OBJECTS = 5000;
const MAX_MEMBERS = 1000;
const LINE_LIMIT = 200;
/** Matches a key that needs no quotes. */
const PLAIN_KEY = /^[A-Za-z_$][\w$]*$/;
const OPENED_KINDS: readonly Kind[] = ['list', 'data', 'map', 'set', 'instance', 'error'];

/** The actual side, and then the expected one. */
type Pair<T> = readonly [T, T];

/** An object that is printed with a line for each member. */
interface Outline {
  readonly opening: string;
  readonly closing: string;
  /** A member's id pairs it with the member on the other side. Its label goes before its text. */
  readonly members: ReadonlyMap<string, { readonly label: string; readonly value: unknown }>;
  readonly hiddenCount: number;
}

export function printForDiff(actual: unknown, expected: unknown): Pair<string> {
  return new DiffPrinter().print(actual, expected, 0);
}

class DiffPrinter {
  /** A pair that comes again, by a cycle or a shared reference, is not opened again. */
  readonly #openedPairs = new Map<object, Set<object>>();
  #openedCount = 0;

  print(actual: unknown, expected: unknown, depth: number): Pair<string> {
    if (!isObject(actual) || !isObject(expected) || !this.#mayOpen(actual, expected, depth)) {
      return printClosed(actual, expected);
    }
    getOrCreate(this.#openedPairs, actual, () => new Set()).add(expected);
    this.#openedCount++;
    const actualOutline = outlineOf(actual);
    const expectedOutline = outlineOf(expected);

    const sharedTexts = new Map<string, Pair<string>>();
    for (const [id, { value }] of actualOutline.members) {
      const counterpart = expectedOutline.members.get(id);
      if (counterpart) sharedTexts.set(id, this.print(value, counterpart.value, depth + 1));
    }
    return [
      layOutMembers(actualOutline, (id) => sharedTexts.get(id)?.[0]),
      layOutMembers(expectedOutline, (id) => sharedTexts.get(id)?.[1]),
    ];
  }

  #mayOpen(actual: object, expected: object, depth: number): boolean {
    if (actual === expected || depth > MAX_DEPTH || this.#openedCount >= MAX_OPENED_OBJECTS) return false;
    if (this.#openedPairs.get(actual)?.has(expected)) return false;
    if (!showsMembers(actual) || !showsMembers(expected)) return false;
    // An instance is often compared with a plain object that has the same members.
    const kinds = [actual, expected].map((side) => new Description(side).kind);
    const isInstanceAndData = kinds.includes('instance') && kinds.includes('data');
    return isInstanceAndData || className(actual) === className(expected);
  }
}

function showsMembers(value: object): boolean {
  if (isDouble(value) || inspect.custom in value || isSinonMatcher(value) || hasForm(value)) return false;
  const { kind, keys } = new Description(value);
  // With no properties, an instance is shown by its hidden state, and an error by its message.
  if (kind === 'instance' || kind === 'error') return keys.length > 0;
  return OPENED_KINDS.includes(kind);
}

/** If two values differ only in a part that the line leaves out, they get longer lines. */
function printClosed(actual: unknown, expected: unknown): Pair<string> {
  if (typeof actual === 'string' && typeof expected === 'string') {
    // With this option, Node breaks a long string after each line.
    return [inspect(actual, { compact: false }), inspect(expected, { compact: false })];
  }
  const actualText = show(actual, LINE_LIMIT);
  if (Object.is(actual, expected)) return [actualText, actualText];
  const expectedText = show(expected, LINE_LIMIT);
  if (actualText !== expectedText) return [actualText, expectedText];
  const fullActual = show(actual, FULL_LIMIT);
  const fullExpected = show(expected, FULL_LIMIT);
  return fullActual === fullExpected ? [actualText, expectedText] : [fullActual, fullExpected];
}

/** `sharedText` returns the text of a member that the other side has too. */
function layOutMembers(outline: Outline, sharedText: (id: string) => string | undefined): string {
  const { opening, closing, members, hiddenCount } = outline;
  const lines = [...members].map(([id, { label, value }]) => label + (sharedText(id) ?? show(value, LINE_LIMIT)));
  if (hiddenCount > 0) lines.push(`… ${pluralize(hiddenCount, 'more item')}`);
  if (lines.length === 0) return opening + closing;
  return `${opening}\n${indent(lines.join(',\n'))}\n${closing}`;
}

function outlineOf(value: object): Outline {
  const description = new Description(value);
  const { kind, keys } = description;
  const entries = [...description.entries];
  const members = new Map<string, { label: string; value: unknown }>();

  const properties = keys.slice(0, MAX_MEMBERS).map((key) => ({ key, id: keyText(key) }));
  if (kind !== 'list') properties.sort((a, b) => a.id.localeCompare(b.id, 'en'));
  for (const { key, id } of properties) {
    const isIndex = kind === 'list' && typeof key === 'string' && Number.isInteger(Number(key));
    members.set(id, { label: isIndex ? '' : `${id}: `, value: readProperty(value, key) });
  }

  const shownEntries = entries.slice(0, MAX_MEMBERS).map(([key, item]) => ({ text: show(key, LINE_LIMIT), item }));
  shownEntries.sort((a, b) => a.text.localeCompare(b.text, 'en', { numeric: true }));
  for (const { text, item } of shownEntries) {
    // Two keys may print alike.
    let id = `entry ${text}`;
    while (members.has(id)) id += '+';
    members.set(id, { label: kind === 'map' ? `${text} => ` : '', value: item });
  }

  const hiddenCount = keys.length + entries.length - members.size;
  if (kind === 'list') return { opening: '[', closing: ']', members, hiddenCount };
  return { opening: `${headingOf(description, entries.length)}{`, closing: '}', members, hiddenCount };
}

function headingOf({ kind, value }: Description, size: number): string {
  if (kind === 'data') return prototypeOf(value) === null ? '[Object: null prototype] ' : '';
  if (kind === 'error') return `${show(value, LINE_LIMIT)} `;
  return kind === 'instance' ? `${className(value)} ` : `${className(value)}(${size}) `;
}

function keyText(key: string | symbol): string {
  if (typeof key === 'symbol') return `[${key.toString()}]`;
  return PLAIN_KEY.test(key) ? key : inspect(key);
}

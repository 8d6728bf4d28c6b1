import { withoutCountingCalls } from '../../context/current.js';
import { noop, tryOr } from '../../support/functions.js';
import { type Dictionary, isFunction, isObject } from '../../support/type-guards.js';
import { asStoredText } from './forms.js';
import { INDEX_NAME, PLACEHOLDER } from './placeholder-syntax.js';
import { showBare } from './print.js';

interface Placeholder {
  /** The whole placeholder as it was typed. It stays in the text if it cannot be filled in. */
  readonly source: string;
  readonly name: string;
  /** For `#user.name.trim()`, this is `['name', 'trim()']`. */
  readonly path: readonly string[];
}

/** A text with placeholders, such as `#user.name pays #amount`. It is parsed once, and filled in for each row. */
export class Template {
  readonly #parts: (string | Placeholder)[] = [];

  constructor(text: string) {
    let position = 0;
    for (const match of text.matchAll(PLACEHOLDER)) {
      this.#parts.push(text.slice(position, match.index), parsePlaceholder(match));
      position = match.index + match[0].length;
    }
    this.#parts.push(text.slice(position));
  }

  /** Whether there is a placeholder for one of the columns, or for the index of the row. */
  dependsOnRow(columns: readonly string[]): boolean {
    const placeholders = this.#parts.filter((part) => typeof part !== 'string');
    return placeholders.some(({ name }) => name === INDEX_NAME || columns.includes(name));
  }

  fill(values: Dictionary, rowIndex: number): string {
    let text = '';
    for (const part of this.#parts) {
      if (typeof part === 'string') text += part;
      else if (Object.hasOwn(values, part.name)) text += fillPlaceholder(part, values[part.name]);
      else if (part.name === INDEX_NAME) text += fillPlaceholder(part, rowIndex);
      else text += part.source;
    }
    return text;
  }
}

function parsePlaceholder(match: RegExpExecArray): Placeholder | '#' {
  const source = match[0];
  if (source === '##') return '#';
  const { name, path } = match.groups as { name: string; path: string };
  return { source, name, path: path.split('.').slice(1) };
}

function fillPlaceholder({ path, source }: Placeholder, value: unknown): string {
  if (path.length === 0) return showBare(value);
  const fill = (): string => asStoredText(() => showAtPath(value, path));
  return tryOr(() => withoutCountingCalls(fill), source);
}

function showAtPath(root: unknown, path: readonly string[]): string {
  let value = root;
  for (const [position, segment] of path.entries()) {
    const key = segment.replace('()', '');
    const member = (value as Dictionary)[key];
    // If a primitive has no such property, the rest of the path is plain text. So `#name.json` can become `cart.json`.
    if (member === undefined && !isObject(value)) return [showBare(value), ...path.slice(position)].join('.');
    value = segment.endsWith('()') ? callMethod(value, member, key) : member;
  }
  return showBare(value);
}

function callMethod(receiver: unknown, method: unknown, name: string): unknown {
  if (!isFunction(method)) throw new TypeError(`${name} is no method`);
  const result = method.call(receiver);
  // Nothing awaits this promise, so its rejection would be reported as unhandled.
  if (result instanceof Promise) result.catch(noop);
  return result;
}

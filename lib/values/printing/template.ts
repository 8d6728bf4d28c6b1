import { withoutCountingCalls } from '../../context/current.js';
import { noop, tryOr } from '../../support/functions.js';
import { type Dictionary, isFunction, isObject } from '../../support/type-guards.js';
import { showBare } from './print.js';

const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
const PLACEHOLDER = new RegExp(String.raw`##|#(${NAME})((?:\.(?:${NAME}|\d+)(?:\(\))?)*)`, 'gu');
const INDEX = 'iterationIndex';

interface Placeholder {
  readonly typed: string;
  readonly name: string;
  /** Property names; a method's ends in `()`. */
  readonly path: readonly string[];
}

/** Text with `#name.path` placeholders, parsed once and filled in for each row. */
export class Template {
  readonly #parts: (string | Placeholder)[] = [];

  constructor(text: string) {
    let end = 0;
    if (text.includes('#')) {
      for (const { 0: typed, 1: name, 2: path = '', index } of text.matchAll(PLACEHOLDER)) {
        this.#parts.push(text.slice(end, index), name ? { typed, name, path: path.split('.').slice(1) } : '#');
        end = index + typed.length;
      }
    }
    this.#parts.push(text.slice(end));
  }

  mentionsAny(names: readonly string[]): boolean {
    return this.#parts.some((part) => typeof part !== 'string' && (part.name === INDEX || names.includes(part.name)));
  }

  fill(values: Dictionary, index: number): string {
    let text = '';
    for (const part of this.#parts) {
      if (typeof part === 'string') text += part;
      else if (Object.hasOwn(values, part.name)) text += evaluate(part, values[part.name]);
      else text += part.name === INDEX ? evaluate(part, index) : part.typed;
    }
    return text;
  }
}

function evaluate(placeholder: Placeholder, root: unknown): string {
  if (placeholder.path.length === 0) return showBare(root);
  return tryOr(() => withoutCountingCalls(() => follow(placeholder.path, root)), placeholder.typed);
}

function follow(path: readonly string[], root: unknown): string {
  let value = root;
  for (const [position, step] of path.entries()) {
    const key = step.replace('()', '');
    const member = (value as Dictionary)[key];
    // In `#name.json` the suffix is text, as a string has no such property.
    if (member === undefined && !isObject(value)) return [showBare(value), ...path.slice(position)].join('.');
    if (key === step) value = member;
    else if (isFunction(member)) value = member.call(value);
    else throw new TypeError(`${key} is no method`);
    if (key !== step && value instanceof Promise) value.catch(noop);
  }
  return showBare(value);
}

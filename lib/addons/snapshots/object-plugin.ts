import type { NewPlugin } from '@vitest/pretty-format';
import { errorKindOf } from '../../model/errors.js';
import { isObject } from '../../support/type-guards.js';
import { isPlainData, type ObjectParts, partsOf, PrintedAs } from './object-parts.js';

/**
 * A plugin for pretty-format that prints every object that is not plain data, since pretty-format alone would leave out
 * some of its state. It prints the object's name, contents and fields, as in `Stack [1, 2] { "limit": 5 }`.
 */
export class ObjectPlugin implements NewPlugin {
  /**
   * The first misuse that printing threw. It is kept here, because pretty-format passes on only the message of an
   * error.
   */
  firstMisuse: unknown;
  /**
   * The copies that this plugin makes in order to print an object's contents and fields. The plugin leaves them to
   * pretty-format. Otherwise it would copy each copy, and never end.
   */
  readonly #copies = new WeakSet<object>();

  test(value: unknown): boolean {
    return isObject(value) && !this.#copies.has(value) && !isPlainData(value);
  }

  readonly serialize: NewPlugin['serialize'] = (value: object, config, indentation, depth, ancestors, printer) => {
    if (ancestors.includes(value)) return '[Circular]';
    const print = (part: unknown): string => printer(part, config, indentation, depth, [...ancestors, value]);
    try {
      const parts = value instanceof PrintedAs ? value.parts : partsOf(value);
      const { name, contents, fields } = parts;
      if (contents?.isBuiltInCopy && isObject(contents.value)) this.#copies.add(contents.value);
      this.#copies.add(fields);

      const pieces: string[] = [];
      if (name) pieces.push(name);
      if (contents) pieces.push(print(contents.value));
      if (showsFields(parts)) pieces.push(print(fields));
      return pieces.join(' ');
    } catch (error) {
      if (errorKindOf(error) === 'misuse') this.firstMisuse ??= error;
      throw error;
    }
  };
}

/** An object with no fields prints as `Point {}`. The `{}` is left out if it has contents, or a name such as `[Error: oops]`. */
function showsFields({ name, contents, fields }: ObjectParts): boolean {
  if (Reflect.ownKeys(fields).length > 0) return true;
  return !contents && !name?.startsWith('[');
}

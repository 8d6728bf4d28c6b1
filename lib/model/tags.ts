import { misuse } from './errors.js';

const WRITABLE = /^(?!-|(?:and|or|not)$)[^\s(),\\]+$/;

/** A tag must be something that an expression can name. */
export function checkTag(tag: string): string {
  if (WRITABLE.test(tag)) return tag;
  throw misuse(
    `"${tag}" cannot be a tag, because no expression could select it. A tag has no space, comma, bracket or backslash, ` +
      'does not start with "-", and is not "and", "or" or "not".',
  );
}

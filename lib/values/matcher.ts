import { hasBrand, hasMethod, isReference } from '../support/kinds.js';
import { isDouble } from './doubles.js';

const MATCHER = Symbol.for('blockspec.matcher');

/** Stands for a range of values. sinon's matchers have the same shape. */
export interface ValueMatcher {
  test(value: unknown): unknown;
  readonly message: string;
}

export function createMatcher(describe: () => string, test: (value: unknown) => boolean): ValueMatcher {
  const matcher = {
    [MATCHER]: true,
    [Symbol.for('nodejs.util.inspect.custom')]: describe,
    test,
    get message(): string {
      return describe();
    },
  };
  return Object.freeze(matcher);
}

export function isOwnMatcher(value: unknown): value is ValueMatcher {
  return hasBrand(value, MATCHER);
}

/** By shape, since the imported and the required sinon do not recognise each other's matchers. */
export function isSinonMatcher(value: unknown): value is ValueMatcher {
  if (!isReference(value) || isDouble(value)) return false;
  return hasMethod(value, 'and') && hasMethod(value, 'or') && Object.hasOwn(value, 'test') && 'message' in value;
}

export function accepts(matcher: ValueMatcher, value: unknown): boolean {
  if (hasBrand(matcher, MATCHER)) return Boolean(matcher.test(value));
  try {
    return Boolean(matcher.test(value));
  } catch {
    return false;
  }
}

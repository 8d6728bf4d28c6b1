// Reads the arguments of `thrown()`, and says whether an error fits them.

import { misuse } from '../../model/errors.js';
import { isClass } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { safeGet } from '../../support/objects.js';
import { type AnyFunction, isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { isMatcher, type ValueMatcher } from '../../values/matcher.js';
import { isError, show } from '../../values/printing/print.js';

export interface ThrowExpectation {
  /** An error class, or an error object that matches only itself. `undefined` accepts anything. */
  readonly classOrObject: object | undefined;
  /** A part of the error's message, or a pattern for it. */
  readonly message: string | RegExp | undefined;
  /** Each of these gets the thrown value. Either argument of `thrown()` may be a matcher. */
  readonly matchers: readonly ValueMatcher[];
}

/**
 * The first argument of `thrown()` may be a selector: a function of the variables that returns the error for this row.
 * `callSelector` calls the selector. If the selector returns nothing, no exception is expected, and `readExpectation`
 * returns `undefined`.
 */
export function readExpectation(
  args: readonly unknown[],
  callSelector: (selector: AnyFunction) => unknown,
): ThrowExpectation | undefined {
  const [first, message] = args;
  const isSelector = isFunction(first) && !isClass(first);
  const expected = isSelector ? callSelector(first) : first;
  if (isSelector && (expected === undefined || expected === null)) return undefined;

  // `thrown()` and `thrown(undefined, message)` accept any class. `thrown(undefined)` is refused, since a missing
  // import looks like that.
  const acceptsAnyClass = args.length === 0 || (expected === undefined && message !== undefined);
  if (!acceptsAnyClass && !isMatcher(expected) && !isClassOrErrorObject(expected)) {
    throw isSelector ? badSelectorError(expected) : badArgumentError(expected);
  }
  if (args.length > 1 && !isMessage(message) && !isMatcher(message)) throw badMessageError(message);
  return {
    classOrObject: isMatcher(expected) ? undefined : expected,
    message: isMatcher(message) ? undefined : message,
    matchers: [expected, message].filter(isMatcher),
  } as ThrowExpectation;
}

function isClassOrErrorObject(value: unknown): boolean {
  if (isFunction(value)) return isClass(value);
  return isObject(value) && !(value instanceof RegExp);
}

function isMessage(value: unknown): boolean {
  return typeof value === 'string' || value instanceof RegExp;
}

function badMessageError(message: unknown): Error {
  const fix = isPlainObject(message)
    ? `For some members of the error, write like(${show(message)}).`
    : 'A matcher may stand there too.';
  return misuse(`The message for thrown() must be a string or a RegExp, but is ${show(message)}. ${fix}`);
}

function badSelectorError(returned: unknown): Error {
  return misuse(
    `The function given to thrown() must give an error class, or undefined for no exception, but gave ${show(returned)}.`,
  );
}

function badArgumentError(argument: unknown): Error {
  const fix = isMessage(argument)
    ? `For a message write thrown(Error, ${show(argument)}).`
    : 'For any exception write thrown().';
  return misuse(
    `thrown() needs an error class, an error object or a function of the variables, but got ${show(argument)}. ${fix}`,
  );
}

/** The matchers are left to the caller, which also explains their misses. */
export function fitsClassAndMessage(error: unknown, { classOrObject, message }: ThrowExpectation): boolean {
  if (classOrObject) {
    const isRightError = isFunction(classOrObject) ? isInstanceOf(error, classOrObject) : error === classOrObject;
    if (!isRightError) return false;
  }
  if (message === undefined) return true;
  const text = typeof error === 'string' ? error : safeGet(error, 'message');
  if (typeof text !== 'string') return false;
  // Unlike `test`, `search` keeps no state in a global RegExp from one row to the next.
  return typeof message === 'string' ? text.includes(message) : text.search(message) !== -1;
}

/** Completes "Expected …". */
export function describeExpectation({ classOrObject, message, matchers }: ThrowExpectation): string {
  const conditions = matchers.map((matcher) => ` that is ${matcher.message}`);
  const error = describeClassOrObject(classOrObject) + conditions.join(' and');
  if (message === undefined) return error;
  const verb = typeof message === 'string' ? 'includes' : 'matches';
  return `${error} with a message that ${verb} ${show(message, 200)}`;
}

function describeClassOrObject(expected: object | undefined): string {
  if (!expected) return 'an exception';
  if (isFunction(expected)) return expected.name || 'an error of the given class';
  return `the very object ${show(expected)}`;
}

/** If `error` only looks like the expected one, this says why it does not fit. */
export function explainLookalike(error: unknown, { classOrObject: expected }: ThrowExpectation): string | undefined {
  if (isError(expected) && show(expected) === show(error)) {
    return 'An error object matches only itself. For any such error write thrown(Class, message).';
  }
  if (!isFunction(expected) || isInstanceOf(error, expected)) return undefined;
  if (!hasClassNamed(error, expected.name)) return undefined;
  return (
    `The error's class is also called ${expected.name}, but it is another class. Its module was probably loaded twice, ` +
    'once as CommonJS and once as an ES module, or from two copies of a package. ' +
    'If Mocha loads TypeScript with tsx, add "blockspec/esm" to its require option, straight after tsx.'
  );
}

function hasClassNamed(error: unknown, name: string): boolean {
  if (name === '') return false;
  for (let prototype = prototypeOf(error); prototype; prototype = prototypeOf(prototype)) {
    const constructor = safeGet(prototype, 'constructor');
    if (safeGet(constructor, 'name') === name) return true;
  }
  return false;
}

function prototypeOf(value: unknown): unknown {
  return tryOr((): unknown => Object.getPrototypeOf(value), null);
}

/** `instanceof` throws for a revoked proxy, and a class's own `Symbol.hasInstance` may throw too. */
function isInstanceOf(error: unknown, type: AnyFunction): boolean {
  return tryOr(() => error instanceof type, false);
}

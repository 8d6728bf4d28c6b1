import { raiseDoubt } from '../../context/doubts.js';
import { errorKindOf, failedCheck, misuse } from '../../model/errors.js';
import { isClass } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { defineHidden, safeGet } from '../../support/objects.js';
import { type AnyFunction, isFunction, isObject } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { isDouble } from '../../values/describing/doubles.js';
import { describeError, messageOf, nameOf } from '../../values/printing/error-text.js';
import { isError, show } from '../../values/printing/print.js';

/** What a `thrown` or `notThrown` clause asks of one row. */
export class ThrowCheck {
  readonly #wantsThrow: boolean;
  /** A class or an error object; `undefined` for anything. */
  readonly #expected: object | undefined;
  readonly #message: string | RegExp | undefined;
  readonly #place: () => string;
  #taken: { readonly error: unknown } | undefined;

  /** `args` are those of `thrown`, or `undefined` for `notThrown`. `select` calls a function of the variables. */
  constructor(args: readonly unknown[] | undefined, select: (selector: AnyFunction) => unknown, place: () => string) {
    const [first, message] = args ?? [];
    const isSelector = isFunction(first) && !isClass(first);
    const expected = isSelector ? select(first) : first;
    this.#wantsThrow = args !== undefined && !(isSelector && (expected === undefined || expected === null));
    this.#place = place;
    if (!this.#wantsThrow) return;
    if (
      args?.length &&
      !(isFunction(expected) ? isClass(expected) : isObject(expected) && !(expected instanceof RegExp))
    ) {
      // A missing import is `undefined` too, so only `thrown(undefined, message)` may leave the class out.
      if (expected !== undefined || message === undefined) throw notAClass(expected, isSelector);
    }
    if ((args?.length ?? 0) > 1 && typeof message !== 'string' && !(message instanceof RegExp)) {
      throw misuse(`The message for thrown() must be a string or a RegExp, but is ${show(message)}.`);
    }
    this.#expected = expected as object | undefined;
    this.#message = message as string | RegExp | undefined;
  }

  get taken(): { readonly error: unknown } | undefined {
    return this.#taken;
  }

  /** Takes what the `when` threw, or gives the failure that it is. */
  offer(error: unknown): unknown {
    if (errorKindOf(error) || nameOf(error) === 'ExpectationError') return error;
    if (this.#wantsThrow && this.#matches(error)) {
      this.#taken = { error };
      if (this.#message === undefined && (this.#expected ?? Error) === Error) doubtTypo(error);
      return undefined;
    }
    const got = isError(error) ? describeError(error) : show(error, 400);
    const hint = this.#hintFor(error);
    const failure = this.#failure(paragraphs(`Expected ${this.#describe()}, but the when threw:`, indent(got), hint));
    if (isError(error)) defineHidden(failure, 'cause', error);
    return failure;
  }

  /** Fails if the exception that was wanted never came. */
  verify(result: unknown): void {
    if (!this.#wantsThrow || this.#taken) return;
    const hint =
      isFunction(result) &&
      !isDouble(result) &&
      'The when gave a function, which nothing calls. Make the call in the when itself.';
    throw failedCheck('condition', paragraphs(`Expected ${this.#describe()}, but nothing was thrown.`, hint));
  }

  /** Says why an error that looks like the expected one is not it. */
  #hintFor(error: unknown): string | undefined {
    const expected = this.#expected;
    if (isError(expected) && show(expected) === show(error))
      return 'An error object matches only itself. For any such error write thrown(Class, message).';
    if (!isFunction(expected) || isInstance(error, expected) || !hasClassNamed(error, expected.name)) return undefined;
    return (
      `The error's class is also called ${expected.name}, but it is another class. Its module was probably loaded twice, ` +
      'once as CommonJS and once as an ES module, or from two copies of a package. ' +
      'If Mocha loads TypeScript with tsx, add "blockspec/esm" to its require option, straight after tsx.'
    );
  }

  #matches(error: unknown): boolean {
    const [expected, message] = [this.#expected, this.#message];
    if (expected && !(isFunction(expected) ? isInstance(error, expected) : error === expected)) return false;
    if (message === undefined) return true;
    const text = typeof error === 'string' ? error : safeGet(error, 'message');
    return (
      typeof text === 'string' && (typeof message === 'string' ? text.includes(message) : text.search(message) !== -1)
    );
  }

  #describe(): string {
    if (!this.#wantsThrow) return 'no exception';
    const [expected, message] = [this.#expected, this.#message];
    const what = isFunction(expected)
      ? expected.name || 'an error of the given class'
      : expected
        ? `the very object ${show(expected)}`
        : 'an exception';
    if (message === undefined) return what;
    return `${what} with a message that ${typeof message === 'string' ? 'includes' : 'matches'} ${show(message, 200)}`;
  }

  #failure(message: string): Error {
    return failedCheck('condition', paragraphs(message, `That was declared in ${this.#place()}.`));
  }
}

function doubtTypo(error: unknown): void {
  if (
    !/^(?:Type|Reference)Error: .* is not (?:a function|a constructor|defined)$/.test(
      `${nameOf(error)}: ${messageOf(error)}`,
    )
  )
    return;
  const message = (): string =>
    `thrown() took "${messageOf(error)}", which looks like a typo. Give it the class or the message that you expect.`;
  raiseDoubt({ name: 'thrown-by-typo', message });
}

function hasClassNamed(error: unknown, name: string): boolean {
  const parentOf = (value: unknown): unknown => tryOr((): unknown => Object.getPrototypeOf(value), null);
  for (let prototype = parentOf(error); prototype; prototype = parentOf(prototype)) {
    if (name !== '' && safeGet(safeGet(prototype, 'constructor'), 'name') === name) return true;
  }
  return false;
}

/** A revoked proxy, or a class's own test, may throw. */
function isInstance(error: unknown, type: AnyFunction): boolean {
  return tryOr(() => error instanceof type, false);
}

function notAClass(got: unknown, isSelector: boolean): Error {
  if (isSelector) {
    return misuse(
      `The function given to thrown() must give an error class, or undefined for no exception, but gave ${show(got)}.`,
    );
  }
  const isMessage = typeof got === 'string' || got instanceof RegExp;
  const fix = isMessage ? `For a message write thrown(Error, ${show(got)}).` : 'For any exception write thrown().';
  return misuse(
    `thrown() needs an error class, an error object or a function of the variables, but got ${show(got)}. ${fix}`,
  );
}

import { areCallsUncounted, recordMisuse } from '../../context/current.js';
import type { Site } from '../../support/site.js';
import { isFunction } from '../../support/type-guards.js';
import { isDouble } from '../../values/describing/doubles.js';
import { show } from '../../values/printing/print.js';
import { CallLog } from './call-log.js';
import { callBack, deliverAnswer } from './callbacks.js';
import { ANY_NUMBER, checkNumberOfCalls, type Count, countBetween, ONCE } from './count.js';
import type { Answerer, Call } from './double-state.js';
import type { Pattern } from './pattern.js';

type Answer = (call: Call) => unknown;

/** Where an interaction was declared, and what that place allows. */
export interface Origin {
  readonly describePlace: () => string;
  /** The position of the clause's `then`, or 0 outside a clause. The calls of an earlier `then` must come first. */
  readonly thenIndex: number;
  /** Whether the place is an `interactions(...)` clause. There the default count is one call. Elsewhere only an event has a default. */
  readonly isInClause: boolean;
  /** For how many milliseconds the `when` may stay open to wait for the calls. */
  readonly within?: number | undefined;
  /** True in the body of a `then` or `expect`. It is too late there to check calls, so a declaration must give an answer. */
  readonly needsAnswer?: boolean;
  /** Returns the reason why no count can be given at this moment, or `undefined` if one can. */
  readonly reasonToRefuseCount: () => string | undefined;
  /** Called when the declaration is given a count, and so is no stub. */
  readonly onCount?: () => void;
}

/**
 * The error messages for declarations that are not complete, such as `on(mailer).send` with no brackets. A message is added when
 * a declaration begins, and deleted when it is completed. Any messages that remain at the end of a block fail the iteration.
 */
export type Unfinished = Set<() => string>;

/**
 * One declaration, such as `on(prices).lookUp('apple').twice().returns(3)`: which calls it is about, how many there must be, and
 * what they get. Users see it as the `Interaction` type, which documents the counts and the answers.
 */
export class DeclaredInteraction implements Answerer {
  readonly pattern: Pattern;
  readonly origin: Origin;
  readonly site: Site;
  /** A stub has no count, and takes no part in counting. */
  count: Count | undefined;
  /** The calls that were counted for this interaction, also those that were too many. */
  readonly takenCalls = new CallLog();
  /** The calls that no interaction of its scope counted. A message shows the nearest of them. */
  readonly unmatchedCalls = new CallLog();
  readonly #answers: Answer[] = [];
  readonly #unfinished: Unfinished | undefined;
  #hasExplicitCount = false;
  #answeredCalls = 0;

  readonly #missingAnswerMessage = (): string =>
    `${this.pattern.toString()} has no answer, and is declared too late to check any call. ` +
    'Give it an answer, or declare it in interactions(...) after a when.';

  constructor(pattern: Pattern, origin: Origin, site: Site, unfinished: Unfinished | undefined) {
    this.pattern = pattern;
    this.origin = origin;
    this.site = site;
    // An event has no answers, so as a stub it would do nothing.
    const hasDefaultCount = origin.isInClause || pattern.access === 'event';
    this.count = hasDefaultCount ? ONCE : undefined;
    this.#unfinished = unfinished;
    if (origin.needsAnswer) unfinished?.add(this.#missingAnswerMessage);
  }

  // What counting uses.

  get isStub(): boolean {
    return this.count === undefined;
  }

  /** A ban is an interaction that allows no calls, as after `.never()`. */
  get isBan(): boolean {
    return this.count?.max === 0;
  }

  get maxCalls(): number {
    return this.count?.max ?? Infinity;
  }

  get hasTooFewCalls(): boolean {
    return this.takenCalls.total < (this.count?.min ?? 0);
  }

  get hasAnswer(): boolean {
    return this.#answers.length > 0;
  }

  matches(call: Call): boolean {
    return this.pattern.matches(call);
  }

  /** Uses the next answer. The last answer repeats. */
  answer(call: Call): unknown {
    const index = Math.min(this.#answeredCalls, this.#answers.length - 1);
    // A call that blockspec makes, as when it prints a value, must not use up an answer.
    if (!areCallsUncounted()) this.#answeredCalls++;
    return this.#answers[index]?.(call);
  }

  // The counts. A count with no argument is a getter, so that `#mustBeCalled` notices when the brackets are missing.

  get once(): () => this {
    return this.#mustBeCalled('once', () => this.#setCount(ONCE));
  }

  get twice(): () => this {
    return this.#mustBeCalled('twice', () => this.times(2));
  }

  get never(): () => this {
    return this.#mustBeCalled('never', () => this.times(0));
  }

  get anyTimes(): () => this {
    // Outside interactions(...), a declaration that allows any number of calls stays a stub.
    const count = this.origin.isInClause ? ANY_NUMBER : undefined;
    return this.#mustBeCalled('anyTimes', () => this.#setCount(count));
  }

  times(count: unknown): this {
    const exactly = checkNumberOfCalls(count, 'times');
    return this.#setCount({ min: exactly, max: exactly });
  }

  atLeast(count: unknown): this {
    return this.#setCount({ min: checkNumberOfCalls(count, 'atLeast'), max: Infinity });
  }

  atMost(count: unknown): this {
    return this.#setCount({ min: 0, max: checkNumberOfCalls(count, 'atMost') });
  }

  between(min: unknown, max: unknown): this {
    return this.#setCount(countBetween(min, max));
  }

  // The answers.

  returns(...values: unknown[]): this {
    return this.#addAnswerForEach(values, (value) => value);
  }

  resolves(...values: unknown[]): this {
    return this.#addAnswerForEach(values, (value) => Promise.resolve(value));
  }

  throws(...errors: unknown[]): this {
    checkErrors(errors, 'throws');
    return this.#addAnswerForEach(errors, (error) => {
      throw error;
    });
  }

  rejects(...errors: unknown[]): this {
    checkErrors(errors, 'rejects');
    return this.#addAnswerForEach(errors, (error) => Promise.reject(error));
  }

  answers(compute: unknown): this {
    if (!isFunction(compute)) {
      throw recordMisuse(
        `.answers() needs a function, but got ${show(compute)}. For a fixed value use .returns(value).`,
      );
    }
    return this.#addAnswer((call) => Reflect.apply(compute, call.receiver, call.args));
  }

  returnsSelf(): this {
    return this.#addAnswer((call) => deliverAnswer(call, call.double.self));
  }

  callsBack(...args: unknown[]): this {
    return this.#addAnswer((call) => callBack(call, args));
  }

  callsThrough(): this {
    const { kind, name } = this.pattern.double;
    if (kind === 'mock') {
      throw recordMisuse(
        `.callsThrough() needs real code to call, but ${name} is a mock. Make it with spy(object), or use .answers(fn).`,
      );
    }
    return this.#addAnswer((call) => call.fallback?.());
  }

  /**
   * Returns `method`, and keeps the declaration unfinished until `method` is called. Users of chai tend to write `.never`
   * with no brackets, which would silently leave the default count in force.
   */
  #mustBeCalled(name: string, method: () => this): () => this {
    const message = (): string =>
      `${this.pattern.toString()}.${name} does nothing, because it is never called. Write .${name}().`;
    this.#unfinished?.add(message);
    return () => {
      this.#unfinished?.delete(message);
      return method();
    };
  }

  #setCount(count: Count | undefined): this {
    const refusal = this.#reasonToRefuse(count);
    if (refusal) throw recordMisuse(`${this.pattern.toString()} cannot take this count. ${refusal}`);
    this.#hasExplicitCount = true;
    this.count = count;
    if (count) this.origin.onCount?.();
    return this;
  }

  #reasonToRefuse(count: Count | undefined): string | undefined {
    if (this.#hasExplicitCount) return 'It already has a count. Give one only; for a range use .between(min, max).';
    // A stub checks nothing, so it is allowed in any place.
    const staysStub = count === undefined;
    return staysStub ? undefined : this.origin.reasonToRefuseCount();
  }

  #addAnswer(answer: Answer): this {
    if (this.pattern.access === 'event') {
      throw recordMisuse(
        `The ${this.pattern.toString()} takes no answer. To react to it, add a listener to its target.`,
      );
    }
    this.#unfinished?.delete(this.#missingAnswerMessage);
    this.#answers.push(answer);
    return this;
  }

  #addAnswerForEach(values: readonly unknown[], toAnswer: (value: unknown) => unknown): this {
    // `.resolves()` means `.resolves(undefined)`.
    const atLeastOneValue = values.length > 0 ? values : [undefined];
    for (const value of atLeastOneValue) this.#addAnswer((call) => deliverAnswer(call, toAnswer(value)));
    return this;
  }
}

/** Refuses `.throws()` and `.throws(TypeError)`. A mock of an error is allowed, though its `typeof` may be 'function'. */
function checkErrors(errors: readonly unknown[], methodName: string): void {
  const hasFunction = errors.some((error) => isFunction(error) && !isDouble(error));
  if (errors.length === 0 || hasFunction) {
    throw recordMisuse(`.${methodName}() needs the error itself: .${methodName}(new Error('why')).`);
  }
}

/** Matches the members that `await`, printers and matchers look for on any value, such as `then`, `$$typeof` and `_isMock`. */
const DUCK_TYPING_KEY =
  /^(?:then|toJSON|inspect|test|and|or|next|equals|message|outerHTML|nodeType|asymmetricMatch|\$\$.*|_.*)$/;

/**
 * Catches the reads of members that an interaction does not have. In `on(db).table('users').where(1)`, the user expects
 * `.table('users')` to return the table, but it returns an interaction. The user gets advice instead of "where is not a function".
 */
const ADVICE_FOR_UNKNOWN_MEMBERS: ProxyHandler<object> = {
  get(emptyObject, key, interaction: DeclaredInteraction): unknown {
    const isOrdinaryRead = typeof key === 'symbol' || key in emptyObject || DUCK_TYPING_KEY.test(key);
    if (isOrdinaryRead) return Reflect.get(emptyObject, key);
    return (): never => {
      throw recordMisuse(
        `${interaction.pattern.toString()} is a declaration, and has no .${key}(). ` +
          'It takes a count, such as .once(), and answers, such as .returns(value). ' +
          `For a call on its answer, use two lines: on(double).method(...).returns(inner); on(inner).${key}(...).`,
      );
    };
  },
};

// The Proxy is at the end of the prototype chain, so a read reaches it only if the class has no such member.
Object.setPrototypeOf(DeclaredInteraction.prototype, new Proxy({}, ADVICE_FOR_UNKNOWN_MEMBERS));

import { areCallsUncounted, recordMisuse } from '../../context/current.js';
import type { Site } from '../../support/site.js';
import { isFunction } from '../../support/type-guards.js';
import { isDouble } from '../../values/describing/doubles.js';
import { show } from '../../values/printing/print.js';
import { CallLog } from './call-log.js';
import { callBack, delivered } from './callbacks.js';
import { ANY_NUMBER, type Count, countBetween, ONCE, wholeCount } from './count.js';
import type { Call, Stub } from './double-state.js';
import type { Pattern } from './pattern.js';

type Answer = (call: Call) => unknown;

/** Where an interaction was declared, and what that place allows. */
export interface Origin {
  readonly place: () => string;
  /** The position of the declaring `then`; calls must come in this order. */
  readonly group: number;
  readonly defaultCount: Count | undefined;
  /** For how many milliseconds the `when` may stay open for it. */
  readonly within?: number | undefined;
  /** Set where a declaration with no answer could only be a check that comes too late. */
  readonly isForAnswers?: boolean;
  /** Why no count can be given now, if that is so. */
  readonly countRefusal: () => string | undefined;
}

/** One declaration: which calls, how many, and what they get. Its public face is the `Interaction` type. */
export class DeclaredInteraction implements Stub {
  readonly pattern: Pattern;
  readonly origin: Origin;
  readonly site: Site;
  /** `undefined` for a stub, which takes no part in counting. */
  count: Count | undefined;
  readonly taken = new CallLog();
  readonly missed = new CallLog();
  #hasOwnCount = false;
  readonly #answers: Answer[] = [];
  #answered = 0;

  readonly #unfinished: Set<() => string> | undefined;

  readonly #lacksAnswer = (): string =>
    `${this.pattern.toString()} has no answer, and is declared too late to check any call. ` +
    'Give it an answer, or declare it in interactions(...) after a when.';

  constructor(pattern: Pattern, origin: Origin, site: Site, unfinished: Set<() => string> | undefined) {
    this.#unfinished = unfinished;
    this.pattern = pattern;
    this.origin = origin;
    this.site = site;
    this.count = origin.defaultCount;
    if (origin.isForAnswers) unfinished?.add(this.#lacksAnswer);
  }

  get hasAnswer(): boolean {
    return this.#answers.length > 0;
  }

  matches(call: Call): boolean {
    return this.pattern.matches(call);
  }

  get isShort(): boolean {
    return this.taken.total < (this.count?.min ?? 0);
  }

  answer(call: Call): unknown {
    return this.#answers[Math.min(areCallsUncounted() ? this.#answered : this.#answered++, this.#answers.length - 1)]?.(
      call,
    );
  }

  get once(): () => this {
    return this.#mustBeCalled('once', () => this.#counted(ONCE));
  }

  get twice(): () => this {
    return this.#mustBeCalled('twice', () => this.times(2));
  }

  get never(): () => this {
    return this.#mustBeCalled('never', () => this.times(0));
  }

  times(count: unknown): this {
    const exactly = wholeCount(count, 'times');
    return this.#counted({ min: exactly, max: exactly });
  }

  atLeast(count: unknown): this {
    return this.#counted({ min: wholeCount(count, 'atLeast'), max: Infinity });
  }

  atMost(count: unknown): this {
    return this.#counted({ min: 0, max: wholeCount(count, 'atMost') });
  }

  between(min: unknown, max: unknown): this {
    return this.#counted(countBetween(min, max));
  }

  get anyTimes(): () => this {
    return this.#mustBeCalled('anyTimes', () => this.#counted(this.origin.defaultCount && ANY_NUMBER));
  }

  returns(...values: unknown[]): this {
    return this.#eachAnswers(values, (value) => value);
  }

  resolves(...values: unknown[]): this {
    return this.#eachAnswers(values, (value) => Promise.resolve(value));
  }

  throws(...errors: unknown[]): this {
    return this.#eachAnswers(this.#errors(errors, 'throws'), (error) => {
      throw error;
    });
  }

  rejects(...errors: unknown[]): this {
    return this.#eachAnswers(this.#errors(errors, 'rejects'), (error) => Promise.reject(error));
  }

  answers(compute: unknown): this {
    if (!isFunction(compute)) {
      throw recordMisuse(
        `.answers() needs a function, but got ${show(compute)}. For a fixed value use .returns(value).`,
      );
    }
    this.#add((call) => Reflect.apply(compute, call.receiver, call.args));
    return this;
  }

  returnsSelf(): this {
    this.#add((call) => delivered(call, call.double.self));
    return this;
  }

  callsBack(...args: unknown[]): this {
    this.#add((call) => callBack(call, args));
    return this;
  }

  callsThrough(): this {
    const { kind, name } = this.pattern.double;
    if (kind === 'mock') {
      throw recordMisuse(
        `.callsThrough() needs real code to call, but ${name} is a mock. Make it with spy(object), or use .answers(fn).`,
      );
    }
    this.#add((call) => call.unanswered?.());
    return this;
  }

  /** chai's users are used to `.never` with no brackets, which here would leave the default count in force. */
  #mustBeCalled(name: string, apply: () => this): () => this {
    const reminder = (): string =>
      `${this.pattern.toString()}.${name} does nothing, because it is never called. Write .${name}().`;
    this.#unfinished?.add(reminder);
    return () => {
      this.#unfinished?.delete(reminder);
      return apply();
    };
  }

  #counted(count: Count | undefined): this {
    const refusal = this.#hasOwnCount
      ? 'It already has a count. Give one only; for a range use .between(min, max).'
      : count && this.origin.countRefusal();
    if (refusal) throw recordMisuse(`${this.pattern.toString()} cannot take this count. ${refusal}`);
    this.#hasOwnCount = true;
    this.count = count;
    return this;
  }

  #errors(errors: readonly unknown[], method: string): readonly unknown[] {
    if (errors.length > 0 && errors.every((error) => !isFunction(error) || isDouble(error))) return errors;
    throw recordMisuse(`.${method}() needs the error itself: .${method}(new Error('why')).`);
  }

  #add(answer: Answer): void {
    this.#unfinished?.delete(this.#lacksAnswer);
    this.#answers.push(answer);
  }

  #eachAnswers(values: readonly unknown[], give: (value: unknown) => unknown): this {
    for (const value of values.length > 0 ? values : [undefined]) this.#add((call) => delivered(call, give(value)));
    return this;
  }
}

/** What `await`, printers and matchers look for on any value. */
const PROBES =
  /^(?:then|toJSON|inspect|test|and|or|next|equals|message|outerHTML|nodeType|asymmetricMatch|\$\$.*|_.*)$/;

// A member that it lacks gets advice in place of a TypeError.
Object.setPrototypeOf(
  DeclaredInteraction.prototype,
  new Proxy(
    {},
    {
      get(plain, key, interaction: DeclaredInteraction): unknown {
        if (typeof key === 'symbol' || key in plain || PROBES.test(key)) return Reflect.get(plain, key);
        return (): never => {
          throw recordMisuse(
            `${interaction.pattern.toString()} is a declaration, and has no .${key}(). It takes a count, such as .once(), and answers, such as ` +
              `.returns(value). For a call on its answer, use two lines: on(double).method(...).returns(inner); on(inner).${key}(...).`,
          );
        };
      },
    },
  ),
);

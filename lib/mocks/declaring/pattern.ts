import { recordMisuse } from '../../context/current.js';
import { holdingDoubts, raiseDoubt } from '../../context/doubts.js';
import { errorKindOf } from '../../model/errors.js';
import { noop } from '../../support/functions.js';
import { isObject } from '../../support/type-guards.js';
import { counted } from '../../support/words.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import { differ, type Difference, isClear } from '../../values/comparing/difference.js';
import { areLookalikes, differenceOf } from '../../values/comparing/equality.js';
import { isOwnMatcher, isSinonMatcher } from '../../values/matcher.js';
import { describeError } from '../../values/printing/error-text.js';
import { capturing } from '../capture.js';
import { anyArgs } from '../matchers.js';
import { describeAccess } from './call.js';
import type { Clue } from './declaration-list.js';
import type { Access, Call, DoubleState } from './double-state.js';

/** Why a call did not match. */
export interface Miss {
  /** Lower is more similar; below `OTHER_MEMBER`, only the arguments differed. */
  readonly distance: number;
  /** Must be asked before the subject can change the arguments. */
  readonly explain?: () => string;
  /** Set if no argument clearly differs. */
  readonly near?: Differing | undefined;
}

/** An argument that is not as expected. */
interface Differing {
  readonly index: number;
  readonly subject: string;
  readonly difference: Difference;
}

export const OTHER_MEMBER = 1000;
const ON_ANOTHER_DOUBLE: Miss = { distance: OTHER_MEMBER };
const ON_A_NAMESAKE: Miss = {
  distance: OTHER_MEMBER,
  explain: () => "it is on another double with the same name; name each, as in mock('first')",
};
const TO_ANOTHER_MEMBER: Miss = { distance: OTHER_MEMBER + 1 };
const UNRELATED: Miss = { distance: OTHER_MEMBER + 2 };

/** The calls that an interaction is about. */
export class Pattern {
  readonly double: DoubleState;
  /** `undefined` for any method. */
  readonly member: PropertyKey | undefined;
  readonly access: Access;
  /** Lets its captures keep the arguments of the call that matched last. */
  keepCaptured: () => void = noop;
  readonly #args: readonly unknown[];
  readonly #fixed: number;

  constructor(double: DoubleState, member: PropertyKey | undefined, access: Access, args: readonly unknown[]) {
    this.double = double;
    this.member = member;
    this.access = access;
    this.#args = args;
    const rest = args.indexOf(anyArgs);
    this.#fixed = rest === -1 ? args.length : rest;
    if (this.#fixed < args.length - 1) {
      throw recordMisuse(
        `In ${this.toString()}, anyArgs must come last, as it stands for the rest. Use _ for any one argument.`,
      );
    }
  }

  /** An object may still be changed, and so can be no clue. `undefined` is nearly a missing argument. */
  get clue(): Clue | undefined {
    const position = this.#args.findIndex((arg) => !isObject(arg) && arg !== undefined);
    return position === -1 ? undefined : [position, this.#args[position]];
  }

  concerns(call: Call): boolean {
    if (call.access !== this.access) return false;
    return this.member === undefined
      ? this.double.covers(call)
      : call.double === this.double && call.member === this.member;
  }

  matches(call: Call): boolean {
    return this.concerns(call) && this.miss(call) === undefined;
  }

  /** For a call that this concerns. It raises no doubt. */
  miss(call: Call): Miss | undefined {
    return holdingDoubts(() => this.#miss(call))[0];
  }

  /** `undefined` if the call matches. A doubt about the match is raised. */
  judge(call: Call): Miss | undefined {
    if (!this.concerns(call)) {
      if (call.double === this.double) return TO_ANOTHER_MEMBER;
      if (call.member !== this.member) return UNRELATED;
      return call.double.name === this.double.name ? ON_A_NAMESAKE : ON_ANOTHER_DOUBLE;
    }
    const [miss, doubts] = holdingDoubts(() => this.#miss(call));
    if (!miss) for (const doubt of doubts) raiseDoubt(doubt);
    return miss;
  }

  /** Whether this says exactly what the argument at `index` is, or that there is none. */
  spellsOut(index: number): boolean {
    const arg = this.#args[index];
    return this.#fixed === this.#args.length && !isOwnMatcher(arg) && !isSinonMatcher(arg);
  }

  /** Whether it names a method with no arguments, which is easily taken to mean any. */
  get isBare(): boolean {
    return this.access === 'call' && this.#args.length === 0;
  }

  /** For a call that missed: the argument that differs, if all are equal or lookalikes. */
  lookalikeIn(call: Call): Differing | undefined {
    const { args } = call;
    const hasLength = this.#fixed < this.#args.length ? args.length >= this.#fixed : args.length === this.#fixed;
    const find = (): Differing | undefined => {
      const all = this.#args.slice(0, this.#fixed);
      if (!all.some(isObject) || !all.every((arg, index) => areLookalikes(arg, args[index]))) return undefined;
      return all.flatMap((_arg, index) =>
        [this.#compare(index, args[index]) ?? []].flat().map((found) => this.#differing(index, found)),
      )[0];
    };
    return hasLength && this.concerns(call) ? holdingDoubts(() => capturing(find)[0])[0] : undefined;
  }

  #miss(call: Call): Miss | undefined {
    const [miss, keep] = capturing(() => this.#missOfArguments(call));
    if (!miss) this.keepCaptured = keep;
    return miss;
  }

  #missOfArguments({ args }: Call): Miss | undefined {
    const isOpen = this.#fixed < this.#args.length;
    const shared = Math.min(args.length, this.#fixed);
    if (isOpen ? args.length >= this.#fixed : args.length === this.#fixed) return this.#compareFirst(shared, args);

    const surplus = args.length > shared ? args.slice(shared) : this.#args.slice(shared, this.#fixed);
    const rest = surplus.every((arg) => arg === undefined) ? (this.#compareFirst(shared, args) ?? 'equal') : undefined;
    const difference = differ(undefined, undefined, args.length > shared ? 'extra' : 'missing');
    return {
      distance: Math.min(this.#fixed + 1, OTHER_MEMBER - 1),
      explain: () => `it has ${counted(args.length, 'argument')}, not ${this.#fixed}${isOpen ? ' or more' : ''}`,
      near: rest === 'equal' ? this.#differing(shared, difference) : rest?.near,
    };
  }

  #compareFirst(count: number, args: readonly unknown[]): Miss | undefined {
    let all: Differing[] | undefined;
    for (let index = 0; index < count; index++) {
      const found = this.#compare(index, args[index]);
      if (found) (all ??= []).push(this.#differing(index, found));
    }
    if (!all) return undefined;
    return {
      // A difference inside an argument is a nearer miss than another argument altogether.
      distance: all.reduce((sum, { difference }) => sum + (difference.path.length > 0 ? 0.5 : 1), 0),
      explain: () => all.map(({ subject, difference }) => describeDifference(subject, difference)).join('\n'),
      near: all.some(({ difference }) => isClear(difference)) ? undefined : all[0],
    };
  }

  #differing(index: number, difference: Difference): Differing {
    return { index, subject: this.access === 'set' ? 'the value' : `argument ${index + 1}`, difference };
  }

  /** An error must not reach the subject as if the double had thrown it. */
  #compare(index: number, actual: unknown): Difference | undefined {
    try {
      return differenceOf(this.#args[index], actual);
    } catch (error) {
      if (errorKindOf(error) === 'misuse') throw error;
      throw recordMisuse(
        `Argument ${index + 1} could not be compared with ${this.toString()}: ${describeError(error)}. Match it with same() or that().`,
      );
    }
  }

  toString(): string {
    if (this.member === undefined) return `any call on ${this.double.name}`;
    return describeAccess(this.double, this.member, this.access, this.#args);
  }
}

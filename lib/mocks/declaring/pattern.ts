import { recordMisuse } from '../../context/current.js';
import { collectDoubts } from '../../context/doubts.js';
import type { Doubt } from '../../model/doubt-names.js';
import { noop } from '../../support/functions.js';
import { withCaptures } from '../capture.js';
import { describeAccess } from './call-text.js';
import type { IndexKey } from './declaration-list.js';
import type { Access, Call, DoubleState } from './double-state.js';
import { ExpectedArguments } from './expected-arguments.js';
import {
  type ArgumentDifference,
  type Mismatch,
  OTHER_DOUBLE,
  OTHER_DOUBLE_AND_MEMBER,
  OTHER_DOUBLE_WITH_SAME_NAME,
  OTHER_MEMBER,
} from './mismatch.js';

/** The result of comparing a call with a pattern. */
export interface PatternComparison {
  /** This is `undefined` if the call matches. */
  readonly mismatch: Mismatch | undefined;
  /** The doubts that the matchers had. They are not raised yet, because they matter only if the call matches and is counted. */
  readonly doubts: readonly Doubt[];
}

const NO_DOUBTS: readonly Doubt[] = [];

/** The `member` of the pattern for `onAnyCall()`, which names no member. */
export const ANY_METHOD = undefined;

/** Says which calls an interaction is about. In `on(mailer).send('ann', _).twice()`, the pattern is `mailer.send('ann', _)`. */
export class Pattern {
  readonly double: DoubleState;
  readonly member: PropertyKey | typeof ANY_METHOD;
  readonly access: Access;
  readonly args: ExpectedArguments;
  #keepCapturedOfLastMatch: (call: Call) => void = noop;

  constructor(double: DoubleState, member: PropertyKey | typeof ANY_METHOD, access: Access, args: readonly unknown[]) {
    this.double = double;
    this.member = member;
    this.access = access;
    this.args = new ExpectedArguments(args, this);
    if (this.args.hasArgumentAfterAnyArgs) {
      throw recordMisuse(
        `In ${this.toString()}, anyArgs must come last, as it stands for the rest. Use _ for any one argument.`,
      );
    }
  }

  get indexKey(): IndexKey | undefined {
    return this.args.indexKey;
  }

  get isForAnyMethod(): boolean {
    return this.member === ANY_METHOD;
  }

  /** Whether the call has this pattern's member and its access (call, get, set or event). The arguments are not compared. */
  isAbout(call: Call): boolean {
    if (call.access !== this.access) return false;
    if (this.isForAnyMethod) return this.double.covers(call);
    return call.double === this.double && call.member === this.member;
  }

  matches(call: Call): boolean {
    return this.isAbout(call) && this.#compareArguments(call).mismatch === undefined;
  }

  compare(call: Call): PatternComparison {
    if (this.isAbout(call)) return this.#compareArguments(call);
    return { mismatch: this.#mismatchOfMember(call), doubts: NO_DOUBTS };
  }

  /** Lets each `capture()` in the pattern keep the argument that it matched in `call`, which must be the last matching call. */
  keepCaptured(call: Call): void {
    this.#keepCapturedOfLastMatch(call);
  }

  /** If the call would match by the looser rules of `areLookalikes`, this returns the first argument that really differs. */
  findLookalike(call: Call): ArgumentDifference | undefined {
    if (!this.isAbout(call)) return undefined;
    // This comparison is no real match, so what the matchers capture or doubt during it is dropped.
    const [{ result }] = collectDoubts(() => withCaptures(() => this.args.findLookalike(call.args)));
    return result;
  }

  toString(): string {
    const { double, member } = this;
    if (member === ANY_METHOD) return `any call on ${double.name}`;
    return describeAccess({ double, member }, this.access, this.args.all);
  }

  #compareArguments(call: Call): PatternComparison {
    const findMismatch = (): Mismatch | undefined => this.args.findMismatch(call.args);
    const [{ result: mismatch, keepCaptured }, doubts] = collectDoubts(() => withCaptures(findMismatch));
    if (!mismatch) this.#keepCapturedOfLastMatch = keepCaptured;
    return { mismatch, doubts };
  }

  #mismatchOfMember(call: Call): Mismatch {
    if (call.double === this.double) return OTHER_MEMBER;
    if (call.member !== this.member) return OTHER_DOUBLE_AND_MEMBER;
    // The advice about doubles with the same name does not fit the target of an event.
    if (call.double.isEventSource || this.double.isEventSource) return OTHER_DOUBLE;
    return call.double.name === this.double.name ? OTHER_DOUBLE_WITH_SAME_NAME : OTHER_DOUBLE;
  }
}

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

/** Says which calls an interaction is about. In `on(mailer).send('ann', _).twice()`, the pattern is `mailer.send('ann', _)`. */
export class Pattern {
  readonly double: DoubleState;
  /** This is `undefined` for `onAnyCall()`. */
  readonly member: PropertyKey | undefined;
  readonly access: Access;
  readonly args: ExpectedArguments;
  #keepCapturedOfLastMatch: () => void = noop;

  constructor(double: DoubleState, member: PropertyKey | undefined, access: Access, args: readonly unknown[]) {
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
    return this.member === undefined;
  }

  /** Whether the call uses this pattern's member in this pattern's way, whatever its arguments are. */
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

  /** Lets each `capture()` in the pattern keep its argument of the call that matched last. */
  keepCaptured(): void {
    this.#keepCapturedOfLastMatch();
  }

  /** For a call that does not match: returns an argument that differs, if the call would match but for lookalikes. */
  findLookalike(call: Call): ArgumentDifference | undefined {
    if (!this.isAbout(call)) return undefined;
    // This comparison is no real match, so what the matchers capture or doubt during it is dropped.
    const [{ result }] = collectDoubts(() => withCaptures(() => this.args.findLookalike(call.args)));
    return result;
  }

  toString(): string {
    const { double, member } = this;
    if (member === undefined) return `any call on ${double.name}`;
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
    return call.double.name === this.double.name ? OTHER_DOUBLE_WITH_SAME_NAME : OTHER_DOUBLE;
  }
}

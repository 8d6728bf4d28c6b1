import { recordMisuse } from '../../context/current.js';
import { errorKindOf } from '../../model/errors.js';
import { isObject } from '../../support/type-guards.js';
import { pluralize } from '../../support/words.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import { createDifference, type Difference, isDefinite } from '../../values/comparing/difference.js';
import { areLookalikes, differenceOf } from '../../values/comparing/equality.js';
import { isOwnMatcher, isSinonMatcher } from '../../values/matcher.js';
import { describeError } from '../../values/printing/error-text.js';
import { anyArgs } from '../matchers.js';
import type { IndexKey } from './declaration-list.js';
import type { Access } from './double-state.js';
import { type ArgumentDifference, type Mismatch, WRONG_MEMBER_DISTANCE } from './mismatch.js';

/** The pattern that the arguments belong to. These are the only members of `Pattern` that messages need. */
interface Owner {
  readonly access: Access;
  toString(): string;
}

/** The arguments of a declaration, which are values or matchers. This class compares a call's arguments with them. */
export class ExpectedArguments {
  /** The arguments as they were declared. */
  readonly all: readonly unknown[];
  /** The arguments before `anyArgs`, or all of them if there is no `anyArgs`. */
  readonly #fixed: readonly unknown[];
  readonly #hasAnyArgs: boolean;
  readonly #owner: Owner;

  constructor(all: readonly unknown[], owner: Owner) {
    const anyArgsIndex = all.indexOf(anyArgs);
    this.all = all;
    this.#hasAnyArgs = anyArgsIndex !== -1;
    this.#fixed = this.#hasAnyArgs ? all.slice(0, anyArgsIndex) : all;
    this.#owner = owner;
  }

  get hasArgumentAfterAnyArgs(): boolean {
    const lengthUpToAnyArgs = this.#fixed.length + 1;
    return this.all.length > lengthUpToAnyArgs;
  }

  /**
   * The first primitive argument, by which a `DeclarationList` can look up the declaration. An object cannot be the key,
   * because it may still be changed. `undefined` cannot be the key either: a call that differs only by an `undefined` gets a
   * doubt, and so must still be compared with the declaration.
   */
  get indexKey(): IndexKey | undefined {
    const position = this.all.findIndex((arg) => !isObject(arg) && arg !== undefined);
    return position === -1 ? undefined : { position, value: this.all[position] };
  }

  /**
   * Whether the declaration has a plain value at `index`, or ends before `index`. With a matcher there or `anyArgs`, it
   * is false.
   */
  isExactAt(index: number): boolean {
    const arg = this.all[index];
    return !this.#hasAnyArgs && !isOwnMatcher(arg) && !isSinonMatcher(arg);
  }

  /** Returns `undefined` if the arguments match. */
  findMismatch(args: readonly unknown[]): Mismatch | undefined {
    if (!this.#allowsLengthOf(args)) return this.#mismatchOfLength(args);
    const differences = this.#findDifferences(args);
    return differences.length > 0 ? mismatchOf(differences) : undefined;
  }

  /**
   * Returns the first argument that differs, but only if all arguments are equal by the looser rules of `areLookalikes`. For
   * example, two moment.js objects for the same time are lookalikes.
   */
  findLookalike(args: readonly unknown[]): ArgumentDifference | undefined {
    if (!this.#allowsLengthOf(args) || !this.#fixed.some(isObject)) return undefined;
    const areAllAlike = this.#fixed.every((expected, index) => areLookalikes(expected, args[index]));
    return areAllAlike ? this.#findDifferences(args)[0] : undefined;
  }

  #allowsLengthOf(args: readonly unknown[]): boolean {
    return this.#hasAnyArgs ? args.length >= this.#fixed.length : args.length === this.#fixed.length;
  }

  #mismatchOfLength(args: readonly unknown[]): Mismatch {
    const expectedLength = this.#fixed.length;
    const orMore = this.#hasAnyArgs ? ' or more' : '';
    return {
      // Each differing argument adds at most 1 to a distance. So this ranks after every call with the right number of
      // arguments, but still before a call of another member.
      distance: Math.min(expectedLength + 1, WRONG_MEMBER_DISTANCE - 1),
      explain: () => `it has ${pluralize(args.length, 'argument')}, not ${expectedLength}${orMore}`,
      marginalDifference: this.#marginalDifferenceOfLength(args),
    };
  }

  /** `save(1, undefined)` only just fails to match `save(1)`, and `save(1)` only just fails to match `save(1, undefined)`. */
  #marginalDifferenceOfLength(args: readonly unknown[]): ArgumentDifference | undefined {
    const hasExtra = args.length > this.#fixed.length;
    const commonLength = Math.min(args.length, this.#fixed.length);
    const longerList = hasExtra ? args : this.#fixed;
    const isRestUndefined = longerList.slice(commonLength).every((arg) => arg === undefined);
    if (!isRestUndefined) return undefined;

    const differences = this.#findDifferences(args);
    if (differences.length > 0) return marginalDifferenceIn(differences);
    return this.#differenceAt(commonLength, createDifference(undefined, undefined, hasExtra ? 'extra' : 'missing'));
  }

  /** Compares the positions that both the declaration and the call have. */
  #findDifferences(args: readonly unknown[]): ArgumentDifference[] {
    const commonLength = Math.min(args.length, this.#fixed.length);
    const differences: ArgumentDifference[] = [];
    for (let index = 0; index < commonLength; index++) {
      const difference = this.#compareAt(index, args[index]);
      if (difference) differences.push(this.#differenceAt(index, difference));
    }
    return differences;
  }

  #compareAt(index: number, actual: unknown): Difference | undefined {
    try {
      return differenceOf(this.#fixed[index], actual);
    } catch (error) {
      if (errorKindOf(error) === 'misuse') throw error;
      // A plain error would look as if the double had thrown it, and the subject might catch it. A misuse always fails the test.
      throw recordMisuse(
        `Argument ${index + 1} could not be compared with ${this.#owner.toString()}: ${describeError(error)}. ` +
          'Match it with same() or that().',
      );
    }
  }

  #differenceAt(index: number, difference: Difference): ArgumentDifference {
    const label = this.#owner.access === 'set' ? 'the value' : `argument ${index + 1}`;
    return { index, label, difference };
  }
}

function mismatchOf(differences: readonly ArgumentDifference[]): Mismatch {
  return {
    distance: differences.reduce((sum, { difference }) => sum + distanceOf(difference), 0),
    explain: () => differences.map(({ label, difference }) => describeDifference(label, difference)).join('\n'),
    marginalDifference: marginalDifferenceIn(differences),
  };
}

/** A difference inside an argument, as between `{ id: 1 }` and `{ id: 2 }`, counts half as much as one between 1 and 2. */
function distanceOf(difference: Difference): number {
  return difference.path.length > 0 ? 0.5 : 1;
}

function marginalDifferenceIn(differences: readonly ArgumentDifference[]): ArgumentDifference | undefined {
  const hasDefiniteDifference = differences.some(({ difference }) => isDefinite(difference));
  return hasDefiniteDifference ? undefined : differences[0];
}

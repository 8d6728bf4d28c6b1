// Protects generated values from the code under test.
//
// fast-check shrinks the same object that it handed out, and the smaller values share parts with that object. So code
// that changes its argument, as `list.sort()` does, would also change every smaller row. To prevent that, each generated
// value is wrapped in a `ReproducibleValue`, which can produce the value again as it first was.

import type { Arbitrary, Random, Value } from 'fast-check';
import { hasMethod, isObject, isPlainObject } from '../../support/type-guards.js';
import { copyOfData } from '../../values/describing/copier.js';
import type { FastCheckModule } from './load-fast-check.js';

/** fast-check's pair of a value, in `value_`, and the `context` that its arbitrary needs to shrink it. */
type Generated = Value<unknown>;
/** What the method `shrink` of an arbitrary returns: a lazy sequence of smaller values. */
type Shrinks<T> = ReturnType<Arbitrary<T>['shrink']>;

/** A value with more members than this is regenerated instead of copied. */
const MAX_COPIED_MEMBERS = 1_000_000;

interface Origin {
  readonly generated: Generated;
  /** Generates the value again by the same steps. That takes longer with each step of shrinking. */
  readonly regenerate: () => Generated;
  /** Whether the value came from shrinking another one. */
  readonly isShrunk?: boolean;
  /**
   * For a shrunk value: an equal value that was generated separately. If the value and its twin hold the very same
   * object, that object must be a constant, as from `fc.constant()`. A copy of the value keeps such an object, since a
   * test may compare it by identity.
   */
  readonly twin?: Generated | undefined;
}

export class ReproducibleValue {
  readonly #fc: FastCheckModule;
  readonly #regenerate: () => Generated;
  readonly #isShrunk: boolean;
  readonly #twin: Generated | undefined;
  #generated: Generated;
  #wasTaken = false;

  constructor(fc: FastCheckModule, { generated, regenerate, isShrunk = false, twin }: Origin) {
    this.#fc = fc;
    this.#generated = generated;
    this.#regenerate = regenerate;
    this.#isShrunk = isShrunk;
    this.#twin = twin;
  }

  /** Returns the value for one attempt at a row. What earlier attempts did to their values does not show in it. */
  take(): unknown {
    const { value_: value, context } = this.#generated;
    if (!isObject(value)) return value;
    const isFirstUse = !this.#wasTaken;
    this.#wasTaken = true;

    if (!this.#isShrunk) {
      if (!isFirstUse) this.#generated = this.#regenerate();
      return this.#generated.value_;
    }

    if (shrinksByUsage(this.#fc, value)) {
      // Regenerating this value would need the record of how the larger values were used. So fast-check clones it.
      if (!isFirstUse) this.#generated = new this.#fc.Value(this.#fc.cloneIfNeeded(value), context);
      return this.#generated.value_;
    }

    // Any other shrunk value is never handed out itself. Copying it makes shrinking several times faster than
    // regenerating does, but a retry or a confirmation always gets a regenerated value.
    const copy = isFirstUse ? this.#tryCopy(value) : undefined;
    return copy ?? this.#regenerate().value_;
  }

  /** Returns `undefined` unless the value is made only of arrays, plain objects and constants. */
  #tryCopy(value: object): object | undefined {
    if (!this.#twin) return undefined;
    const copies = copyOfData(value, MAX_COPIED_MEMBERS, this.#twin.value_);
    return copies?.get(value);
  }

  /** Returns what fast-check should shrink. A value that the test may have changed is regenerated. */
  valueToShrink(): Generated {
    const wasHandedOut = this.#wasTaken && !this.#isShrunk;
    if (!wasHandedOut || shrinksByUsage(this.#fc, this.#generated.value_)) return this.#generated;
    return this.#regenerate();
  }

  /** `arbitrary` is the one that generated this value. */
  shrink(arbitrary: Arbitrary<unknown>): Shrinks<ReproducibleValue> {
    const shrinksOf = ({ value_, context }: Generated): Shrinks<unknown> => arbitrary.shrink(value_, context);
    // The twin is shrunk in step with the value, so that each smaller value has a twin too.
    const twin = this.#isShrunk ? this.#twin : this.#regenerate();
    const smallerTwins = twin ? shrinksOf(twin) : undefined;

    let nextIndex = 0;
    return shrinksOf(this.valueToShrink()).map((generated) => {
      const index = nextIndex;
      nextIndex++;
      const regenerate = (): Generated => {
        const smallerValues = shrinksOf(this.#regenerate());
        return nextOf(smallerValues.drop(index)) ?? generated;
      };
      const smallerTwin = smallerTwins ? nextOf(smallerTwins) : undefined;
      const smaller = new ReproducibleValue(this.#fc, { generated, regenerate, isShrunk: true, twin: smallerTwin });
      return wrapForFastCheck(this.#fc, smaller);
    });
  }
}

function nextOf(values: Shrinks<unknown>): Generated | undefined {
  return values.next().value as Generated | undefined;
}

function wrapForFastCheck(fc: FastCheckModule, value: ReproducibleValue): Value<ReproducibleValue> {
  // The value needs no context to shrink itself. But fast-check does not shrink a value whose context is `undefined`,
  // so any other context will do.
  const context = true;
  return new fc.Value(value, context);
}

/**
 * Whether fast-check may shrink the value by how the test used it, as it does for `fc.commands()` and `fc.gen()`. In
 * that case the very object that the test used must be shrunk. Such a value has a clone method, and so has any array or
 * record around it.
 */
function shrinksByUsage(fc: FastCheckModule, value: unknown): boolean {
  if (!fc.hasCloneMethod(value)) return false;
  // An array or a record may have its clone method only because it holds a function, as from `fc.func()`.
  if (isContainer(value)) return holdsCommandsOrGen(fc, value);
  return true;
}

function holdsCommandsOrGen(fc: FastCheckModule, container: object): boolean {
  return Object.values(container).some((member: unknown) => {
    if (!fc.hasCloneMethod(member)) return false;
    if (isContainer(member)) return holdsCommandsOrGen(fc, member);
    // The value of `fc.commands()` has `commands`, and the value of `fc.gen()` has `values()`.
    return 'commands' in member || hasMethod(member, 'values');
  });
}

function isContainer(value: unknown): boolean {
  return Array.isArray(value) || isPlainObject(value);
}

/** Wraps a value from the option `examples`. It cannot be generated again, so every attempt gets the same object. */
export function reproducibleExample(fc: FastCheckModule, value: unknown): ReproducibleValue {
  const generated = new fc.Value(value, undefined);
  return new ReproducibleValue(fc, { generated, regenerate: () => generated });
}

/** Returns an arbitrary that generates and shrinks as `arbitrary` does, but wraps each value. */
export function reproducibleArbitrary(
  fc: FastCheckModule,
  arbitrary: Arbitrary<unknown>,
): Arbitrary<ReproducibleValue> {
  // The class is declared here, because fast-check is loaded only when it is needed.
  class ReproducibleArbitrary extends fc.Arbitrary<ReproducibleValue> {
    override generate(random: Random, bias: number | undefined): Value<ReproducibleValue> {
      const randomAtStart = random.clone();
      const regenerate = (): Generated => arbitrary.generate(randomAtStart.clone(), bias);
      const generated = arbitrary.generate(random, bias);
      return wrapForFastCheck(fc, new ReproducibleValue(fc, { generated, regenerate }));
    }

    /** fast-check asks this about examples, which it has not generated. */
    override canShrinkWithoutContext(example: unknown): example is ReproducibleValue {
      const { value_ } = (example as ReproducibleValue).valueToShrink();
      return arbitrary.canShrinkWithoutContext(value_);
    }

    override shrink(value: ReproducibleValue): Shrinks<ReproducibleValue> {
      return value.shrink(arbitrary);
    }
  }
  return new ReproducibleArbitrary();
}

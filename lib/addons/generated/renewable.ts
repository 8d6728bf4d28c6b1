// fast-check shrinks the very value that it handed out, and smaller values share their parts with it. So a subject that
// changes its argument would change every row after it. Here the subject never gets what is to be shrunk.

import type { Arbitrary, Random, Value } from 'fast-check';
import { hasMethod, isObject, isPlainObject } from '../../support/type-guards.js';
import { copyOfData } from '../../values/describing/copier.js';
import type { Library } from './load-fast-check.js';

type Made = Value<unknown>;

const LARGEST_COPY = 1_000_000;

/** A generated value that can be had more than once. */
export class Renewable {
  readonly #fc: Library;
  /** Generates it again by the same steps, which takes longer with each step of shrinking. */
  readonly #remake: () => Made;
  /** For one that came from shrinking: the same value, with no generated part in common. */
  readonly #twin: { readonly made: Made | undefined } | undefined;
  #kept: Made;
  #isHandedOut = false;

  constructor(fc: Library, made: Made, remake: () => Made, twin?: { readonly made: Made | undefined }) {
    this.#fc = fc;
    this.#kept = made;
    this.#remake = remake;
    this.#twin = twin;
  }

  take(): unknown {
    const { value_: value, context } = this.#kept;
    if (!isObject(value)) return value;
    const [twin, isAgain] = [this.#twin, this.#isHandedOut];
    this.#isHandedOut = true;
    // The first run of a smaller row may have a copy, which makes shrinking several times faster. A retry never has.
    // What its twin holds too is a constant, which keeps its identity.
    if (twin && !shrinksByHistory(this.#fc, value))
      return (
        (isAgain ? undefined : twin.made && copyOfData(value, LARGEST_COPY, twin.made.value_)?.get(value)) ??
        this.#remake().value_
      );
    // The steps that led to a smaller one cannot be taken again without that history.
    if (isAgain) this.#kept = twin ? new this.#fc.Value(this.#fc.cloneIfNeeded(value), context) : this.#remake();
    return this.#kept.value_;
  }

  /** What to shrink. */
  get origin(): Made {
    return this.#isHandedOut && !this.#twin && !shrinksByHistory(this.#fc, this.#kept.value_)
      ? this.#remake()
      : this.#kept;
  }

  smaller(arbitrary: Arbitrary<unknown>): ReturnType<Arbitrary<Renewable>['shrink']> {
    const shrinksOf = ({ value_, context }: Made): ReturnType<typeof arbitrary.shrink> =>
      arbitrary.shrink(value_, context);
    const twin = this.#twin ? this.#twin.made : this.#remake();
    const twins = twin && shrinksOf(twin);
    let count = 0;
    return shrinksOf(this.origin).map((made) => {
      const position = count++;
      const remake = (): Made => (shrinksOf(this.#remake()).drop(position).next().value as Made | undefined) ?? made;
      const smaller = new Renewable(this.#fc, made, remake, { made: twins?.next().value as Made | undefined });
      return new this.#fc.Value(smaller, true);
    });
  }
}

/** Whether fast-check shrinks a value by what was done with it, as it does for commands and `gen()`. */
function shrinksByHistory(fc: Library, value: unknown, isInside: boolean = false): boolean {
  if (!fc.hasCloneMethod(value)) return false;
  if (Array.isArray(value) || isPlainObject(value))
    return Object.values(value).some((part) => shrinksByHistory(fc, part, true));
  return !isInside || 'commands' in value || hasMethod(value, 'values');
}

/** A value that the user wrote, which can only be the same one each time. */
export function fixed(fc: Library, given: unknown): Renewable {
  const made = new fc.Value(given, undefined);
  return new Renewable(fc, made, () => made);
}

export function renewables(fc: Library, arbitrary: Arbitrary<unknown>): Arbitrary<Renewable> {
  return new (class extends fc.Arbitrary<Renewable> {
    override generate(random: Random, bias: number | undefined): Value<Renewable> {
      const start = random.clone();
      const remake = (): Made => arbitrary.generate(start.clone(), bias);
      return new fc.Value(new Renewable(fc, arbitrary.generate(random, bias), remake), true);
    }

    override canShrinkWithoutContext(example: unknown): example is Renewable {
      return arbitrary.canShrinkWithoutContext((example as Renewable).origin.value_);
    }

    override shrink(value: Renewable): ReturnType<Renewable['smaller']> {
      return value.smaller(arbitrary);
    }
  })();
}

// A rule that is written after a call must see the arguments as they were then, though the subject may have changed them since.

import { withoutCountingCalls } from '../../context/current.js';
import { collectDoubts } from '../../context/doubts.js';
import { types } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { isObject, isPlainObject } from '../../support/type-guards.js';
import { differenceOf } from '../../values/comparing/equality.js';
import { Copier } from '../../values/describing/copier.js';
import { isDouble } from '../../values/describing/doubles.js';

/** How many members are copied for one call. The rest is kept by reference, so that a huge argument slows no test. */
const MAX_COPIED_MEMBERS = 1000;

const originalsByCopy = new WeakMap<object, object>();

/** Copies arrays and plain objects. Any other object is kept by reference, as its own code would have to run to copy it. */
export function copyArguments(args: readonly unknown[]): readonly unknown[] {
  if (!args.some(isObject)) return args;
  let remaining = MAX_COPIED_MEMBERS;
  const shouldCopy = (part: object): boolean => {
    if (types.isProxy(part) || isDouble(part)) return false;
    const isPlainArray = Array.isArray(part) && Object.getPrototypeOf(part) === Array.prototype;
    if (!isPlainArray && !isPlainObject(part)) return false;
    const size = isPlainArray ? part.length : Reflect.ownKeys(part).length;
    if (size > remaining) return false;
    remaining -= size;
    return true;
  };
  const copier = new Copier({ shouldCopy });
  const copyAll = (): readonly unknown[] => args.map((arg) => copier.copy(arg));
  const copies = tryOr(() => withoutCountingCalls(copyAll), args);
  for (const [original, copy] of copier.copies) originalsByCopy.set(copy, original);
  return copies;
}

/** A matcher may ask for the very object, so a copy is used only if its original has changed. */
export function originalUnlessChanged(copy: unknown): unknown {
  const original = originalOfArgument(copy);
  if (original === copy) return original;
  const [difference] = collectDoubts(() => withoutCountingCalls(() => differenceOf(copy, original)));
  return difference ? copy : original;
}

/** Any value but a copy from `copyArguments` is its own original. */
export function originalOfArgument(value: unknown): unknown {
  return (isObject(value) && originalsByCopy.get(value)) || value;
}

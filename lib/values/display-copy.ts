// A condition may change an object while it runs, as `queue.pop() === 1` does, but its diagram must show the object as it
// was. Printing every value in advance would be slow. So this file copies just the part that one printed line shows, and
// the copy is printed only if the condition fails.

import { types } from '../support/built-ins.js';
import { hasTemporalClass } from './describing/classes.js';
import { Copier } from './describing/copier.js';
import { Description, type Kind } from './describing/description.js';
import { isDouble } from './describing/doubles.js';
import { whilePrintingCopy } from './printing/forms.js';
import { isPrintedFromFields, show } from './printing/print.js';

const MAX_DEPTH = 3;
/** A printed line shows 20 items. One more is copied, so that the line still says that there are more. */
const MAX_KEYS = 21;
const MAX_OBJECTS = 40;
/** A Map or a Set with more entries than this is not copied, and an object with more keys has its first keys cached. */
const LARGE_SIZE = 10 * MAX_KEYS;
const COPIED_KINDS: readonly Kind[] = ['list', 'data', 'map', 'set', 'instance'];

/**
 * Listing the keys of a large object is slow, and a condition that loops over the object would do so once for every key.
 * The `verifyEach` benchmark measures this.
 */
const firstKeysOfLargeObjects = new WeakMap<object, readonly PropertyKey[]>();

export interface DisplayCopy {
  readonly value: object;
  /** This is false if `value` is too large, or of a kind that is not copied. */
  readonly wasCopied: boolean;
  /** The partial copy. If `wasCopied` is false, this is `value` itself. */
  readonly copy: unknown;
}

/** Makes the partial copy. This runs none of the user's code, and takes about the same time for a value of any size. */
export function copyForDisplay(value: unknown): DisplayCopy | undefined {
  if (!canReadWithoutSideEffects(value)) return undefined;
  let objectCount = 0;
  const shouldCopy = (part: object, depth: number): boolean => {
    if (!canReadWithoutSideEffects(part) || depth > MAX_DEPTH) return false;
    objectCount++;
    return objectCount <= MAX_OBJECTS && isWorthCopying(part);
  };
  const copy = new Copier({ shouldCopy, keysOf: firstKeysOf }).copy(value);
  return { value, wasCopied: copy !== value, copy };
}

/**
 * Prints the object as it was when it was copied. `mayHaveChanged` says that the condition made a call after the copy was
 * taken. If the copy cannot show whether the call changed the object, the text ends in "(afterwards)".
 */
export function showAsItWas({ value, wasCopied, copy }: DisplayCopy, mayHaveChanged: boolean): string {
  // A double that prints as its name looks the same at any time.
  if (isDouble(value) && !isPrintedFromFields(value)) return show(value);

  if (wasCopied) {
    const earlierText = whilePrintingCopy(() => show(copy));
    const currentText = whilePrintingCopy(() => show(copyForDisplay(value)?.copy));
    if (earlierText !== currentText) return earlierText;
  }

  // No change was seen. The object itself is printed, because the copy lacks its further items and its private fields.
  const mayHaveChangedUnseen = mayHaveChanged && canChangeUnseen(value, { wasCopied });
  return mayHaveChangedUnseen ? `${show(value)} (afterwards)` : show(value);
}

/** Whether the printed text of the object could change with no sign of that in its copy. */
function canChangeUnseen(value: object, { wasCopied }: { wasCopied: boolean }): boolean {
  if (hasTemporalClass(value)) return false;
  // A copy has only the object's properties, so it misses a change to a text that comes from methods or private fields.
  if (wasCopied) return !isPrintedFromFields(value);
  // With no copy, every change is missed. But a RegExp or an error changes so rarely that a warning would only be noise.
  const rarelyChanges = types.isRegExp(value) || types.isNativeError(value);
  return !rarelyChanges;
}

function canReadWithoutSideEffects(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return !types.isProxy(value) && !types.isModuleNamespaceObject(value);
}

function isWorthCopying(value: object): boolean {
  if (types.isDate(value)) return true;
  const { kind } = new Description(value);
  // The size comes from the built-in getter, since a subclass's getter is the user's code.
  if (kind === 'map') return Reflect.get(Map.prototype, 'size', value) <= LARGE_SIZE;
  if (kind === 'set') return Reflect.get(Set.prototype, 'size', value) <= LARGE_SIZE;
  return COPIED_KINDS.includes(kind);
}

function firstKeysOf({ value, kind }: Description): readonly PropertyKey[] {
  if (kind === 'list') {
    const length = Math.min((value as unknown[]).length, MAX_KEYS);
    return Array.from({ length }, (_item, index) => index);
  }
  const cachedKeys = firstKeysOfLargeObjects.get(value);
  if (cachedKeys) return cachedKeys;
  const keys = Object.keys(value);
  const firstKeys = keys.slice(0, MAX_KEYS);
  if (keys.length > LARGE_SIZE) firstKeysOfLargeObjects.set(value, firstKeys);
  return firstKeys;
}

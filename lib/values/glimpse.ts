import { types } from '../support/built-ins.js';
import { isObject } from '../support/type-guards.js';
import { Copier } from './describing/copier.js';
import { Description, type Kind } from './describing/description.js';
import { isDouble } from './describing/doubles.js';
import { isFromFields, show } from './printing/print.js';

const DEPTH = 3;
/** One more than a printed line shows, so that it says that there are more. */
const WIDEST = 21;
const MOST_OBJECTS = 40;
const COPIED: readonly Kind[] = ['list', 'data', 'map', 'set', 'instance'];
/** Listing all the keys of a large object takes long, and a condition may come by it once for each of them. */
const firstKeys = new WeakMap<object, readonly PropertyKey[]>();

/** An object, with a copy of as much of it as one printed line shows. */
export interface Glimpse {
  readonly value: object;
  readonly copy: unknown;
}

/** Runs none of the user's code, and takes about the same time for any value. */
export function glimpse(value: unknown): Glimpse | undefined {
  if (!isCopyable(value)) return undefined;
  let budget = MOST_OBJECTS;
  const standIn = (part: object, depth: number): object | undefined =>
    isCopyable(part) && depth <= DEPTH && budget-- > 0 && isWorthCopying(part) ? undefined : part;
  return { value, copy: new Copier({ standIn, keysOf }).copy(value) };
}

function isCopyable(value: unknown): value is object {
  return typeof value === 'object' && isObject(value) && !types.isProxy(value) && !types.isModuleNamespaceObject(value);
}

function isWorthCopying(value: object): boolean {
  const { kind } = new Description(value);
  const size =
    kind === 'map' || kind === 'set'
      ? (Reflect.get((kind === 'map' ? Map : Set).prototype, 'size', value) as number)
      : 0;
  return types.isDate(value) || (COPIED.includes(kind) && size <= 10 * WIDEST);
}

function keysOf({ value, kind }: Description): readonly PropertyKey[] {
  if (kind === 'list')
    return Array.from({ length: Math.min((value as unknown[]).length, WIDEST) }, (_key, index) => index);
  const keys = firstKeys.get(value) ?? Object.keys(value);
  if (keys.length > 10 * WIDEST) firstKeys.set(value, keys.slice(0, WIDEST));
  return keys.slice(0, WIDEST);
}

/** The object as it was. If that cannot be known, and a later call may have changed it, the text says so. */
export function showAsItWas({ value, copy }: Glimpse, mayHaveChanged: boolean): string {
  if (isDouble(value) && !isFromFields(value)) return show(value);
  if (copy !== value && show(copy) !== show(glimpse(value)?.copy)) return show(copy);
  const isKnown = copy === value ? types.isRegExp(value) || types.isNativeError(value) : isFromFields(value);
  return isKnown || !mayHaveChanged ? show(value) : `${show(value)} (afterwards)`;
}

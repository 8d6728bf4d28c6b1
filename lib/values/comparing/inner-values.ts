import type { webcrypto } from 'node:crypto';
import { quietly } from '../../context/quiet.js';
import { types } from '../../support/built-ins.js';
import { show } from '../../text/print.js';
import type { Comparer } from './comparer.js';
import { cannotTell, differ, type Found, isClear } from './difference.js';
import { unpaired } from './pairing.js';
import { withReservations } from './reservations.js';

const SHOWN = 10;
const MOST_MISSING = 100;

/** What a built-in holds where no property shows it. */
export interface Inner {
  readonly found: Found;
  /** False for bytes, which would be compared again one at a time. */
  readonly hasProperties: boolean;
}

export function bytesOf(value: ArrayBufferView | ArrayBufferLike): Buffer {
  return ArrayBuffer.isView(value) ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : Buffer.from(value);
}

/** Compares what two built-ins of one class hold; `undefined` for any other object. */
export function compareBuiltIns(comparer: Comparer, expected: object, actual: object): Inner | undefined {
  const verdict = (isSame: boolean, hasProperties: boolean = true): Inner => ({
    found: isSame ? undefined : differ(expected, actual),
    hasProperties,
  });
  if (ArrayBuffer.isView(expected) || types.isAnyArrayBuffer(expected))
    return verdict(bytesOf(expected).equals(bytesOf(actual as typeof expected)), false);
  if (Array.isArray(expected)) return verdict(expected.length === (actual as unknown[]).length);
  if (expected instanceof Error || types.isNativeError(expected)) return verdict(true);
  const primitive = primitiveIn(expected);
  if (primitive !== undefined) return verdict(Object.is(primitive, primitiveIn(actual)));
  if (types.isCryptoKey(expected) && types.isCryptoKey(actual)) return verdict(isSameKey(expected, actual));

  const rest = unsharedItems(comparer, expected, actual);
  if (!rest) return undefined;
  const compare = (one: unknown, other: unknown): Found => comparer.compare(one, other);
  return { found: compareUnordered(compare, rest, expected, actual), hasProperties: true };
}

/** Pairs the items of two collections in any order. A miss says what is missing, and what is extra. */
export function compareUnordered(
  compare: (expected: unknown, actual: unknown) => Found,
  [wanted, got]: readonly [unknown[], unknown[]],
  expected: unknown,
  actual: unknown,
): Found {
  const areEqual = (one: unknown, other: unknown): boolean => !compare(one, other);
  const canPair = (fits: typeof areEqual): boolean =>
    wanted.length === got.length && unpaired(wanted, got, fits, 1).missing.length === 0;
  if (canPair(areEqual)) return undefined;
  let unsure: Found;
  const mayPair = canPair((one, other) => {
    const found = compare(one, other);
    if (found?.unsure) unsure ??= found;
    return !isClear(found);
  });
  if (mayPair && unsure) return cannotTell(unsure.expected, unsure.actual, unsure.unsure);
  const detail = (): string => {
    const [{ missing, extra }] = withReservations(() => quietly(() => unpaired(wanted, got, areEqual, MOST_MISSING)));
    const print = (item: unknown): string =>
      types.isMap(expected) ? (item as unknown[]).map((side) => show(side)).join(' => ') : show(item);
    const list = (title: string, items: unknown[]): string | false =>
      items.length > 0 &&
      `${title}: ${items.slice(0, SHOWN).map(print).join(', ')}${items.length > SHOWN ? ', …' : ''}`;
    // The search stops early, and then cannot say what is extra.
    return [list('missing', missing), missing.length < MOST_MISSING && list('extra', extra)].filter(Boolean).join('\n');
  };
  return { ...differ(expected, actual), detail };
}

/** Read through the built-in's own method, since a subclass's may throw. */
export function primitiveIn(value: object): unknown {
  if (types.isDate(value)) return Date.prototype.getTime.call(value);
  if (types.isRegExp(value)) return RegExp.prototype.toString.call(value);
  if (!types.isBoxedPrimitive(value)) return undefined;
  if (types.isNumberObject(value)) return Number.prototype.valueOf.call(value);
  if (types.isStringObject(value)) return String.prototype.valueOf.call(value);
  return types.isBooleanObject(value) ? Boolean.prototype.valueOf.call(value) : value.valueOf();
}

function isSameKey(expected: webcrypto.CryptoKey, actual: webcrypto.CryptoKey): boolean {
  const { KeyObject } = process.getBuiltinModule('node:crypto');
  return KeyObject.from(expected).equals(KeyObject.from(actual));
}

/** The items of two Sets, or the entries of two Maps, that a look-up does not pair. */
function unsharedItems(comparer: Comparer, expected: object, actual: object): [unknown[], unknown[]] | undefined {
  if (types.isSet(expected) && types.isSet(actual))
    return [[...expected].filter((item) => !actual.has(item)), [...actual].filter((item) => !expected.has(item))];
  if (!types.isMap(expected) || !types.isMap(actual)) return undefined;
  const agreed = new Set(
    [...expected.keys()].filter((key) => actual.has(key) && !comparer.compare(expected.get(key), actual.get(key))),
  );
  const rest = (map: Map<unknown, unknown>): unknown[] => [...map].filter(([key]) => !agreed.has(key));
  return [rest(expected), rest(actual)];
}

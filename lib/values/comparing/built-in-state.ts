// Compares the state that built-in objects keep outside their enumerable properties, such as the time of a Date or the
// entries of a Map.

import type { webcrypto } from 'node:crypto';
import { types } from '../../support/built-ins.js';
import { Description } from '../describing/description.js';
import type { Comparer } from './comparer.js';
import { type ComparisonResult, createDifference } from './difference.js';
import { compareUnordered } from './unordered.js';

/**
 * The result is wrapped, because a `difference` of `undefined` means "equal", while no result at all means "not a
 * built-in".
 */
export interface BuiltInResult {
  readonly difference: ComparisonResult;
}

/** The two objects must be of the same class. Returns `undefined` if they are not built-ins that this file knows. */
export function compareBuiltInState(
  comparer: Comparer,
  description: Description,
  actual: object,
): BuiltInResult | undefined {
  const { value: expected, kind } = description;
  const equalIf = (isEqual: boolean): BuiltInResult => ({
    difference: isEqual ? undefined : createDifference(expected, actual),
  });

  if (kind === 'list') return equalIf((expected as unknown[]).length === (actual as unknown[]).length);
  // All the state of an error is in properties, which the caller compares.
  if (kind === 'error') return { difference: undefined };
  if (kind === 'bytes') return equalIf(haveSameBytes(description, new Description(actual)));
  if (kind === 'primitive') return equalIf(Object.is(description.internalValue, new Description(actual).internalValue));
  if (types.isCryptoKey(expected) && types.isCryptoKey(actual)) return equalIf(areSameCryptoKey(expected, actual));
  if (types.isSet(expected) && types.isSet(actual)) return { difference: compareSets(comparer, expected, actual) };
  if (types.isMap(expected) && types.isMap(actual)) return { difference: compareMaps(comparer, expected, actual) };
  return undefined;
}

function haveSameBytes(expected: Description, actual: Description): boolean {
  const expectedBytes = expected.internalValue as Buffer;
  const actualBytes = actual.internalValue;
  return Buffer.isBuffer(actualBytes) && actualBytes.equals(expectedBytes);
}

function areSameCryptoKey(expected: webcrypto.CryptoKey, actual: webcrypto.CryptoKey): boolean {
  const { KeyObject } = process.getBuiltinModule('node:crypto');
  return KeyObject.from(expected).equals(KeyObject.from(actual));
}

/** An item that both Sets hold needs no comparison. The other items are paired by deep equality. */
function compareSets(comparer: Comparer, expected: Set<unknown>, actual: Set<unknown>): ComparisonResult {
  const expectedItems = [...expected].filter((item) => !actual.has(item));
  const actualItems = [...actual].filter((item) => !expected.has(item));
  return compareUnordered(comparer.compare.bind(comparer), { expected, expectedItems, actual, actualItems });
}

/**
 * An entry that both Maps hold, under the same key and with equal values, is left out. The others are paired by deep
 * equality.
 */
function compareMaps(
  comparer: Comparer,
  expected: Map<unknown, unknown>,
  actual: Map<unknown, unknown>,
): ComparisonResult {
  const isEqualInBoth = (key: unknown): boolean =>
    actual.has(key) && comparer.compare(expected.get(key), actual.get(key)) === undefined;
  const equalKeys = new Set([...expected.keys()].filter(isEqualInBoth));
  const expectedItems = [...expected].filter(([key]) => !equalKeys.has(key));
  const actualItems = [...actual].filter(([key]) => !equalKeys.has(key));
  return compareUnordered(comparer.compare.bind(comparer), { expected, expectedItems, actual, actualItems });
}

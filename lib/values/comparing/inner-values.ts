import type { webcrypto } from 'node:crypto';
import { withoutCountingCalls } from '../../context/current.js';
import { holdingDoubts } from '../../context/doubts.js';
import { types } from '../../support/built-ins.js';
import { Description } from '../describing/description.js';
import { show } from '../printing/print.js';
import { cannotTell, type Comparer, differ, type Found, isClear } from './difference.js';
import { unpaired } from './pairing.js';

const SHOWN = 10;
const MOST_MISSING = 100;

/** Compares what two built-ins of one class hold outside their properties. `undefined` for any other object. */
export function compareBuiltIns(
  comparer: Comparer,
  { value: expected, kind, core }: Description,
  actual: object,
): { readonly found: Found } | undefined {
  const verdict = (isSame: boolean): { found: Found } => ({ found: isSame ? undefined : differ(expected, actual) });
  if (kind === 'list') return verdict((expected as unknown[]).length === (actual as unknown[]).length);
  if (kind === 'error') return verdict(true);
  const other = core === undefined ? undefined : new Description(actual).core;
  if (kind === 'bytes') return verdict(Buffer.isBuffer(other) && other.equals(core as Buffer));
  if (kind === 'primitive') return verdict(Object.is(core, other));
  if (types.isCryptoKey(expected) && types.isCryptoKey(actual)) return verdict(isSameKey(expected, actual));
  const rest = unsharedItems(comparer, expected, actual);
  return rest && { found: compareUnordered((one, another) => comparer.compare(one, another), rest, expected, actual) };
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
    const [{ missing, extra }] = holdingDoubts(() =>
      withoutCountingCalls(() => unpaired(wanted, got, areEqual, MOST_MISSING)),
    );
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

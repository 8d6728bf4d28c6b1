import type { SinonMatcher } from 'sinon';
import { misuse } from '../../model/errors.js';
import { setOwn } from '../../support/objects.js';
import { type Dictionary, isObject, isPlainObject } from '../../support/type-guards.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import type { Matcher } from '../../values/matcher-types.js';
import { isOwnMatcher, isSinonMatcher, judge, type ValueMatcher } from '../../values/matcher.js';
import { show } from '../../values/printing/print.js';
import { isPlainData, type Parts, partsOf } from './whole-state.js';

/** The shape of a value, with matchers at the parts that change from run to run. A list of one shape covers every item. */
export type Mask<T> =
  | Matcher<T>
  | SinonMatcher
  | (unknown extends T
      ? object
      : T extends readonly (infer Item)[]
        ? readonly Mask<Item>[]
        : T extends object
          ? { readonly [Key in keyof T]?: Mask<T[Key]> }
          : never);

/** Is printed as an object with these parts would be. A copy of an instance would lose its private fields. */
export class StandIn {
  readonly parts: Parts;

  constructor(parts: Parts) {
    this.parts = parts;
  }
}

const MASKED = new StandIn({ name: '[masked]', core: undefined, fields: {} });

function isMatcher(mask: unknown): mask is ValueMatcher {
  return isOwnMatcher(mask) || isSinonMatcher(mask);
}

export function checkMask(mask: unknown, path: string = 'mask'): void {
  if (isMatcher(mask)) return;
  const entries = Array.isArray(mask) ? [...mask.entries()] : isPlainObject(mask) ? Object.entries(mask) : [];
  if (entries.length === 0)
    throw misuse(
      `In matchesSnapshot(), ${path} is ${show(mask)}, which is no matcher. Give _ for any value, or that(), or leave it out to store it.`,
    );
  for (const [key, part] of entries) checkMask(part, path + stepTo(key));
}

function stepTo(key: string | number): string {
  return typeof key === 'number' ? `[${key}]` : `.${key}`;
}

/** What to print for `value`. `problems` gets each part that is missing, or does not match. */
export function masked(value: unknown, mask: unknown, problems: string[], path: string = 'value'): unknown {
  const refuse = (problem: string): void => void problems.push(problem);
  if (value === undefined) return refuse(`${path} is missing`);
  if (isMatcher(mask)) {
    const difference = judge(mask, value);
    return difference ? refuse(describeDifference(path, difference)) : MASKED;
  }
  if (Array.isArray(mask) ? !Array.isArray(value) : !isObject(value))
    return refuse(`${path} is ${show(value)}, not ${Array.isArray(mask) ? 'a list' : 'an object'}`);

  const parts = isPlainData(value as object) ? undefined : partsOf(value as object);
  if (!Array.isArray(mask)) {
    const fields: Dictionary = { ...(parts?.fields ?? (value as object)) };
    for (const [key, part] of Object.entries(mask as object))
      setOwn(
        fields,
        key,
        masked(Object.hasOwn(fields, key) ? fields[key] : undefined, part, problems, path + stepTo(key)),
      );
    return parts ? new StandIn({ ...parts, fields }) : Array.isArray(value) ? Object.assign([], fields) : fields;
  }
  const items: unknown[] = Array.from(value as unknown[]);
  for (const index of (mask.length === 1 ? items : mask).keys())
    items[index] = masked(items[index], mask[mask.length === 1 ? 0 : index], problems, path + stepTo(index));
  return parts ? new StandIn({ ...parts, core: { value: items } }) : items;
}

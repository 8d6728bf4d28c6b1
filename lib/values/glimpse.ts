import { types } from '../support/built-ins.js';
import { isReference } from '../support/kinds.js';
import { isFromFields, show } from '../text/print.js';
import { isDouble } from './doubles.js';

const DEPTH = 3;
/** One more than a printed line shows, so that it says that there are more. */
const WIDEST = 21;
const MOST_OBJECTS = 40;

/** An object, with a copy of as much of it as one printed line shows. */
export interface Glimpse {
  readonly value: object;
  readonly copy: unknown;
}

/** Runs none of the user's code, and takes about the same time for any value. */
export function glimpse(value: unknown): Glimpse | undefined {
  if (!isCopyable(value)) return undefined;
  let budget = MOST_OBJECTS;
  const copy = (item: unknown, depth: number): unknown => {
    if (!isCopyable(item) || depth > DEPTH || budget-- <= 0) return item;
    const inner = (part: unknown): unknown => (part === value ? part : copy(part, depth + 1));
    const shell = shellOf(item, inner);
    if (!shell) return item;
    const keys = Array.isArray(item)
      ? Array.from({ length: Math.min(item.length, WIDEST) }, (_key, index) => index)
      : Object.keys(item).slice(0, WIDEST);
    for (const key of ArrayBuffer.isView(item) ? [] : keys) {
      const property = Object.getOwnPropertyDescriptor(item, key);
      if (property)
        Object.defineProperty(
          shell,
          key,
          'value' in property ? { ...property, value: inner(property.value) } : property,
        );
    }
    return Object.setPrototypeOf(shell, Object.getPrototypeOf(item) as object | null) as unknown;
  };
  return { value, copy: copy(value, 0) };
}

function isCopyable(value: unknown): value is object {
  return (
    typeof value === 'object' && isReference(value) && !types.isProxy(value) && !types.isModuleNamespaceObject(value)
  );
}

/** An empty object of the same kind, or `undefined` for one that is not copied. */
function shellOf(item: object, inner: (part: unknown) => unknown): object | undefined {
  if (Array.isArray(item)) return Object.assign([], { length: item.length });
  if (types.isDate(item)) return new Date(Date.prototype.getTime.call(item));
  if (types.isMap(item) || types.isSet(item)) {
    const type = types.isMap(item) ? Map : Set;
    if ((Reflect.get(type.prototype, 'size', item) as number) > 10 * WIDEST) return undefined;
    const entries = [...(type.prototype.entries as () => Iterable<[unknown, unknown]>).call(item)];
    return types.isMap(item)
      ? new Map(entries.map(([key, part]) => [key, inner(part)]))
      : new Set(entries.map(([key]) => key));
  }
  const isBuiltIn =
    types.isPromise(item) || types.isRegExp(item) || types.isNativeError(item) || types.isBoxedPrimitive(item);
  return isBuiltIn || ArrayBuffer.isView(item) || types.isAnyArrayBuffer(item) ? undefined : {};
}

/** The object as it was. If that cannot be known, and a later call may have changed it, the text says so. */
export function showAsItWas({ value, copy }: Glimpse, mayHaveChanged: boolean): string {
  if (isDouble(value) && !isFromFields(value)) return show(value);
  if (copy !== value && show(copy) !== show(glimpse(value)?.copy)) return show(copy);
  const isKnown = copy === value ? types.isRegExp(value) || types.isNativeError(value) : isFromFields(value);
  return isKnown || !mayHaveChanged ? show(value) : `${show(value)} (afterwards)`;
}

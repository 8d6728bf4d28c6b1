import { types } from 'node:util';
import { misuse } from '../model/errors.js';
import { hasMethod, isFunction, isNative, isPlainObject, isReference } from '../support/kinds.js';
import { orElse } from '../support/or-else.js';
import { className, isError } from '../text/print.js';
import { contentsOf, hiddenStateOf, isSealedOff, ownKeys, prototypesOf, read } from '../values/hidden-state.js';
import { privateFieldsOf } from '../values/private-fields.js';

type Fields = Record<PropertyKey, unknown>;

/** All that tells an object from another. */
export interface Parts {
  readonly name: string | undefined;
  /** What it holds other than in fields, such as the items of a list, or the text of a URL. */
  readonly core: { readonly value: unknown } | undefined;
  readonly fields: Fields;
}

/** True if an object has nothing but its properties, or nothing but its items. */
export function isPlainData(value: object): boolean {
  if (isPlainObject(value))
    return (
      types.isArgumentsObject(value) ||
      (!(Symbol.toStringTag in value) && ownKeys(value).length === Reflect.ownKeys(value).length)
    );
  return Object.getPrototypeOf(value) === Array.prototype && ownKeys(value).every(isIndex);
}

export function partsOf(value: object): Parts {
  const type = className(value);
  if (isUnreadable(value)) throw unreadable(type);
  const bare = bareCopyOf(value);
  if (!bare && !isError(value) && isOfPlatform(value)) return { name: type, ...publicView(value, type) };

  const state = hiddenStateOf(value);
  const hidden = state.hasPrivateFields && !isOfPlatform(value) ? privateFieldsOf(value) : {};
  if (!hidden) throw unreadable(type);
  const fields = { ...ownFieldsOf(value), ...hidden };
  if (isError(value))
    return { name: `[${value.name === 'Error' ? type : value.name}: ${value.message}]`, core: undefined, fields };
  if (bare)
    return { name: isReference(bare.value) && className(bare.value) === type ? undefined : type, core: bare, fields };
  const name = type === 'Object' ? undefined : type;
  const hasFields = Reflect.ownKeys(fields).length > 0;
  const hasMore =
    state.hasSideTable || [...prototypesOf(value)].some(isOfEngine) || (!hasFields && name && state.getters.length > 0);
  if (!hasMore) return { name, core: undefined, fields };
  const view = publicView(value, type, hasFields && state.hasSideTable);
  return { name, core: view.core, fields: { ...view.fields, ...gettersOf(value), ...fields } };
}

function unreadable(type: string): Error {
  return misuse(
    `matchesSnapshot() cannot read the state of a ${type}, so any other would match too. Give it only the parts that count.`,
  );
}

function isIndex(key: PropertyKey): boolean {
  return typeof key === 'string' && /^(?:0|[1-9]\d*)$/.test(key);
}

function isUnreadable(value: object): boolean {
  const isIterator = hasMethod(value, 'next') && (Symbol.iterator in value || Symbol.asyncIterator in value);
  return isIterator || types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value) || isSealedOff(value);
}

/** Such as a URL, whose fields are its platform's own, and differ between versions of Node. */
function isOfPlatform(value: object): boolean {
  const [prototype] = prototypesOf(value);
  if (!prototype) return false;
  const type = className(value);
  const isGlobal = read(globalThis, type) === read(prototype, 'constructor') && !Object.keys(globalThis).includes(type);
  return isGlobal || isOfEngine(prototype) || String(read(value, Symbol.toStringTag)).startsWith('Temporal.');
}

/** Its instances have slots that no JavaScript can list. */
function isOfEngine(prototype: object): boolean {
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return isFunction(type) && type.name !== 'Object' && isNative(type);
}

/** What a built-in holds, without its class and its other properties. */
function bareCopyOf(value: object): Parts['core'] {
  if (Array.isArray(value))
    return {
      value: Object.assign([], Object.fromEntries(Object.entries(value).filter(([key]) => isIndex(key))), {
        length: value.length,
      }),
    };
  if (types.isMap(value)) return { value: new Map(value) };
  if (types.isSet(value)) return { value: new Set(value) };
  if (types.isDate(value) || types.isRegExp(value)) return { value: structuredClone(value) };
  if (types.isBoxedPrimitive(value)) return { value: value.valueOf() };
  if (types.isTypedArray(value)) return { value: Array.from<unknown>(value) };
  if (types.isAnyArrayBuffer(value)) return { value: [...new Uint8Array(value)] };
  if (types.isDataView(value)) return { value: [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)] };
  return undefined;
}

/** Also those that do not show in `Object.keys`, but for methods and what every value of its kind has. */
function ownFieldsOf(value: object): Fields {
  const hasItems = Array.isArray(value) || types.isTypedArray(value) || types.isStringObject(value);
  const usual = isError(value)
    ? ['name', 'message', 'stack']
    : hasItems
      ? ['length']
      : types.isRegExp(value)
        ? ['lastIndex']
        : [];
  const isState = (key: string | symbol): boolean => {
    const member = Object.getOwnPropertyDescriptor(value, key);
    if (usual.includes(key as string) || (hasItems && isIndex(key))) return false;
    return member?.enumerable === true || !isFunction(member?.value);
  };
  return Object.fromEntries(
    Reflect.ownKeys(value)
      .filter(isState)
      .map((key) => [key, read(value, key)]),
  );
}

/** For an object that keeps its state where only its own methods can read it. */
function publicView(value: object, type: string, hasFields: boolean = false): Omit<Parts, 'name'> {
  const view = (key: string): unknown =>
    hasMethod(value, key) && value[key] !== read(Object.prototype, key)
      ? orElse(() => value[key]?.(), undefined)
      : undefined;
  const core = hiddenStateOf(value).hasContents
    ? contentsOf(value)
    : (view('toJSON') ?? view('toString') ?? view('resolvedOptions'));
  if (core !== undefined) return { core: { value: core }, fields: {} };
  const fields = gettersOf(value);
  if (Object.keys(fields).length === 0 && !hasFields) throw unreadable(type);
  return { core: undefined, fields };
}

/** Without those that make another of its kind, as `negated` does without end. */
function gettersOf(value: object): Fields {
  const entries = hiddenStateOf(value).getters.map((key) => [key, read(value, key)] as const);
  const isFreshKin = (key: string, item: unknown): boolean =>
    isReference(item) && className(item) === className(value) && item !== read(value, key);
  return Object.fromEntries(entries.filter(([key, item]) => !isFreshKin(key, item)));
}

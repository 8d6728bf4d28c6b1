import { misuse } from '../../model/errors.js';
import { types } from '../../support/built-ins.js';
import { isNative } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { hasMethod, isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { className, classWith, prototypesOf } from '../../values/describing/classes.js';
import { contentsOf, Description, ownKeys, read } from '../../values/describing/description.js';
import { doubles, isDouble, isMock } from '../../values/describing/doubles.js';
import { hiddenFieldsOf } from '../../values/describing/private-fields.js';
import { isError } from '../../values/printing/print.js';

type Fields = Record<PropertyKey, unknown>;

/** All that tells an object from another. */
export interface Parts {
  readonly name: string | undefined;
  /** What it holds other than in fields, such as the items of a list, or the text of a URL. */
  readonly core: { readonly value: unknown; readonly isCopy?: true } | undefined;
  readonly fields: Fields;
}

/** True if there is nothing to `value` but its properties, its items, or as a function its name. */
export function isPlainData(value: object): boolean {
  if (isMock(value)) return false;
  // A spy's fields are its bookkeeping.
  if (isFunction(value)) return 'isSinonProxy' in value || isDouble(value) || Object.keys(value).length === 0;
  if (types.isArgumentsObject(value)) return true;
  if (isPlainObject(value))
    return !(Symbol.toStringTag in value) && ownKeys(value).length === Reflect.ownKeys(value).length;
  return Object.getPrototypeOf(value) === Array.prototype && ownKeys(value).every(isIndex);
}

export function partsOf(value: object): Parts {
  const object = new Description(value);
  if (object.kind === 'mock' || object.kind === 'function') {
    const name = isMock(value)
      ? `[mock ${doubles.get(value)?.name}]`
      : `[Function ${(read(value, 'name') as string) || 'anonymous'}]`;
    return { name, core: undefined, fields: fieldsOf(value, Object.keys(value)) };
  }
  const type = className(value);
  if (object.kind === 'sealed' || isUnlisted(value)) throw unreadable(value);
  const bare = bareCopyOf(object);
  const isPlatforms = isOfPlatform(value);
  if (!bare && !isError(value) && isPlatforms) return { name: type, ...publicView(value) };

  const { hasPrivateFields, hasSideTable, getters } = object.traits;
  const hidden = !isPlatforms && (hasPrivateFields || hasSideTable) ? hiddenFieldsOf(value) : {};
  if (!hidden) throw unreadable(value);
  const own = { ...ownFieldsOf(value), ...hidden };
  const hasFields = Reflect.ownKeys(own).length > 0;
  // Where no field accounts for what its getters and methods give, they are all there is to go by.
  const isInTable = hasSideTable && !hasPrivateFields && Object.keys(hidden).length === 0;
  const hasMore = !isPlatforms && (isInTable || (!hasFields && getters.some((key) => key !== '__proto__')));
  if (isError(value)) {
    const name = `[${value.name === 'Error' ? type : value.name}: ${value.message}]`;
    return { name, core: undefined, fields: { ...(hasMore && gettersOf(value)), ...own } };
  }
  if (bare) {
    const name = isObject(bare.value) && className(bare.value) === type ? undefined : type;
    return { name, core: { ...bare, isCopy: true }, fields: own };
  }
  const name = type === 'Object' ? undefined : type;
  const isOnEngine = [...prototypesOf(value)].some(isOfEngine);
  if (!hasMore && !isOnEngine) return { name, core: undefined, fields: own };
  const { core } = publicView(value, hasFields && !isOnEngine);
  return { name, core, fields: { ...gettersOf(value), ...own } };
}

function unreadable(value: object): Error {
  const tag = read(value, Symbol.toStringTag);
  return misuse(
    `matchesSnapshot() cannot read the state of the ${typeof tag === 'string' ? tag : className(value)} in this value, ` +
      'so any other would match too. Give it only the parts that count.',
  );
}

function fieldsOf(value: object, keys: readonly PropertyKey[]): Fields {
  return Object.fromEntries(keys.map((key) => [key, read(value, key)]));
}

function isIndex(key: PropertyKey): boolean {
  return typeof key === 'string' && /^(?:0|[1-9]\d*)$/.test(key);
}

/** Its items cannot be gone through, or not without using them up. */
function isUnlisted(value: object): boolean {
  const isIterator = hasMethod(value, 'next') && (Symbol.iterator in value || Symbol.asyncIterator in value);
  return isIterator || types.isWeakMap(value) || types.isWeakSet(value);
}

/** Such as a URL, whose fields are its platform's own, and differ between versions of Node. */
export function isOfPlatform(value: object): boolean {
  const [prototype] = prototypesOf(value);
  const type = className(value);
  if (!prototype || type === 'Object') return false;
  const isGlobal = read(globalThis, type) === read(prototype, 'constructor') && !Object.keys(globalThis).includes(type);
  return isGlobal || isOfEngine(prototype) || String(read(value, Symbol.toStringTag)).startsWith('Temporal.');
}

/** Its instances have slots that no JavaScript can list. */
function isOfEngine(prototype: object): boolean {
  const type = classWith(prototype);
  return type !== undefined && type.name !== 'Object' && isNative(type);
}

/** What a built-in holds, without its class and its other properties. */
function bareCopyOf({ value, kind, core }: Description): Parts['core'] {
  if (kind === 'list') {
    const items = Object.fromEntries(Object.entries(value).filter(([key]) => isIndex(key)));
    return { value: Object.assign([], items, { length: (value as unknown[]).length }) };
  }
  if (kind === 'map') return { value: new Map(value as Map<unknown, unknown>) };
  if (kind === 'set') return { value: new Set(value as Set<unknown>) };
  if (kind === 'primitive') return { value: types.isBoxedPrimitive(value) ? core : structuredClone(value) };
  return kind === 'bytes'
    ? { value: Array.from<unknown>(types.isTypedArray(value) ? value : (core as Buffer)) }
    : undefined;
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
  // Object.create(defaults) gives an object data that it does not own.
  const inherited = className(value) === 'Object' ? [...prototypesOf(value)].flatMap(Object.keys) : [];
  return fieldsOf(value, [...inherited, ...Reflect.ownKeys(value).filter(isState)]);
}

/** For an object that keeps its state where only its own methods can read it. */
function publicView(value: object, hasFields: boolean = false): Omit<Parts, 'name'> {
  const view = (key: string): unknown =>
    hasMethod(value, key) && value[key] !== read(Object.prototype, key)
      ? tryOr(() => value[key]?.(), undefined)
      : undefined;
  const core = new Description(value).hasContents
    ? contentsOf(value)
    : (view('toJSON') ?? view('toString') ?? view('resolvedOptions'));
  if (core !== undefined) return { core: { value: core }, fields: {} };
  const fields = gettersOf(value);
  if (Object.keys(fields).length === 0 && !hasFields) throw unreadable(value);
  return { core: undefined, fields };
}

/** Without those that make another of its kind, as `negated` does without end. */
function gettersOf(value: object): Fields {
  const entries = new Description(value).traits.getters.map((key) => [key, read(value, key)] as const);
  const isFreshKin = (key: string, item: unknown): boolean =>
    isObject(item) && className(item) === className(value) && item !== read(value, key);
  return Object.fromEntries(entries.filter(([key, item]) => !isFreshKin(key, item)));
}

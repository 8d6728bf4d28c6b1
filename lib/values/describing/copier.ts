import { types } from '../../support/built-ins.js';
import { isObject, isPlainObject } from '../../support/type-guards.js';
import { Description, read } from './description.js';

/** Copies of instances that have their getters' values, but none of their private fields. */
export const deepCopies = new WeakSet<object>();

/** How much of a value a copy takes in. */
export interface CopyRules {
  /** What stands in the copy for an object that is not to be copied part by part, mostly that object itself. */
  standIn(value: object, depth: number, twin: unknown): object | undefined;
  /** The properties to copy, if not all that are enumerable. */
  keysOf?(object: Description): readonly PropertyKey[];
  /** Whether an accessor is copied as the value that it gives now. */
  readonly runsGetters?: boolean;
  finish?(object: Description, copy: object): void;
}

/** Copies objects by their descriptions. What is shared or circular in the value is so in the copy. */
export class Copier {
  readonly copies = new Map<object, object>();
  readonly #rules: CopyRules;

  constructor(rules: CopyRules) {
    this.#rules = rules;
  }

  /** `twin` is what stands in the same place of another value, for rules that look at that. */
  copy(value: unknown, depth: number = 0, twin?: unknown): unknown {
    if (!isObject(value)) return value;
    const rules = this.#rules;
    const ready = this.copies.get(value) ?? rules.standIn(value, depth, twin);
    if (ready) return ready;
    const object = new Description(value);
    const copy = object.shell();
    this.copies.set(value, copy);
    for (const [key, item] of object.entries) addEntry(copy, this.copy(key, depth + 1), this.copy(item, depth + 1));
    for (const key of rules.keysOf?.(object) ?? object.keys) {
      const member = rules.runsGetters
        ? { value: read(value, key), enumerable: true, writable: true, configurable: true }
        : Object.getOwnPropertyDescriptor(value, key);
      if (isObject(member?.value))
        member.value = this.copy(member.value, depth + 1, twin && read(Object(twin) as object, key));
      if (member) Reflect.defineProperty(copy, key, member);
    }
    rules.finish?.(object, copy);
    return copy;
  }
}

export function addEntry(collection: object, key: unknown, item: unknown): void {
  if (types.isMap(collection)) Map.prototype.set.call(collection, key, item);
  else Set.prototype.add.call(collection, item);
}

/**
 * An exact copy of arrays and plain objects, or `undefined` if there is anything else in them, or more than `most`
 * members. An object that `twin` holds in the same place is not copied.
 */
export function copyOfData(value: unknown, most: number, twin?: unknown): Copier['copies'] | undefined {
  let room = most;
  const copier = new Copier({
    standIn(part, _depth, other) {
      if (part !== other && room >= 0) room -= sizeOfData(part, room);
      return part === other || room < 0 ? part : undefined;
    },
  });
  copier.copy(value, 0, twin);
  return room >= 0 ? copier.copies : undefined;
}

function sizeOfData(value: object, room: number): number {
  const isList = !types.isProxy(value) && Object.getPrototypeOf(value) === Array.prototype && Array.isArray(value);
  if (isList ? value.length > room : types.isProxy(value) || !isPlainObject(value)) return Infinity;
  const keys = Reflect.ownKeys(value);
  const isData = (key: PropertyKey): boolean => {
    const member = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    return 'value' in member && (member.enumerable === true || (isList && key === 'length'));
  };
  return keys.length <= room && Object.isExtensible(value) && keys.every(isData) ? keys.length : Infinity;
}

import { quietly } from '../context/quiet.js';
import { types } from '../support/built-ins.js';
import { isPlainObject } from '../support/kinds.js';
import { isClear } from './comparing/difference.js';
import { differenceOf } from './comparing/equality.js';
import { bytesOf, primitiveIn } from './comparing/inner-values.js';
import { withReservations } from './comparing/reservations.js';
import { isMock } from './doubles.js';
import { contentsOf, hiddenStateOf, ownKeys, read } from './hidden-state.js';
import { privateFieldsOf } from './private-fields.js';

/** One object at one moment, one level deep. */
interface Reading {
  /** What it holds. */
  readonly parts: readonly unknown[];
  /** What its getters and its iterator give, which may be made anew each time. */
  readonly views: readonly unknown[];
}

/** Tells which of some objects are, with all that is in them, still as they were when it was made. */
export class ChangeWatch {
  readonly #watched: ReadonlySet<object>;
  readonly #readings = new Map<object, Reading>();
  readonly #holders = new Map<object, object[]>();

  constructor(objects: Iterable<object>) {
    this.#watched = new Set(objects);
    const reached = new Set(this.#watched);
    for (const holder of reached) {
      const reading = this.#read(holder);
      this.#readings.set(holder, reading);
      for (const part of [...reading.parts, ...reading.views].filter(hasState)) {
        reached.add(part);
        if (!this.#holders.get(part)?.push(holder)) this.#holders.set(part, [holder]);
      }
    }
  }

  unchanged(): Set<object> {
    const changed = this.#changed();
    return new Set([...this.#watched].filter((object) => !changed.has(object)));
  }

  /** Whether an object that both watches reach has changed since this one was made. */
  hasChangedAnyOf(other: ChangeWatch): boolean {
    return [...this.#changed()].some((object) => other.#readings.has(object));
  }

  #changed(): Set<object> {
    const changed = new Set<object>();
    for (const [object, before] of this.#readings) if (!isSame(before, this.#read(object))) changed.add(object);
    for (const object of changed) for (const holder of this.#holders.get(object) ?? []) changed.add(holder);
    return changed;
  }

  #read(value: object): Reading {
    return quietly(() => {
      // First, as a getter may fill a cache. Those of objects that are only private parts are left alone.
      const views = this.#watched.has(value) ? viewsOf(value) : [];
      return { views, parts: partsOf(value) };
    });
  }
}

function hasState(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !isMock(value);
}

function viewsOf(value: object): unknown[] {
  if (isPlainObject(value) || Array.isArray(value) || ArrayBuffer.isView(value)) return [];
  const { getters, hasContents } = hiddenStateOf(value);
  const isCollection = types.isMap(value) || types.isSet(value);
  const views = [...getters.map((key) => read(value, key)), hasContents && !isCollection && contentsOf(value)];
  return views.filter((view) => typeof view !== 'function' && !types.isPromise(view));
}

function partsOf(value: object): unknown[] {
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value))
    return [process.getBuiltinModule('node:crypto').createHash('sha1').update(bytesOf(value)).digest('hex')];
  const items = types.isMap(value) ? [...value].flat() : types.isSet(value) ? [...value] : [];
  // Private fields that cannot be read may have changed, so they stand as a part that is never the same.
  const hidden = hiddenStateOf(value).hasPrivateFields ? Object.values(privateFieldsOf(value) ?? [Symbol()]) : [];
  const size = Array.isArray(value) ? value.length : value instanceof Error ? value.message : primitiveIn(value);
  return [size, ...ownKeys(value).flatMap((key) => [key, read(value, key)]), ...items, ...hidden];
}

function isSame(before: Reading, after: Reading): boolean {
  const isSameView = (view: unknown, index: number): boolean =>
    !isClear(withReservations(() => differenceOf(view, after.views[index]))[0]);
  return (
    before.parts.length === after.parts.length &&
    before.parts.every((part, index) => Object.is(part, after.parts[index])) &&
    before.views.every(isSameView)
  );
}

import { withoutCountingCalls } from '../context/current.js';
import { holdingDoubts } from '../context/doubts.js';
import { types } from '../support/built-ins.js';
import { getOrCreate } from '../support/collections.js';
import { isClear } from './comparing/difference.js';
import { differenceOf } from './comparing/equality.js';
import { contentsOf, Description, read } from './describing/description.js';
import { isMock } from './describing/doubles.js';
import { privateFieldsOf } from './describing/private-fields.js';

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
        getOrCreate(this.#holders, part, () => []).push(holder);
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
    return withoutCountingCalls(() => {
      // First, as a getter may fill a cache. Those of objects that are only private parts are left alone.
      const object = new Description(value);
      const views = this.#watched.has(value) ? viewsOf(object) : [];
      return { views, parts: partsOf(object) };
    });
  }
}

function hasState(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !isMock(value);
}

function viewsOf(object: Description): unknown[] {
  const { value, kind } = object;
  if (kind === 'data' || kind === 'list' || kind === 'bytes') return [];
  const contents = object.hasContents && kind !== 'map' && kind !== 'set' && contentsOf(value);
  const views = [...object.traits.getters.map((key) => read(value, key)), contents];
  return views.filter((view) => typeof view !== 'function' && !types.isPromise(view));
}

function partsOf({ value, kind, core, keys, entries, traits }: Description): unknown[] {
  if (kind === 'bytes') return [process.getBuiltinModule('node:crypto').hash('sha1', core as Buffer)];
  // Private fields that cannot be read may have changed, so they stand as a part that is never the same.
  const hidden = traits.hasPrivateFields ? Object.values(privateFieldsOf(value) ?? [Symbol()]) : [];
  const unlisted = kind === 'list' ? read(value, 'length') : kind === 'error' ? read(value, 'message') : core;
  return [unlisted, ...keys.flatMap((key) => [key, read(value, key)]), ...[...entries].flat(), ...hidden];
}

function isSame(before: Reading, after: Reading): boolean {
  const isSameView = (view: unknown, index: number): boolean =>
    !isClear(holdingDoubts(() => differenceOf(view, after.views[index]))[0]);
  return (
    before.parts.length === after.parts.length &&
    before.parts.every((part, index) => Object.is(part, after.parts[index])) &&
    before.views.every(isSameView)
  );
}

// Detects whether objects have been changed, at any depth. It makes no copy. It records the state of every object that can
// be reached, one level deep, and later compares each record with a new one.

import { withoutCountingCalls } from '../context/current.js';
import { collectDoubts } from '../context/doubts.js';
import { types } from '../support/built-ins.js';
import { getOrCreate } from '../support/collections.js';
import { isFunction } from '../support/type-guards.js';
import { isDefinite } from './comparing/difference.js';
import { differenceOf } from './comparing/equality.js';
import { contentsOf, Description, readProperty } from './describing/description.js';
import { isMock } from './describing/doubles.js';
import { privateFieldsOf } from './describing/private-fields.js';

/** The state of one object at one moment, one level deep. */
interface ShallowState {
  /** The keys and values that the object stores. They are compared by identity. */
  readonly stored: readonly unknown[];
  /** What its getters and its iterator return. These values may be new each time, so they are compared deeply. */
  readonly computed: readonly unknown[];
}

export class ChangeWatch {
  readonly #watched: ReadonlySet<object>;
  /** The state at the start, for each watched object and for each object inside one. */
  readonly #initialStates = new Map<object, ShallowState>();
  /** Maps each object to the objects that directly contain it. */
  readonly #parents = new Map<object, object[]>();

  constructor(objects: Iterable<object>) {
    this.#watched = new Set(objects);
    // The loop also visits the objects that it adds to the set.
    const reachable = new Set(this.#watched);
    for (const object of reachable) {
      const state = this.#readState(object);
      this.#initialStates.set(object, state);
      const children = [...state.stored, ...state.computed].filter(canChange);
      for (const child of children) {
        reachable.add(child);
        getOrCreate(this.#parents, child, () => []).push(object);
      }
    }
  }

  /** Returns the watched objects in which nothing has changed since this watch was made. */
  unchanged(): Set<object> {
    const changed = this.#findChanged();
    return new Set([...this.#watched].filter((object) => !changed.has(object)));
  }

  /** Whether an object that both watches can reach has changed since this watch was made. */
  hasChangedAnyOf(other: ChangeWatch): boolean {
    return [...this.#findChanged()].some((object) => other.#initialStates.has(object));
  }

  #findChanged(): Set<object> {
    const changed = new Set<object>();
    for (const [object, initialState] of this.#initialStates) {
      if (!isSameState(initialState, this.#readState(object))) changed.add(object);
    }
    // An object has also changed if anything inside it has. This loop too visits the objects that it adds.
    for (const object of changed) {
      for (const parent of this.#parents.get(object) ?? []) changed.add(parent);
    }
    return changed;
  }

  #readState(object: object): ShallowState {
    return withoutCountingCalls(() => {
      const description = new Description(object);
      // The computed values are read before the stored values, because a getter may fill a cache, which would later look like
      // a change. Getters run only on the watched objects, since any other object may be a private part that no user reads.
      const computed = this.#watched.has(object) ? computedValuesOf(description) : [];
      const stored = storedValuesOf(description);
      return { computed, stored };
    });
  }
}

function canChange(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !isMock(value);
}

function computedValuesOf(description: Description): unknown[] {
  const { value, kind } = description;
  if (kind === 'data' || kind === 'list' || kind === 'bytes') return [];
  // The entries of a Map or a Set are among the stored values.
  const needsContents = description.hasContents && kind !== 'map' && kind !== 'set';
  const contents = needsContents ? contentsOf(value) : undefined;
  const getterValues = description.traits.getters.map((key) => readProperty(value, key));
  // A function or a promise equals only itself, so a getter that makes a new one would always look changed.
  const comparableValues = getterValues.filter((item) => !isFunction(item) && !types.isPromise(item));
  return [...comparableValues, contents];
}

function storedValuesOf(description: Description): unknown[] {
  const { value, kind, internalValue, keys, entries } = description;
  // A hash stands for all the bytes, so that they need not be copied.
  if (kind === 'bytes') return [process.getBuiltinModule('node:crypto').hash('sha1', internalValue as Buffer)];
  const privateValues = privateValuesOf(description);
  const builtInState = builtInStateOf(description);
  const properties = keys.flatMap((key) => [key, readProperty(value, key)]);
  return [builtInState, ...properties, ...[...entries].flat(), ...privateValues];
}

/** Returns the state that a built-in has outside its enumerable properties and its entries. */
function builtInStateOf({ value, kind, internalValue }: Description): unknown {
  if (kind === 'list') return readProperty(value, 'length');
  if (kind === 'error') return readProperty(value, 'message');
  return internalValue;
}

function privateValuesOf({ value, traits }: Description): unknown[] {
  if (!traits.hasPrivateFields) return [];
  const fields = privateFieldsOf(value);
  // Fields that cannot be read may have changed. A new symbol differs from every earlier one, so the object counts as changed.
  return fields ? Object.values(fields) : [Symbol()];
}

function isSameState(before: ShallowState, after: ShallowState): boolean {
  return (
    before.stored.length === after.stored.length &&
    before.stored.every((value, index) => Object.is(value, after.stored[index])) &&
    before.computed.every((value, index) => !differsDefinitely(value, after.computed[index]))
  );
}

function differsDefinitely(before: unknown, after: unknown): boolean {
  // This comparison decides no test, so its doubts are dropped.
  const [difference] = collectDoubts(() => differenceOf(before, after));
  return isDefinite(difference);
}

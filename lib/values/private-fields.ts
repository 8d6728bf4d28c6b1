import { offTheClock } from '../support/clock.js';
import { inspecting, type Inspection } from '../support/inspection.js';
import { type Dictionary, isFunction, sourceOf } from '../support/kinds.js';
import { COMPILED_FIELD, prototypesOf } from './hidden-state.js';

type Tables = readonly (readonly [name: string, table: WeakMap<object, unknown>])[];

const tablesByPrototype = new WeakMap<object, Tables | undefined>();

/** The `#private` fields of an instance, or `undefined` if they cannot be read, as when Node has no inspector. */
export function privateFieldsOf(instance: object): Dictionary | undefined {
  return offTheClock(() =>
    inspecting((inspection) => {
      const native = inspection.privateFieldsOf(instance);
      const compiled = [...prototypesOf(instance)].map((prototype) => tablesOf(prototype, inspection));
      if (compiled.includes(undefined)) return undefined;
      const entries = compiled.flatMap((tables = []) =>
        tables.map(([name, table]) => [name, table.get(instance)] as const),
      );
      return byName([...native, ...entries]);
    }),
  );
}

/** A class and its parent may each have a field of one name. */
function byName(entries: readonly (readonly [string, unknown])[]): Dictionary {
  const fields: Dictionary = {};
  for (const [position, [name, value]] of entries.entries())
    fields[name in fields ? `${name}_${position}` : name] = value;
  return fields;
}

/** For an older target, a compiler keeps each private field in a WeakMap beside the class. */
function tablesOf(prototype: object, inspection: Inspection): Tables | undefined {
  if (!tablesByPrototype.has(prototype)) {
    const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    tablesByPrototype.set(prototype, isFunction(type) ? findTables(type, inspection) : []);
  }
  return tablesByPrototype.get(prototype);
}

function findTables(type: { readonly name: string }, inspection: Inspection): Tables | undefined {
  const names = new Set(Array.from(sourceOf(type).matchAll(new RegExp(COMPILED_FIELD, 'g')), ([, name = '']) => name));
  if (names.size === 0) return [];
  const scopes = inspection.scopesOf(type);
  const found = [...names].map((name) => [name, scopes.find((scope) => name in scope)?.[name]] as const);
  // A private method has a WeakSet, and a static field an object.
  if (found.some(([, table]) => typeof table !== 'object' && !isFunction(table))) return undefined;
  return found.flatMap(([name, table]) =>
    table instanceof WeakMap ? [[`#${name.replace(`_${type.name}_`, '').replace(/^_/, '')}`, table] as const] : [],
  );
}

import { types } from '../../support/built-ins.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { getOrCreate } from '../../support/collections.js';
import { sourceOf } from '../../support/function-source.js';
import { noop } from '../../support/functions.js';
import { inspecting, type Inspection } from '../../support/inspection.js';
import { type Dictionary, isFunction } from '../../support/type-guards.js';
import { classWith, COMPILED_FIELD, prototypesOf, SIDE_TABLE, traitsOf } from './classes.js';

type Tables = readonly (readonly [name: string, table: WeakMap<object, unknown>])[];

const tablesByPrototype = new WeakMap<object, Tables | undefined>();
const sideTablesByPrototype = new WeakMap<object, Tables>();

/** The `#private` fields of an instance, or `undefined` if they cannot be read, as when Node has no inspector. */
export function privateFieldsOf(instance: object): Dictionary | undefined {
  return excludedFromTimeout(() =>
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

/** As `privateFieldsOf`, also behind a Proxy, and with what any WeakMap beside its class holds for it. */
export function hiddenFieldsOf(value: object): Dictionary | undefined {
  return excludedFromTimeout(() =>
    inspecting((inspection) => {
      let instance = value;
      while (types.isProxy(instance)) instance = inspection.partsOfProxy(instance).target as object;
      const fields = privateFieldsOf(instance);
      const { hasSideTable } = traitsOf(Object.getPrototypeOf(instance) as object | null);
      const entries = (hasSideTable ? [...prototypesOf(instance)] : [])
        .flatMap((prototype) => sideTablesOf(prototype, inspection))
        .flatMap(([name, table]) =>
          [value, instance]
            .filter((key) => table.has(key))
            .slice(0, 1)
            .map((key) => [name, table.get(key)] as const),
        );
      return fields && { ...Object.fromEntries(entries), ...fields };
    }),
  );
}

/** Those that a class was written to use, and not those that a compiler made. */
function sideTablesOf(prototype: object, inspection: Inspection): Tables {
  return getOrCreate(sideTablesByPrototype, prototype, () => {
    const compiled = new Set(tablesOf(prototype, inspection)?.map(([, table]) => table));
    return variablesOf(classWith(prototype) ?? noop, SIDE_TABLE, inspection).flatMap(([name, table]) =>
      table instanceof WeakMap && !compiled.has(table) ? [[name, table] as const] : [],
    );
  });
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
  if (!tablesByPrototype.has(prototype))
    tablesByPrototype.set(prototype, findTables(classWith(prototype) ?? noop, inspection));
  return tablesByPrototype.get(prototype);
}

/** The variables around a class whose names `pattern` finds in its text, with their values. */
function variablesOf(type: object, pattern: RegExp, inspection: Inspection): (readonly [string, unknown])[] {
  const names = new Set(Array.from(sourceOf(type).matchAll(new RegExp(pattern, 'g')), ([, name = '']) => name));
  if (names.size === 0) return [];
  const scopes = inspection.scopesOf(type);
  return [...names].map((name) => [name, scopes.find((scope) => name in scope)?.[name]] as const);
}

function findTables(type: { readonly name: string }, inspection: Inspection): Tables | undefined {
  const found = variablesOf(type, COMPILED_FIELD, inspection);
  // A private method has a WeakSet, and a static field an object.
  if (found.some(([, table]) => typeof table !== 'object' && !isFunction(table))) return undefined;
  return found.flatMap(([name, table]) =>
    table instanceof WeakMap ? [[`#${name.replace(`_${type.name}_`, '').replace(/^_/, '')}`, table] as const] : [],
  );
}

// Reads state that JavaScript hides, through Node's inspector. An instance can have three kinds:
//
// - native `#private` fields, which the inspector lists;
// - compiled private fields, each of which a compiler has turned into a WeakMap beside the class;
// - entries in a side table, which is a WeakMap that the author of the class wrote by hand for the same purpose.
//
// The WeakMaps are found by name in the text of the class, and then taken from the scopes that the class closes over.

import { types } from '../../support/built-ins.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { getOrCreate } from '../../support/collections.js';
import { sourceOf } from '../../support/function-source.js';
import { type Inspection, withInspector } from '../../support/inspection.js';
import { type AnyFunction, type Dictionary, isFunction } from '../../support/type-guards.js';
import {
  classOfPrototype,
  COMPILED_PRIVATE_FIELD,
  prototypeOf,
  prototypesOf,
  SIDE_TABLE_ACCESS,
  traitsOf,
} from './classes.js';

type Field = readonly [name: string, value: unknown];

/** A WeakMap that holds one piece of state for each instance of a class. */
interface FieldTable {
  readonly name: string;
  readonly table: WeakMap<object, unknown>;
}

interface ScopeVariable {
  readonly name: string;
  readonly value: unknown;
}

/** An entry is `undefined` if the class has a compiled field whose table cannot be reached. */
const compiledTablesByPrototype = new WeakMap<object, FieldTable[] | undefined>();
const sideTablesByPrototype = new WeakMap<object, FieldTable[]>();

/** Returns the native and compiled private fields, or `undefined` if they cannot be read, as when Node has no inspector. */
export function privateFieldsOf(instance: object): Dictionary | undefined {
  return inspectUntimed((inspection) => {
    const fields: Field[] = inspection.privateFieldsOf(instance);
    for (const prototype of prototypesOf(instance)) {
      const tables = compiledTablesOf(prototype, inspection);
      if (!tables) return undefined;
      for (const { name, table } of tables) fields.push([name, table.get(instance)]);
    }
    return withUniqueNames(fields);
  });
}

/** Returns the private fields and the entries in side tables. For a Proxy, it reads the Proxy's target. */
export function hiddenFieldsOf(value: object): Dictionary | undefined {
  return inspectUntimed((inspection) => {
    let target = value;
    while (types.isProxy(target)) target = inspection.partsOfProxy(target).target as object;
    const privateFields = privateFieldsOf(target);
    if (!privateFields) return undefined;

    const sideFields: Field[] = [];
    for (const { name, table } of sideTablesOfInstance(target, inspection)) {
      // The key in the table is whatever `this` was, which can be the Proxy or its target.
      const key = table.has(value) ? value : target;
      if (table.has(key)) sideFields.push([name, table.get(key)]);
    }
    return { ...Object.fromEntries(sideFields), ...privateFields };
  });
}

/** The inspector is slow, and its time must not count against the test's timeout. */
function inspectUntimed<T>(action: (inspection: Inspection) => T): T | undefined {
  return excludedFromTimeout(() => withInspector(action));
}

/** A class and its parent may each have a private field with the same name. The later field then gets a suffix. */
function withUniqueNames(fields: readonly Field[]): Dictionary {
  const fieldsByName: Dictionary = {};
  for (const [position, [name, value]] of fields.entries()) {
    const uniqueName = name in fieldsByName ? `${name}_${position}` : name;
    fieldsByName[uniqueName] = value;
  }
  return fieldsByName;
}

function compiledTablesOf(prototype: object, inspection: Inspection): FieldTable[] | undefined {
  if (!compiledTablesByPrototype.has(prototype)) {
    compiledTablesByPrototype.set(prototype, findCompiledTables(prototype, inspection));
  }
  return compiledTablesByPrototype.get(prototype);
}

function findCompiledTables(prototype: object, inspection: Inspection): FieldTable[] | undefined {
  const type = classOfPrototype(prototype);
  if (!type) return [];
  const tables: FieldTable[] = [];
  for (const { name, value } of findScopeVariables(type, COMPILED_PRIVATE_FIELD, inspection)) {
    const isReachable = typeof value === 'object' || isFunction(value);
    // With one field missing, the others could wrongly look equal, so no field of the class is returned.
    if (!isReachable) return undefined;
    // The pattern also finds the WeakSet of a private method and the object of a static field, which are skipped.
    if (value instanceof WeakMap) tables.push({ name: originalFieldName(name, type.name), table: value });
  }
  return tables;
}

/** For the field `#items` of the class `Cart`, tsc names the table `_Cart_items`, and the other compilers `_items`. */
function originalFieldName(variableName: string, nameOfClass: string): string {
  const name = variableName.replace(`_${nameOfClass}_`, '').replace(/^_/, '');
  return `#${name}`;
}

function sideTablesOfInstance(instance: object, inspection: Inspection): FieldTable[] {
  if (!traitsOf(prototypeOf(instance)).hasSideTable) return [];
  return [...prototypesOf(instance)].flatMap((prototype) =>
    getOrCreate(sideTablesByPrototype, prototype, () => findSideTables(prototype, inspection)),
  );
}

function findSideTables(prototype: object, inspection: Inspection): FieldTable[] {
  const type = classOfPrototype(prototype);
  if (!type) return [];
  // Compiled code may use the table of a private field in the same way as a side table, and it must not be listed twice.
  const compiledTables = new Set(compiledTablesOf(prototype, inspection)?.map(({ table }) => table));
  const tables: FieldTable[] = [];
  for (const { name, value } of findScopeVariables(type, SIDE_TABLE_ACCESS, inspection)) {
    if (value instanceof WeakMap && !compiledTables.has(value)) tables.push({ name, table: value });
  }
  return tables;
}

/** Returns each variable whose name `pattern` captures in the text of the class, with the value that the class sees. */
function findScopeVariables(type: AnyFunction, pattern: RegExp, inspection: Inspection): ScopeVariable[] {
  const matches = sourceOf(type).matchAll(new RegExp(pattern, 'g'));
  const names = new Set(Array.from(matches, (match) => match[1] ?? ''));
  if (names.size === 0) return [];
  const scopes = inspection.scopesOf(type);
  return [...names].map((name) => {
    const innermostScope = scopes.find((scope) => name in scope);
    return { name, value: innermostScope?.[name] };
  });
}

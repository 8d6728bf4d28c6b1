// The built-ins that a test may spy on or stub, as they were before any test ran. The build turns each `Math.max`,
// `Object.keys` and so on in lib/ into its member of `UNFAKED`, so no spy sees our calls, and no stub answers them.

import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import util from 'node:util';
import type { AnyFunction } from './type-guards.js';

// The build would turn `Object.keys` into `UNFAKED.Object.keys` here too, before `UNFAKED` exists. It rewrites only
// global names, so these local variables prevent that.
const { Object, process } = globalThis;

type Functions = Record<string, AnyFunction>;

/** The real functions of one object, such as `Math` or `fs`. */
interface Originals {
  readonly holder: Functions;
  readonly functions: Functions;
}

/** All the static functions of these globals are kept. */
const NAMESPACES = [
  'Array',
  'ArrayBuffer',
  'Buffer',
  'Date',
  'Error',
  'JSON',
  'Math',
  'Number',
  'Object',
  'Promise',
  'Reflect',
  'String',
  'Symbol',
];
const PROCESS_METHODS = [
  'cpuUsage',
  'cwd',
  'getActiveResourcesInfo',
  'getBuiltinModule',
  'kill',
  'listeners',
  'nextTick',
  'off',
  'on',
  'uptime',
];
const GLOBAL_FUNCTIONS = [
  'clearImmediate',
  'clearTimeout',
  'queueMicrotask',
  'setImmediate',
  'setTimeout',
  'structuredClone',
  'decodeURIComponent',
  'encodeURIComponent',
  'isFinite',
  'isNaN',
  'parseFloat',
  'parseInt',
];

function originalsOf(object: object, keys: readonly string[] = Object.getOwnPropertyNames(object)): Originals {
  const holder = object as Functions;
  const functions: Functions = {};
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    const isInherited = descriptor === undefined;
    // The descriptor is checked, and not `holder[key]`, because some getters load a module when they are read.
    const isOwnFunction = typeof descriptor?.value === 'function';
    if (isInherited || isOwnFunction) functions[key] = holder[key] as AnyFunction;
  }
  return { holder, functions };
}

/** For functions that need their holder as `this`. */
function boundFunctions({ holder, functions }: Originals): Functions {
  const bound: Functions = {};
  for (const [key, fn] of Object.entries(functions)) bound[key] = fn.bind(holder);
  return bound;
}

function originalsOfNamespace(name: string): Originals {
  const globals = globalThis as unknown as Record<string, object>;
  return originalsOf(globals[name] as object);
}

const processOriginals = originalsOf(process, PROCESS_METHODS);
const globalOriginals = originalsOf(globalThis, GLOBAL_FUNCTIONS);
const ALL_ORIGINALS: readonly Originals[] = [
  ...NAMESPACES.map(originalsOfNamespace),
  originalsOf(fs),
  originalsOf(path),
  processOriginals,
  globalOriginals,
];
const functionsByNamespace = Object.fromEntries(NAMESPACES.map((name) => [name, originalsOfNamespace(name).functions]));
const realReflect = functionsByNamespace['Reflect'] as unknown as typeof Reflect;

const OWN_TIMER = Symbol('blockspec.timer');
const realSetTimeout = globalOriginals.functions['setTimeout'] as AnyFunction;

/** The mark lets a fake clock tell our timeouts from the real work of a test. */
function setOwnTimeout(...args: unknown[]): unknown {
  const timer = realSetTimeout(...args) as Record<symbol, boolean>;
  timer[OWN_TIMER] = true;
  return timer;
}

export function isOwnTimer(timer: object): boolean {
  return OWN_TIMER in timer;
}

export const UNFAKED = {
  ...functionsByNamespace,
  Promise: boundFunctions(originalsOf(Promise)),
  process: boundFunctions(processOriginals),
  ...globalOriginals.functions,
  setTimeout: setOwnTimeout,
};
export const inspect: typeof util.inspect = util.inspect;
export const types: typeof util.types = { ...util.types };

/** A fake that has been taken off its holder. `descriptor` is `undefined` if the holder only inherited the fake. */
interface RemovedFake {
  readonly holder: object;
  readonly key: string;
  readonly descriptor: PropertyDescriptor | undefined;
}

let areFakesRemoved = false;

/**
 * Runs `work` with the real `fs`, `path` and built-ins in place of whatever has faked them. This is for code that the
 * build cannot change: the code of Node and of other packages. `work` must be synchronous, and must call none of the
 * user's code.
 */
export function withoutFakes<T>(work: () => T): T {
  if (areFakesRemoved) return work();
  const fakes = removeFakes();
  areFakesRemoved = true;
  try {
    // mock-fs replaces `process.cwd`, so mock-fs cannot be active if no fake was found.
    return fakes.length > 0 ? bypassMockFs(work) : work();
  } finally {
    areFakesRemoved = false;
    putFakesBack(fakes);
  }
}

function removeFakes(): RemovedFake[] {
  const fakes: RemovedFake[] = [];
  for (const { holder, functions } of ALL_ORIGINALS) {
    for (const key in functions) {
      if (holder[key] === functions[key]) continue;
      fakes.push({ holder, key, descriptor: realReflect.getOwnPropertyDescriptor(holder, key) });
      realReflect.defineProperty(holder, key, { value: functions[key], writable: true });
    }
  }
  return fakes;
}

function putFakesBack(fakes: readonly RemovedFake[]): void {
  for (const { holder, key, descriptor } of fakes) {
    if (descriptor) realReflect.defineProperty(holder, key, descriptor);
    else realReflect.deleteProperty(holder, key);
  }
}

interface MockFs {
  getMockRoot(): object;
  bypass<Result>(work: () => Result): Result;
}

/** Matches `node_modules/mock-fs/lib/index.js`. */
const MOCK_FS_FILE = /[\\/]mock-fs[\\/]lib[\\/]index\.js$/;

/** The package mock-fs fakes the layer below `fs`, so restoring the functions of `fs` does not get past it. */
function bypassMockFs<T>(work: () => T): T {
  const mockFs = findActiveMockFs();
  if (!mockFs) return work();
  // The result is boxed, because `bypass` would wait for a value that has a `then`.
  return mockFs.bypass(() => ({ result: work() })).result;
}

function findActiveMockFs(): MockFs | undefined {
  const { cache } = createRequire(import.meta.url);
  const file = Object.keys(cache).find((loaded) => MOCK_FS_FILE.test(loaded));
  if (file === undefined) return undefined;
  const mockFs = cache[file]?.exports as MockFs | undefined;
  const isActive = mockFs && Object.keys(mockFs.getMockRoot()).length > 0;
  return isActive ? mockFs : undefined;
}

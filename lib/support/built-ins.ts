// The built-ins that a test may spy on or stub, as they were before any test ran. The build turns each `Math.max`,
// `Object.keys` and so on in lib/ into its member of `UNFAKED`, so no spy sees our calls, and no stub answers them.

import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import util from 'node:util';
import type { AnyFunction } from './type-guards.js';

// Named here so that the build leaves this file's own calls alone.
const { Object, process } = globalThis;

type Functions = Record<string, AnyFunction>;

const STATICS = 'Array ArrayBuffer Buffer Date Error JSON Math Number Object Promise Reflect String Symbol'.split(' ');
const OF_PROCESS = 'cpuUsage cwd getActiveResourcesInfo getBuiltinModule kill listeners nextTick off on uptime'.split(
  ' ',
);
const GLOBALS = [
  ...'clearImmediate clearTimeout queueMicrotask setImmediate setTimeout structuredClone'.split(' '),
  ...'decodeURIComponent encodeURIComponent isFinite isNaN parseFloat parseInt'.split(' '),
];

/** Getters are left unread, as some of them load a module. */
function functionsOf(holder: object, keys: readonly string[] = Object.getOwnPropertyNames(holder)): Functions {
  const isInherited = (key: string): boolean => !Object.hasOwn(holder, key);
  const isHeld = (key: string): boolean => typeof Object.getOwnPropertyDescriptor(holder, key)?.value === 'function';
  return Object.fromEntries(
    keys
      .filter((key) => isInherited(key) || isHeld(key))
      .map((key) => [key, (holder as Functions)[key] as AnyFunction]),
  );
}

function boundTo(holder: object, functions: Functions): Functions {
  return Object.fromEntries(Object.entries(functions).map(([key, one]) => [key, one.bind(holder)]));
}

const globals = globalThis as unknown as Record<string, object>;
const byName = Object.fromEntries(STATICS.map((name) => [name, functionsOf(globals[name] as object)]));
const [ofProcess, ofGlobal] = [functionsOf(process, OF_PROCESS), functionsOf(globalThis, GLOBALS)];
const ORIGINALS = [
  ...STATICS.map((name) => [globals[name], byName[name]]),
  ...[fs, path].map((module) => [module, functionsOf(module)]),
  [process, ofProcess],
  [globalThis, ofGlobal],
] as [holder: Functions, functions: Functions][];

export const UNFAKED = {
  ...byName,
  Promise: boundTo(Promise, functionsOf(Promise)),
  process: boundTo(process, ofProcess),
  ...ofGlobal,
};
export const inspect: typeof util.inspect = util.inspect;
export const types: typeof util.types = { ...util.types };

let areInPlace = false;

/**
 * Runs `work` with the real `fs`, `path` and built-ins in place of whatever has faked them. That is for code which the build
 * cannot change: Node's own, and other packages'. It must be synchronous, and must call none of the user's code.
 */
export function withoutFakes<T>(work: () => T): T {
  if (areInPlace) return work();
  const putBack: (() => unknown)[] = [];
  const { getOwnPropertyDescriptor, defineProperty, deleteProperty } = (UNFAKED as Record<string, unknown>)[
    'Reflect'
  ] as typeof Reflect;
  for (const [holder, functions] of ORIGINALS) {
    for (const key in functions) {
      if (holder[key] === functions[key]) continue;
      const fake = getOwnPropertyDescriptor(holder, key);
      defineProperty(holder, key, { value: functions[key], writable: true });
      putBack.push(() => (fake ? defineProperty(holder, key, fake) : deleteProperty(holder, key)));
    }
  }
  areInPlace = true;
  try {
    return putBack.length > 0 ? pastMockFs(work) : work();
  } finally {
    areInPlace = false;
    for (const undo of putBack) undo();
  }
}

/** mock-fs fakes the layer below `fs`. It also replaces `process.cwd`, which is how it is noticed. */
function pastMockFs<T>(work: () => T): T {
  type MockFs = { getMockRoot(): object; bypass<Result>(work: () => Result): Result };
  const { cache } = createRequire(import.meta.url);
  const main = Object.keys(cache).find((file) => /[\\/]mock-fs[\\/]lib[\\/]index\.js$/.test(file));
  const mockFs = main === undefined ? undefined : (cache[main]?.exports as MockFs);
  // In a list, as `bypass` would wait for a value that has a `then`.
  return mockFs && Object.keys(mockFs.getMockRoot()).length > 0 ? mockFs.bypass((): [T] => [work()])[0] : work();
}

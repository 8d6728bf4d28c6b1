// Loads other packages, and finds the copies of Mocha that are loaded.

import { createRequire } from 'node:module';
import { withoutFakes } from './built-ins.js';
import { excludedFromTimeout } from './clock.js';

let cachedRequire: NodeJS.Require | undefined;

/** Returns a `require` that resolves names from this library's folder. */
export function libraryRequire(): NodeJS.Require {
  cachedRequire ??= createRequire(import.meta.url);
  return cachedRequire;
}

/** Requires a package, without using up the running test's time and without calling the test's fakes. */
export function loadNow<Module>(name: string): Module {
  const load = (): Module => libraryRequire()(name) as Module;
  return excludedFromTimeout(() => withoutFakes(load));
}

/** Returns a function that loads a package on first use, so that a run pays only for what it needs. */
export function lazyModule<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= loadNow<Module>(name);
    return loaded;
  };
}

/**
 * Does what the `import` operator does. The build puts that operator in a small file of its own, because tsx would
 * rewrite the whole bundle on each run if the bundle used it.
 */
export function dynamicImport<Module>(name: string): Promise<Module> {
  const importModule = libraryRequire()('./import.cjs') as (name: string) => Promise<Module>;
  return importModule(name);
}

/** Matches `node_modules/mocha/lib/mocha.js`, and the same with `.cjs`. */
const MOCHA_MAIN_FILE = /[\\/]lib[\\/]mocha\.c?js$/;

/** The main file of each copy of Mocha that is loaded. Importing Mocha instead could return a copy that runs no tests. */
export function mochaMainFiles(): string[] {
  return Object.keys(libraryRequire().cache).filter((path) => MOCHA_MAIN_FILE.test(path));
}

/** The `Mocha` class of each copy of Mocha that is loaded. */
export function loadedMochas(): unknown[] {
  return mochaMainFiles().map((path): unknown => libraryRequire().cache[path]?.exports);
}

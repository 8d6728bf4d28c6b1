import { createRequire } from 'node:module';
import { withoutFakes } from './built-ins.js';
import { excludedFromTimeout } from './clock.js';

let cachedRequire: NodeJS.Require | undefined;

export function ownRequire(): NodeJS.Require {
  return (cachedRequire ??= createRequire(import.meta.url));
}

export function loadNow<Module>(name: string): Module {
  return excludedFromTimeout(() => withoutFakes(() => ownRequire()(name) as Module));
}

/** Loads a package on first use, so that a run pays only for what it needs. */
export function lazyModule<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= loadNow<Module>(name));
}

/** From a file of its own, which the build writes: for one dynamic import, tsx would rewrite the whole bundle on each run. */
export function ownImport<Module>(name: string): Promise<Module> {
  return (ownRequire()('./import.cjs') as (name: string) => Promise<Module>)(name);
}

const MAIN_MODULE = /[\\/]lib[\\/]mocha\.c?js$/;

/** The paths of the copies of Mocha that are loaded. Importing it could give one that runs nothing. */
export function mainModules(): string[] {
  return Object.keys(ownRequire().cache).filter((path) => MAIN_MODULE.test(path));
}

export function loadedMochas(): unknown[] {
  return mainModules().map((path): unknown => ownRequire().cache[path]?.exports);
}

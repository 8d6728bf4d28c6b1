import { createRequire } from 'node:module';
import { offTheClock } from './clock.js';

let cachedRequire: NodeJS.Require | undefined;

export function ownRequire(): NodeJS.Require {
  return (cachedRequire ??= createRequire(import.meta.url));
}

/** Loads a package on first use, so that a run pays only for what it needs. */
export function lazily<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= offTheClock(() => ownRequire()(name) as Module));
}

/** From a file of its own, which the build writes: for one dynamic import, tsx would rewrite the whole bundle on each run. */
export function ownImport<Module>(name: string): Promise<Module> {
  return (ownRequire()('./import.cjs') as (name: string) => Promise<Module>)(name);
}

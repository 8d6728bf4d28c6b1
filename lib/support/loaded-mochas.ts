import { ownRequire } from './load.js';

const MAIN_MODULE = /[\\/]lib[\\/]mocha\.c?js$/;

/** The paths of the copies of Mocha that are loaded. Importing it could give one that runs nothing. */
export function mainModules(): string[] {
  return Object.keys(ownRequire().cache).filter((path) => MAIN_MODULE.test(path));
}

export function loadedMochas(): unknown[] {
  return mainModules().map((path): unknown => ownRequire().cache[path]?.exports);
}

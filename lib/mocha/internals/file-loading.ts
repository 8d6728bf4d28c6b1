// Mocha 11 and 12 try require() on each file before import(), and Mocha 10 does the opposite. Under a loader such as tsx,
// both succeed on most files, but each loads a copy of its own. So the choice is made here, by the kind of the file.

import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { applyPatch } from '../../context/patches.js';
import { isEsModule, needsCompiler } from '../../support/files/module-kind.js';
import { dynamicImport, libraryRequire } from '../../support/load.js';

type Load = (name: string | URL) => unknown;

/** The module with which Mocha loads spec files. */
interface MochasLoader {
  readonly exports: { requireOrImport(file: string): Promise<unknown> };
}

/** Matches `node_modules/mocha/lib/nodejs/esm-utils.js`, and the same with `.cjs`. */
const MOCHAS_LOADER = /[\\/]lib[\\/]nodejs[\\/]esm-utils\.c?js$/;

function mochasLoaders(): MochasLoader[] {
  const { cache } = libraryRequire();
  const paths = Object.keys(cache).filter((path) => MOCHAS_LOADER.test(path));
  return paths.map((path) => cache[path] as MochasLoader);
}

/** Makes Mocha import those ES modules for which `isChosen` holds, and never try `require()` on them. */
export function makeMochaImportEsModules(isChosen: (file: string) => boolean = () => true): void {
  for (const loader of mochasLoaders()) {
    applyPatch<Load>('importFirst', loader, (require) => (name) => {
      const file = String(name);
      // Mocha returns the result of require() from an async function, so a promise works in its place.
      if (isAbsolute(file) && isEsModule(file) && isChosen(file)) return dynamicImport(pathToFileURL(file).href);
      return require.call(loader, name);
    });
  }
}

/** Makes Mocha require the CommonJS files that a loader compiles. Node 20 cannot import every such file. */
export function requireCommonJs(): void {
  for (const loader of mochasLoaders()) {
    applyPatch<Load>('requireFirst', loader.exports, (doImport) => async (name) => {
      const file = name instanceof URL ? fileURLToPath(name) : name;
      const isCompiledCommonJs = isAbsolute(file) && needsCompiler(file) && !isEsModule(file);
      return isCompiledCommonJs && canRequireTypeScript() ? libraryRequire()(file) : doImport(name);
    });
  }
}

/** Whether a loader has taught `require()` to compile TypeScript. */
export function canRequireTypeScript(): boolean {
  return '.ts' in libraryRequire().extensions;
}

/** Loads a file in the way that Mocha loads one for `--require`. */
export async function loadAsMochaDoes(file: string): Promise<void> {
  const [loader] = mochasLoaders();
  if (loader) await loader.exports.requireOrImport(file);
  else await dynamicImport(pathToFileURL(file).href);
}

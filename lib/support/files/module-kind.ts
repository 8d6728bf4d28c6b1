// Node's rule for whether a file is an ES module or CommonJS.

import { dirname, extname, join } from 'node:path';
import { getOrCreate } from '../collections.js';
import { tryOr } from '../functions.js';
import { exists, readText } from './file-system.js';

/** Matches `.js`, `.jsx`, `.ts` and `.tsx`, whose kind depends on the `type` in the nearest package.json. */
const AMBIGUOUS_EXTENSION = /^\.[jt]sx?$/;
/** Matches a name that ends in `.ts`, `.cts`, `.mts`, `.jsx` or `.tsx`. */
const COMPILED_FILE = /\.(?:[cm]?ts|[jt]sx)$/;

const packageTypes = new Map<string, string>();

/** A file that is no script, such as JSON, is not an ES module. */
export function isEsModule(file: string): boolean {
  const extension = extname(file);
  if (extension === '.mjs' || extension === '.mts') return true;
  return AMBIGUOUS_EXTENSION.test(extension) && packageTypeOf(dirname(file)) === 'module';
}

/** Whether the file has TypeScript or JSX, so that a loader must compile it. */
export function needsCompiler(file: string): boolean {
  return COMPILED_FILE.test(file);
}

function packageTypeOf(folder: string): string {
  return getOrCreate(packageTypes, folder, () => {
    const manifest = join(folder, 'package.json');
    if (exists(manifest)) return typeIn(manifest) ?? 'commonjs';
    const parent = dirname(folder);
    return parent === folder ? 'commonjs' : packageTypeOf(parent);
  });
}

function typeIn(manifest: string): string | undefined {
  // Node itself reports a damaged package.json when it loads the file.
  return tryOr(() => (JSON.parse(readText(manifest).trim()) as { type?: string }).type, undefined);
}

// Node's rule for whether a file is an ES module or CommonJS.

import { dirname, extname, join } from 'node:path';
import { getOrCreate } from '../collections.js';
import { tryOr } from '../functions.js';
import { exists, readText } from './file-work.js';

const packageTypes = new Map<string, string>();

/** A file that is no script, such as JSON, is not an ES module. */
export function isEsModule(file: string): boolean {
  const ending = extname(file);
  if (ending === '.mjs' || ending === '.mts') return true;
  const dependsOnPackage = /^\.[jt]sx?$/.test(ending);
  return dependsOnPackage && packageTypeOf(dirname(file)) === 'module';
}

/** Whether the file has TypeScript or JSX, so that a loader must compile it. */
export function needsCompiler(file: string): boolean {
  return /\.(?:[cm]?ts|[jt]sx)$/.test(file);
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

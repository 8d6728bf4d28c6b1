// Every entry point gets the library from here. Compiling it takes longer than all else in a short run, so what V8 made
// of it is kept in node_modules/.cache, as tsx keeps its own work.

import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInThisContext, Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { tryOr } from '../support/functions.js';

type Entries = Record<string, () => unknown>;

export function start(folder: string, load: (name: string) => unknown): Entries {
  const file = join(folder, 'blockspec.cjs');
  const modules = /.*[\\/]node_modules(?=[\\/])/.exec(folder)?.[0] ?? join(folder, '../node_modules');
  if (!canUseCodeCache() || !existsSync(modules)) return load(file) as Entries;

  const cacheFile = join(modules, '.cache/blockspec', `code-${process.version}-${process.platform}-${process.arch}`);
  const cachedData = tryOr(() => readCodeCache(cacheFile, file), undefined);
  const code = `(function (module, require, __filename, __dirname) {${readFileSync(file, 'utf8')}\n})`;
  const script = new Script(code, { filename: file, cachedData });
  const module = { exports: {} as Entries };
  const runModule = script.runInThisContext() as (...args: unknown[]) => void;
  runModule(module, load, file, folder);
  if (cachedData && !script.cachedDataRejected) return module.exports;

  // V8 compiles a function when it first runs, so the cache is written after the main entry point has been set up.
  const loadIndexAndSave = (): unknown => {
    const index = module.exports['index']?.();
    tryOr(() => writeCodeCache(cacheFile, file, script.createCachedData()), undefined);
    return index;
  };
  return { ...module.exports, index: loadIndexAndSave };
}

function canUseCodeCache(): boolean {
  // V8 measures no coverage in code that it has not compiled itself.
  const measuresCoverage = Boolean(process.env['NODE_V8_COVERAGE']);
  // A sandbox such as Jest's has globals of its own.
  const isSandboxed = runInThisContext('Object') !== Object;
  return !measuresCoverage && !isSandboxed && !process.versions['pnp'];
}

/**
 * The first line of the cache. V8 checks its own version and flags, and the length of the source. It does not check the
 * architecture or the bytes, and crashes if either is wrong.
 */
function headerFor(source: string, data: Buffer): string {
  return JSON.stringify([source, statSync(source).ctimeMs, process.arch, process.execPath, crc32(data)]);
}

function readCodeCache(cacheFile: string, source: string): Buffer | undefined {
  const content = readFileSync(cacheFile);
  const endOfHeader = content.indexOf('\n');
  const data = content.subarray(endOfHeader + 1);
  return content.toString('utf8', 0, endOfHeader) === headerFor(source, data) ? data : undefined;
}

function writeCodeCache(cacheFile: string, source: string, data: Buffer): void {
  const draft = `${cacheFile}.${process.pid}`;
  mkdirSync(dirname(cacheFile), { recursive: true });
  writeFileSync(draft, Buffer.concat([Buffer.from(`${headerFor(source, data)}\n`), data]));
  renameSync(draft, cacheFile);
}

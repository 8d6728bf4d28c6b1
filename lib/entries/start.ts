// Every entry point loads the bundled library through here. Compiling the bundle takes longer than all else in a short
// run. So V8's compiled form of the bundle, which V8 calls a code cache, is kept in node_modules/.cache.

import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInThisContext, Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import type * as BeforeExit from './before-exit.js';
import { tryOr } from '../support/functions.js';

/** For each entry point's name, the function that sets it up and returns its exports. */
type Entries = Record<string, () => unknown>;

const WRAPPER_START = '(function (module, require, __filename, __dirname) {';
const WRAPPER_END = '\n})';

/**
 * Matches `/app/node_modules` in `/app/node_modules/blockspec/dist`. If the path has several `node_modules`, the match
 * ends with the last.
 */
const UP_TO_NODE_MODULES = /.*[\\/]node_modules(?=[\\/])/;

/** In a longer run, V8 drops the code that has run only at the start. */
const SHORT_RUN_SECONDS = 10;
const { uptime } = process;

/** `folder` holds the bundle, and `load` is a `require` for that folder. */
export function start(folder: string, load: (name: string) => unknown): Entries {
  const file = join(folder, 'blockspec.cjs');
  const modules = UP_TO_NODE_MODULES.exec(folder)?.[0] ?? join(folder, '../node_modules');
  if (!canUseCodeCache() || !existsSync(modules)) return load(file) as Entries;

  const cacheFile = join(modules, '.cache/blockspec', `code-${process.version}-${process.platform}-${process.arch}`);
  const cachedData = tryOr(() => readCodeCache(cacheFile, file), undefined);
  // `require` cannot take a code cache, so this wraps and runs the file as `require` would.
  const parts = [Buffer.from(WRAPPER_START), readFileSync(file), Buffer.from(WRAPPER_END)];
  // The build leaves only ASCII in the bundle. Node keeps a large Latin-1 text outside V8's heap, unless strings are joined to make it.
  const code = Buffer.concat(parts).toString('latin1');
  const script = new Script(code, { filename: file, cachedData });
  const module = { exports: {} as Entries };
  const runModule = script.runInThisContext() as (...args: unknown[]) => void;
  runModule(module, load, file, folder);
  if (cachedData && !script.cachedDataRejected) return module.exports;

  // V8 compiles a function when it first runs. So the cache is written after the main entry point has been set up, and again
  // at the end, with the code that runs tests.
  const save = (): void => tryOr(() => writeCodeCache(cacheFile, file, script.createCachedData()), undefined);
  const saveAfterShortRun = (): void => {
    if (uptime() < SHORT_RUN_SECONDS) save();
  };
  let isSaved = false;
  const loadIndexAndSave = (): unknown => {
    const index = module.exports['index']?.();
    if (isSaved) return index;
    isSaved = true;
    save();
    (module.exports['before-exit']?.() as typeof BeforeExit | undefined)?.beforeExit(saveAfterShortRun);
    return index;
  };
  return { ...module.exports, index: loadIndexAndSave };
}

function canUseCodeCache(): boolean {
  // V8 measures no coverage in code that it has not compiled itself.
  const measuresCoverage = Boolean(process.env['NODE_V8_COVERAGE']);
  // A sandbox such as Jest's has globals of its own.
  const isSandboxed = runInThisContext('Object') !== Object;
  const isYarnPnp = Boolean(process.versions['pnp']);
  return !measuresCoverage && !isSandboxed && !isYarnPnp;
}

/**
 * The first line of the cache file, which says what the cache is valid for. V8 itself checks only its version, its
 * flags and the length of the source. It crashes on a cache that is damaged or is for another architecture, so the
 * header covers those cases.
 */
function headerFor(bundleFile: string, data: Buffer): string {
  return JSON.stringify([bundleFile, statSync(bundleFile).ctimeMs, process.arch, process.execPath, crc32(data)]);
}

function readCodeCache(cacheFile: string, bundleFile: string): Buffer | undefined {
  const content = readFileSync(cacheFile);
  const endOfHeader = content.indexOf('\n');
  const data = content.subarray(endOfHeader + 1);
  return content.toString('utf8', 0, endOfHeader) === headerFor(bundleFile, data) ? data : undefined;
}

function writeCodeCache(cacheFile: string, bundleFile: string, data: Buffer): void {
  const draft = `${cacheFile}.${process.pid}`;
  mkdirSync(dirname(cacheFile), { recursive: true });
  const header = Buffer.from(`${headerFor(bundleFile, data)}\n`);
  writeFileSync(draft, Buffer.concat([header, data]));
  renameSync(draft, cacheFile);
}

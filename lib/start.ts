// Every entry point gets the library from here. Compiling it takes longer than all else in a short run, so what V8 made
// of it is kept in node_modules/.cache, as tsx keeps its own work.

import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInThisContext, Script } from 'node:vm';
import { orElse } from './support/or-else.js';

type Entries = Record<string, () => unknown>;

export function start(folder: string, load: (name: string) => unknown): Entries {
  const file = join(folder, 'blockspec.cjs');
  const modules = /.*[\\/]node_modules(?=[\\/])/.exec(folder)?.[0] ?? join(folder, '../node_modules');
  // V8 measures no coverage in code that it has not compiled itself, and a sandbox such as Jest's has globals of its own.
  const isSandboxed = runInThisContext('Object') !== Object;
  if (process.env['NODE_V8_COVERAGE'] || isSandboxed || process.versions['pnp'] || !existsSync(modules))
    return load(file) as Entries;

  const path = join(modules, '.cache/blockspec', `code-${process.version}`);
  // V8 checks its own version and flags, but of the source only the length.
  const key = Buffer.from(`${file} ${statSync(file).ctimeMs}\n`);
  const kept = orElse(() => readFileSync(path), undefined);
  const cachedData = kept?.subarray(0, key.length).equals(key) ? kept.subarray(key.length) : undefined;
  const code = `(function (module, require, __filename, __dirname) {${readFileSync(file, 'utf8')}\n})`;
  const [script, module] = [new Script(code, { filename: file, cachedData }), { exports: {} as Entries }];
  (script.runInThisContext() as (...args: unknown[]) => void)(module, load, file, folder);
  if (cachedData && !script.cachedDataRejected) return module.exports;
  const keep = (): void => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, Buffer.concat([key, script.createCachedData()]));
    renameSync(`${path}.${process.pid}`, path);
  };
  // After the main entry point has been set up, so that the code of that is kept too.
  const { index } = module.exports;
  return { ...module.exports, index: () => [index?.(), orElse(keep, undefined)][0] };
}

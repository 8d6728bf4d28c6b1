// Bundles lib/ into dist/blockspec.cjs, and the code that loads that file into dist/start.cjs.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ENTRY_POINTS } from './entry-points.js';
import { commonJsOptions, NODE_OPTIONS } from './esbuild-options.js';

const START_SOURCE = `module.exports = require('./entries/start.ts').start(__dirname, module.require.bind(module));`;

export async function bundleLibrary({ hasSourceMap }: { hasSourceMap: boolean }): Promise<void> {
  const options = await commonJsOptions();
  buildSync({
    ...options,
    stdin: { contents: sourceOfBundle(), resolveDir: 'lib' },
    outfile: 'dist/blockspec.cjs',
    sourcemap: hasSourceMap,
  });

  escapeNonAscii('dist/blockspec.cjs');

  buildSync({
    ...NODE_OPTIONS,
    format: 'cjs',
    stdin: { contents: START_SOURCE, resolveDir: 'lib' },
    outfile: 'dist/start.cjs',
  });

  // `dynamicImport()` in lib/support/load.ts uses this file. With an `import()` in the bundle, tsx would rewrite the
  // whole bundle on each run.
  writeFileSync('dist/import.cjs', 'module.exports = (name) => import(name);\n');
}

/**
 * esbuild leaves such characters in regular expressions and comments, where an escape means the same. With none of them, the
 * file needs no decoding, and V8 keeps it in half the memory.
 */
function escapeNonAscii(file: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escape));
}

/**
 * Returns the code of the bundle's top module. It exports a function for each entry point, so that an entry point sets
 * up only the modules that it needs, and only when it is first used:
 * `{ 'index': () => require('./entries/index.ts'), … }`.
 */
function sourceOfBundle(): string {
  const members = ENTRY_POINTS.map(({ name }) => `'${name}': () => require('./entries/${name}.ts')`);
  // start.ts uses this one.
  members.push(`'before-exit': () => require('./entries/before-exit.ts')`);
  const entries = `{ ${members.join()} }`;
  const hash = hashOfSource();
  return `module.exports = require('./context/one-copy.ts').oneCopy('${hash}', __dirname, ${entries});`;
}

/** Two copies of the package can share one process if they have the same hash. See lib/context/one-copy.ts. */
function hashOfSource(): string {
  const paths = readdirSync('lib', { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.ts'));
  // The hash must be the same on any system, whatever its line endings and the order in which it lists files.
  const texts = paths.map((path) => readFileSync(join('lib', path), 'utf8').replaceAll('\r', ''));
  const allText = texts.toSorted().join();
  return createHash('sha256').update(allText).digest('hex');
}

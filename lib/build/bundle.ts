// Bundles lib/ into dist/blockspec.cjs, and the code that loads it into dist/start.cjs.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ENTRY_POINTS } from './entry-points.js';
import { commonJsOptions, NODE_OPTIONS } from './esbuild-options.js';

export async function bundleLibrary({ hasSourceMap }: { hasSourceMap: boolean }): Promise<void> {
  // Each entry point sets up only the modules that it needs, when it is first asked for.
  const loaders = ENTRY_POINTS.map(({ name }) => `'${name}': () => require('./entries/${name}.ts')`);
  const entries = `{ ${loaders.join()} }`;
  buildSync({
    ...(await commonJsOptions()),
    stdin: {
      contents: `module.exports = require('./context/one-copy.ts').oneCopy('${hashOfSource()}', __dirname, ${entries});`,
      resolveDir: 'lib',
    },
    outfile: 'dist/blockspec.cjs',
    sourcemap: hasSourceMap,
  });

  buildSync({
    ...NODE_OPTIONS,
    format: 'cjs',
    stdin: {
      contents: `module.exports = require('./entries/start.ts').start(__dirname, module.require.bind(module));`,
      resolveDir: 'lib',
    },
    outfile: 'dist/start.cjs',
  });

  // This is for ownImport(), in lib/support/load.ts.
  writeFileSync('dist/import.cjs', 'module.exports = (name) => import(name);\n');
}

/** Two copies of the package with the same hash can share one process. */
function hashOfSource(): string {
  const paths = readdirSync('lib', { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.ts'));
  const texts = paths.map((path) => readFileSync(join('lib', path), 'utf8').replaceAll('\r', ''));
  return createHash('sha256').update(texts.toSorted().join()).digest('hex');
}

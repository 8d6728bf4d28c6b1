// npm run coverage [-- spec files]
// Runs the tests under V8's coverage, and reports on lib/ through the build's source map.

import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MOCHA_IN_PARALLEL, repository } from '../support/workspace.js';

const LEAST_BRANCHES = 95;
const bundle = pathToFileURL(join(repository, 'dist/blockspec.cjs')).href;
const [raw, kept] = ['raw', 'kept'].map((name) => join(repository, 'coverage', name));
const files = process.argv.length > 2 ? process.argv.slice(2) : ['spec/**/*.spec.[jt]s'];

function node(args, env) {
  const options = { cwd: repository, stdio: 'inherit', env: { ...process.env, ...env } };
  if (spawnSync(process.execPath, args, options).status !== 0) process.exitCode = 1;
}

rmSync(join(repository, 'coverage'), { recursive: true, force: true });
node(['--import=tsx', 'lib/build/build.ts', '--sourcemap']);
node([...MOCHA_IN_PARALLEL, '--require', './spec/coverage/flush.cjs', ...files], {
  NODE_V8_COVERAGE: raw,
});

// Each of some thousand processes has recorded all of Mocha and Node too, which is more than c8 can hold.
mkdirSync(kept);
for (const name of readdirSync(raw)) {
  const text = readFileSync(join(raw, name), 'utf8');
  // A process that was killed may have left half a file.
  const result = text.endsWith('}') ? JSON.parse(text).result.filter(({ url }) => url === bundle) : [];
  if (result.length > 0) writeFileSync(join(kept, name), JSON.stringify({ result }));
}
rmSync(raw, { recursive: true });

node([
  'node_modules/c8/bin/c8.js',
  'report',
  `--temp-directory=${kept}`,
  '--include=dist/blockspec.cjs',
  '--reporter=text',
  '--reporter=html',
  '--reporter=json-summary',
  '--check-coverage',
  '--lines=0',
  `--branches=${LEAST_BRANCHES}`,
]);

// c8 passes a report of no files, which is what it makes of a bundle that it cannot map.
const { total } = JSON.parse(readFileSync(join(repository, 'coverage/coverage-summary.json'), 'utf8'));
if (total.branches.total === 0) throw new Error('No coverage was measured. NODE_DEBUG=c8 says why.');

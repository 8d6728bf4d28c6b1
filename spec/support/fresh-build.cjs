// The tests use the built package, so this builds it first if the source is newer.

const { execSync } = require('node:child_process');
const { readdirSync, statSync } = require('node:fs');
const { join } = require('node:path');

const repository = join(__dirname, '../..');
const changedAt = (path) => statSync(join(repository, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ['', ...readdirSync(join(repository, 'lib'), { recursive: true })].map((path) => join('lib', path));
// The viewer is the last thing that a build writes.
const builtAt = changedAt('dist/viewer/main.js');

if (!process.env.MOCHA_WORKER_ID && sources.some((path) => changedAt(path) > builtAt))
  execSync('npm run --silent build', { cwd: repository, stdio: 'inherit' });

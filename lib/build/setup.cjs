// npm run setup
//
// Installs the dependencies and builds the package, each only if that is needed. This file is plain JavaScript and
// requires no package, because it runs on a fresh clone.

const { execSync } = require('node:child_process');
const { existsSync, readdirSync, readFileSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { isDeepStrictEqual } = require('node:util');

const REPOSITORY = join(__dirname, '../..');

/** The build writes this file last, so a build that failed has none. */
const LAST_BUILD_OUTPUT = 'dist/viewer/main.js';

/** Only `npm run coverage` builds a source map. Other commands must test and measure the build that users get. */
const SOURCE_MAP = 'dist/blockspec.cjs.map';

function setUp() {
  const needsInstall = !isLockFileCurrent() || !areLockedPackagesInstalled();
  if (needsInstall) install();
  if (needsInstall || isBuildStale() || existsSync(pathOf(SOURCE_MAP))) build();
}

/** Whether the lock file was made from the dependencies that package.json lists. */
function isLockFileCurrent() {
  const manifest = readJson('package.json');
  const lockedManifest = readJson('package-lock.json')?.packages[''];
  const lists = ['dependencies', 'devDependencies', 'peerDependencies'];
  return lists.every((list) => isDeepStrictEqual(manifest[list], lockedManifest?.[list]));
}

function areLockedPackagesInstalled() {
  // npm writes this list at the end of each install.
  const installed = readJson('node_modules/.package-lock.json')?.packages;
  if (!installed) return false;

  const locked = Object.entries(readJson('package-lock.json').packages);
  return locked.every(([folder, { version, optional }]) => {
    const isThisPackage = folder === '';
    // Most optional packages are binaries for other platforms.
    const isLeftOut = optional && !installed[folder];
    if (isThisPackage || isLeftOut) return true;
    return installed[folder]?.version === version && existsSync(pathOf(folder));
  });
}

function isBuildStale() {
  // The folders count too, as a folder's time changes when a file in it is deleted.
  const sources = readdirSync(pathOf('lib'), { recursive: true }).map((path) => join('lib', path));
  const inputs = ['package.json', 'package-lock.json', 'tsconfig.json', 'lib', ...sources];
  const builtAt = modifiedAt(LAST_BUILD_OUTPUT);
  return inputs.some((path) => modifiedAt(path) > builtAt);
}

function install() {
  // No dependency needs its install script, and our own "prepare" would build a second time.
  run('npm install --include=dev --ignore-scripts --no-audit --no-fund');
}

function build() {
  run('npm run --silent build');
}

function run(command) {
  execSync(command, { cwd: REPOSITORY, stdio: 'inherit' });
}

function pathOf(relativePath) {
  return join(REPOSITORY, relativePath);
}

/** Returns `undefined` if there is no such file. */
function readJson(relativePath) {
  const path = pathOf(relativePath);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
}

/** Returns 0 if there is no such file. */
function modifiedAt(relativePath) {
  return statSync(pathOf(relativePath), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

module.exports = { build, isBuildStale };

if (require.main === module) {
  try {
    setUp();
  } catch (error) {
    // The command that failed has printed its reason, and a stack would only bury that.
    console.error(error.message);
    process.exitCode = 1;
  }
}

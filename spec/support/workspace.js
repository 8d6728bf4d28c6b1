// Temporary folders from which blockspec can be imported, and a way to run a command in one.

import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const repository = fileURLToPath(new URL('../..', import.meta.url));

/** Node's arguments for running our own tests from the repository, as a script does. */
export const MOCHA_IN_PARALLEL = ['node_modules/mocha/bin/mocha.js', '--parallel', '--jobs', '2', '--reporter', 'dot'];

/** The milliseconds after which a command is killed. It is less than a test's timeout, so that the test sees the output. */
export const TIME_LIMIT = 110_000;

/** A variable of our own process that would change a run, such as BLOCKSPEC_STRICT or MOCHA_WORKER_ID. */
const PRIVATE_VARIABLE = /^(?:DEBUG|BLOCKSPEC_|MOCHA_|FORCE_COLOR|NO_COLOR|npm_config_local)/;

/** A project with the packed package installed, to test in place of this checkout. */
const installedProject = process.env.BLOCKSPEC_TEST_PROJECT;

/** The folder that holds all the workspaces of this process. */
const base = realpathSync(mkdtempSync(join(installedProject ?? tmpdir(), 'blockspec-')));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

/** The node_modules that every workspace sees. */
export const modules = join(installedProject ?? base, 'node_modules');
export const MOCHA_BIN = join(modules, 'mocha/bin/mocha.js');

if (!installedProject) linkPackages();

/** Fills `modules` with links to this checkout, as "blockspec", and to each of its dependencies. */
function linkPackages() {
  mkdirSync(modules);
  symlinkSync(repository, join(modules, 'blockspec'), 'junction');

  const installed = join(repository, 'node_modules');
  const names = readdirSync(installed).filter((name) => !name.startsWith('.'));
  for (const name of names) symlinkSync(join(installed, name), join(modules, name), 'junction');
}

/** Makes a folder with these files, from which blockspec and its peers can be imported. Returns its path. */
export function workspace(files = {}, parent = base) {
  const folder = realpathSync(mkdtempSync(join(parent, 'run-')));
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
  return folder;
}

/** The environment for a child process: ours without its private variables, and with those of `env`. */
export function environmentWith(env) {
  const inherited = Object.entries(process.env).filter(([name]) => !PRIVATE_VARIABLE.test(name));
  return { ...Object.fromEntries(inherited), ...env };
}

/** Runs a command to its end, and returns `{ code, stdout, stderr }`. If a signal killed it, `code` is that signal's name. */
export function execute(command, args, { cwd, env, timeout = TIME_LIMIT } = {}) {
  const options = { cwd, env: environmentWith(env), maxBuffer: 2 ** 28, timeout };
  return new Promise((resolve) => {
    execFile(command, args, options, (error, stdout, stderr) => {
      const code = error ? (error.code ?? error.signal) : 0;
      resolve({ code, stdout, stderr });
    });
  });
}

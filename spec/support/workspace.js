import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const repository = fileURLToPath(new URL('../..', import.meta.url));

/** Node's arguments for running our own tests from the repository, as a script does. */
export const MOCHA_IN_PARALLEL = ['node_modules/mocha/bin/mocha.js', '--parallel', '--jobs', '2', '--reporter', 'dot'];

/** A project with the packed package installed, to test in place of this checkout. */
const installed = process.env.BLOCKSPEC_TEST_PROJECT;

const base = realpathSync(mkdtempSync(join(installed ?? tmpdir(), 'blockspec-')));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

export const modules = join(installed ?? base, 'node_modules');
if (!installed) {
  mkdirSync(modules);
  symlinkSync(repository, join(modules, 'blockspec'), 'junction');
  for (const name of readdirSync(join(repository, 'node_modules')).filter((name) => !name.startsWith('.'))) {
    symlinkSync(join(repository, 'node_modules', name), join(modules, name), 'junction');
  }
}

/** A new folder with these files, from which blockspec and its peers can be imported. */
export function workspace(files = {}, parent = base) {
  const folder = realpathSync(mkdtempSync(join(parent, 'run-')));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Ours, without what would change a run, and with `env`. */
export function environmentWith(env) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(DEBUG|BLOCKSPEC_|MOCHA_|FORCE_COLOR|NO_COLOR|npm_config_local)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ...env };
}

/** Runs a command to its end, whatever its exit code. */
export function execute(command, args, { cwd, env, timeout = 110_000 } = {}) {
  const options = { cwd, env: environmentWith(env), maxBuffer: 2 ** 28, timeout };
  return new Promise((resolve) => {
    execFile(command, args, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

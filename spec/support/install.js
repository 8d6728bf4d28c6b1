// Packs the package, and installs it into real projects, far from this checkout's node_modules.

import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execute, repository } from './workspace.js';

const NEEDED_FOR_A_BUILD = [
  'lib',
  'docs',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'README.md',
  '.gitignore',
];

const base = realpathSync(mkdtempSync(join(tmpdir(), 'blockspec-install-')));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

/** Runs a command and returns its stdout. Throws if the command fails. */
export async function succeed(command, args, cwd) {
  const { code, stdout, stderr } = await execute(command, args, { cwd });
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** Copies the sources to a new folder, and returns its path. A build there does not disturb the one that other tests use. */
export async function copyOfSources() {
  const folder = mkdtempSync(join(base, 'sources-'));
  for (const name of NEEDED_FOR_A_BUILD) cpSync(join(repository, name), join(folder, name), { recursive: true });
  return folder;
}

let tarballPromise;

/** Builds and packs the package, once in a process, and returns the tarball's path. */
export function pack() {
  tarballPromise ??= buildTarball();
  return tarballPromise;
}

async function buildTarball() {
  const folder = await copyOfSources();
  symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const output = await succeed('npm', ['pack', '--silent'], folder);
  const tarballName = output.trim().split('\n').at(-1);
  return join(folder, tarballName);
}

export function emptyFolder() {
  return mkdtempSync(join(base, 'project-'));
}

/** A project's `run(command, ...args)` runs a command that one of its packages has installed. */
export function projectIn(folder) {
  return {
    folder,
    run: (command, ...args) => execute(join(folder, 'node_modules/.bin', command), args, { cwd: folder }),
  };
}

export async function install(packages, folder) {
  const args = ['install', '--no-audit', '--no-fund', ...packages];
  try {
    return await succeed('npm', [...args, '--prefer-offline'], folder);
  } catch {
    // npm's cache may know a new release of one package, and not yet of another that it needs.
    return succeed('npm', [...args, '--prefer-online'], folder);
  }
}

/** Makes an empty project, and installs these packages in it. */
export async function createProject(packages) {
  const folder = emptyFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  await install(packages, folder);
  return projectIn(folder);
}

/** The environment variables with which Yarn uses npm's registry, and keeps its cache in `folder`. */
export async function yarnSettings(folder) {
  const output = await succeed('npm', ['config', 'get', 'registry'], folder);
  const registry = output.trim();
  return {
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
    YARN_ENABLE_TELEMETRY: '0',
    YARN_GLOBAL_FOLDER: join(folder, 'yarn'),
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  };
}

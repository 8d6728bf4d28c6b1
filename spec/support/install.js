import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execute, repository } from './workspace.js';

const base = realpathSync(mkdtempSync(join(tmpdir(), 'blockspec-install-')));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

export async function succeed(command, args, cwd) {
  const { code, stdout, stderr } = await execute(command, args, { cwd });
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** What a build needs. Packing a copy leaves alone the build that other tests are running. */
export async function copyOfSources() {
  const folder = mkdtempSync(join(base, 'sources-'));
  for (const name of ['lib', 'docs', 'package.json', 'package-lock.json', 'tsconfig.json', 'README.md', '.gitignore']) {
    cpSync(join(repository, name), join(folder, name), { recursive: true });
  }
  return folder;
}

let packing;

/** Builds and packs the package, once in a process, and gives the tarball's path. */
export function pack() {
  return (packing ??= packAnew());
}

async function packAnew() {
  const folder = await copyOfSources();
  symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const output = await succeed('npm', ['pack', '--silent'], folder);
  return join(folder, output.trim().split('\n').at(-1));
}

/** Far from this checkout's node_modules. */
export function emptyFolder() {
  return mkdtempSync(join(base, 'project-'));
}

export function projectIn(folder) {
  return {
    folder,
    run: (command, ...args) => execute(join(folder, 'node_modules/.bin', command), args, { cwd: folder }),
  };
}

/** npm's cache may know a new release of one package, and not yet of another that it needs. */
export function install(packages, folder) {
  const attempt = (how) => succeed('npm', ['install', '--no-audit', '--no-fund', how, ...packages], folder);
  return attempt('--prefer-offline').catch(() => attempt('--prefer-online'));
}

/** An empty project with these packages installed. */
export async function createProject(packages) {
  const folder = emptyFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  await install(packages, folder);
  return projectIn(folder);
}

/** The environment in which Yarn uses npm's registry, and keeps its cache in `folder`. */
export async function yarnSettings(folder) {
  const registry = (await succeed('npm', ['config', 'get', 'registry'], folder)).trim();
  return {
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
    YARN_ENABLE_TELEMETRY: '0',
    YARN_GLOBAL_FOLDER: join(folder, 'yarn'),
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  };
}

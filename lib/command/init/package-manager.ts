import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dependsOn, type Project } from './project.js';

/** The commands of a package manager. */
export interface PackageManager {
  readonly add: string;
  readonly test: string;
  readonly mocha: string;
}

const MANAGERS = {
  npm: { add: 'npm install --save-dev', test: 'npm test', mocha: 'npx mocha' },
  pnpm: { add: 'pnpm add --save-dev', test: 'pnpm test', mocha: 'pnpm mocha' },
  yarn: { add: 'yarn add --dev', test: 'yarn test', mocha: 'yarn mocha' },
} satisfies Record<string, PackageManager>;

type ManagerName = keyof typeof MANAGERS;

const LOCK_FILES: Record<ManagerName, string> = { npm: 'package-lock.json', pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock' };

/**
 * Returns the manager that package.json names. The fallbacks are the manager that wrote the nearest lock file, the
 * manager that runs this command, and npm.
 */
export function packageManagerOf({ manifest }: Project): PackageManager {
  const name = nameIn(manifest.packageManager) ?? ownerOfLockFile() ?? nameIn(process.env['npm_config_user_agent']);
  return MANAGERS[name ?? 'npm'];
}

/** Under Yarn's Plug'n'Play there is no node_modules, and a project can load only what it declares. */
export function usesPlugAndPlay(): boolean {
  return existsAbove('.pnp.cjs');
}

export function isInstalled(project: Project, name: string): boolean {
  return usesPlugAndPlay() ? dependsOn(project, name) : existsAbove(join('node_modules', name));
}

/** Returns `pnpm` for a text such as `pnpm@9.1.0` or `pnpm/9.1.0 node/v22.12.0`. */
function nameIn(text: string | undefined): ManagerName | undefined {
  return /^(?:npm|pnpm|yarn)\b/.exec(text ?? '')?.[0] as ManagerName | undefined;
}

function ownerOfLockFile(): ManagerName | undefined {
  const names = Object.keys(LOCK_FILES) as ManagerName[];
  for (const folder of foldersUpwards()) {
    const owner = names.find((name) => existsSync(join(folder, LOCK_FILES[name])));
    if (owner) return owner;
  }
  return undefined;
}

/** Whether `path` exists in the working folder, or in any folder above it. */
function existsAbove(path: string): boolean {
  return foldersUpwards().some((folder) => existsSync(join(folder, path)));
}

/** Returns the working folder, then its parent, and so on up to the root. */
function foldersUpwards(folder: string = process.cwd()): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpwards(parent)];
}

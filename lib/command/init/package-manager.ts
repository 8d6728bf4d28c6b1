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

type Name = keyof typeof MANAGERS;

const LOCK_FILES: Record<Name, string> = { npm: 'package-lock.json', pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock' };

/** The one that package.json names, or else that of the nearest lock file, or else the one that runs this command. */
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

function nameIn(text: string | undefined): Name | undefined {
  return /^(?:npm|pnpm|yarn)\b/.exec(text ?? '')?.[0] as Name | undefined;
}

function ownerOfLockFile(): Name | undefined {
  const names = Object.keys(LOCK_FILES) as Name[];
  for (const folder of foldersUpwards()) {
    const owner = names.find((name) => existsSync(join(folder, LOCK_FILES[name])));
    if (owner) return owner;
  }
  return undefined;
}

function existsAbove(path: string): boolean {
  return foldersUpwards().some((folder) => existsSync(join(folder, path)));
}

/** The working folder, and each one around it. */
function foldersUpwards(folder: string = process.cwd()): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpwards(parent)];
}

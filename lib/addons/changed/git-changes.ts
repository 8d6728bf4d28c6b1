// Asks git which files differ from the merge base with a branch or a commit.

import { resolve } from 'node:path';
import { misuse } from '../../model/errors.js';
import { realPath } from '../../support/files/file-system.js';

/** All paths are absolute, and start with the real path of the repository. */
export interface Changes {
  /** The files that were edited, added or deleted, whether or not that is committed. */
  readonly changedFiles: ReadonlySet<string>;
  /** The files whose changes git reports. An ignored file is not among them, nor is a file of a submodule. */
  readonly visibleFiles: ReadonlySet<string>;
}

/** Git sets these for its hooks. They are right only for the folder in which the hook starts. */
const HOOK_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE'];

/** Throws if git cannot tell what has changed. */
export function readChanges(ref: string, folder: string): Changes {
  const option = `--changed=${ref}`;
  const noRepository = `${option} needs a git repository, and ${folder} is not in one. Run it in a checkout, or leave the option out.`;
  const topFolder = git(folder, ['rev-parse', '--show-toplevel'], noRepository);
  const root = realPath(resolve(topFolder.replace(/\r?\n$/, '')));

  const unknownRef = `${option} names no commit that git knows. Check its spelling, or fetch it first.`;
  const commit = git(root, ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`], unknownRef).trim();
  const noBase = `${option} has no merge base with HEAD. If the clone is shallow, get its history with "git fetch --unshallow".`;
  const base = git(root, ['merge-base', commit, 'HEAD'], noBase).trim();

  const listFiles = (command: string, ...args: string[]): string[] => {
    const names = git(root, [command, '-z', ...args], `${option} could not list the files.`).split('\0');
    return names.filter(Boolean).map((name) => resolve(root, name));
  };
  // With --no-renames, a renamed file is listed under both its names.
  const edited = listFiles('diff', '--name-only', '--no-renames', '--ignore-submodules=none', base, '--');
  const untracked = listFiles('ls-files', '--others', '--exclude-standard');
  const tracked = listFiles('ls-files', '--cached');
  return { changedFiles: new Set([...edited, ...untracked]), visibleFiles: new Set([...tracked, ...untracked]) };
}

/** Returns what git prints. If git fails, it throws an error with `refusal` and git's own words. */
function git(cwd: string, args: readonly string[], refusal: string): string {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const inherited = Object.entries(process.env).filter(([name]) => !HOOK_VARIABLES.includes(name));
  const env = { ...Object.fromEntries(inherited), GIT_OPTIONAL_LOCKS: '0' };
  const { error, status, stdout, stderr } = spawnSync('git', args, { cwd, env, encoding: 'utf8', maxBuffer: Infinity });
  if (error) throw misuse(`--changed could not start git (${error.message}). Install git, or leave the option out.`);
  if (status !== 0) throw misuse(`${refusal}\n${stderr}`.trim());
  return stdout;
}

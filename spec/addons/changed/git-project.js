// A project in a git repository of its own. Git reads none of the machine's configuration.

import { execFileSync } from 'node:child_process';
import { devNull } from 'node:os';
import { dirname } from 'node:path';
import { Project } from '../../support/project.js';
import { environmentWith, execute, MOCHA_BIN, modules } from '../../support/workspace.js';

/** Matches a test's line in TAP. The groups are "not " for a failure, and the first word of the title. */
const TEST_IN_TAP = /^(not )?ok \d+ +(\S+)/gm;

export const MOCHARC = { require: ['blockspec/plugin'], reporter: 'tap', spec: ['test/*.spec.*'] };

export function gitEnvironment(folder) {
  const inherited = Object.keys(process.env).filter((name) => name.startsWith('GIT_'));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
    XDG_CONFIG_HOME: folder,
    GIT_CEILING_DIRECTORIES: dirname(folder),
    GIT_AUTHOR_NAME: 'Test',
    GIT_AUTHOR_EMAIL: 'test@example.com',
    GIT_COMMITTER_NAME: 'Test',
    GIT_COMMITTER_EMAIL: 'test@example.com',
  };
}

export function git(folder, ...args) {
  return execFileSync('git', args, { cwd: folder, env: environmentWith(gitEnvironment(folder)), stdio: 'pipe' });
}

export function commitAll(folder) {
  git(folder, 'add', '--all');
  git(folder, 'commit', '--allow-empty', '--message=A commit');
}

export class GitProject extends Project {
  constructor(files) {
    super({ '.mocharc.json': JSON.stringify(MOCHARC), '.gitignore': 'node_modules\nout\n', ...files });
    this.env = { ...gitEnvironment(this.folder), NODE_PATH: modules };
    this.git('init', '--initial-branch=main');
    this.commit();
  }

  git(...args) {
    return git(this.folder, ...args);
  }

  commit() {
    commitAll(this.folder);
  }

  /** Runs Mocha. Beside its output, it returns the sorted titles of the tests that `ran`, and of those that `failed`. */
  async run(...args) {
    const output = await execute(process.execPath, [MOCHA_BIN, ...args], { cwd: this.folder, env: this.env });
    return { ...output, ...testsIn(output.stdout) };
  }
}

export function testsIn(tap) {
  const tests = [...tap.matchAll(TEST_IN_TAP)];
  const titlesOf = (lines) => lines.map((line) => line[2]).toSorted((a, b) => a.localeCompare(b));
  return { ran: titlesOf(tests), failed: titlesOf(tests.filter(([, not]) => not)) };
}

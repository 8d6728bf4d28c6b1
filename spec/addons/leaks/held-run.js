// Runs a process that may never exit by itself, and ends it once it has printed what a test waits for.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { sourceOf } from '../../support/run-mocha.js';
import { environmentWith, MOCHA_BIN, modules, workspace } from '../../support/workspace.js';

export const MOCHA = [MOCHA_BIN, '--no-config'];

const TIME_LIMIT = 60_000;

export function fixture(name) {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
}

/**
 * Runs Node with `args`, in a new folder with `files`. The run ends when its process exits, or when its stderr matches
 * `until`. In the second case the returned `code` is null.
 */
export async function runNode(files, args, until) {
  const sources = Object.entries(files).map(([name, content]) => [name, sourceOf(content)]);
  const child = spawn(process.execPath, args, {
    cwd: workspace(Object.fromEntries(sources)),
    env: environmentWith({ NODE_PATH: modules }),
    detached: true,
  });
  let stdout = '';
  let stderr = '';
  let isKilled = false;
  const killWithChildren = () => {
    // A detached child leads a group of processes, and a negative id names that group.
    if (!isKilled && child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    isKilled = true;
  };
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => {
    stderr += text;
    if (until?.test(stderr)) killWithChildren();
  });
  const timer = setTimeout(killWithChildren, TIME_LIMIT);
  const [code] = await once(child, 'close');
  clearTimeout(timer);
  return { code, stdout, stderr };
}

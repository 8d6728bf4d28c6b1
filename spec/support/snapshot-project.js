import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runMocha } from './run-mocha.js';

export const SNAP = '__snapshots__/spec.mjs.snap';
export const UPDATE = '--snapshots=update';

/** The text of a snapshot file with these values by key. */
export function snapOf(entries, header = '// blockspec snapshot v1') {
  const assignments = Object.entries(entries).map(([key, value]) => `exports[\`${key}\`] = \`${value}\`;`);
  return [header, ...assignments].join('\n\n') + '\n';
}

/** Returns a function that runs Mocha on `spec`, each time in the same folder. A run's `snap` is the snapshot file's text. */
export function snapshotProject(spec, files = {}, { needsOwnProcess } = {}) {
  let cwd;
  return async function runAgain(args = [], env = {}, reporter) {
    // No snapshot is written under CI, and these tests may be running there themselves.
    const options = { args, env: { CI: '', ...env }, cwd, reporter, needsOwnProcess };
    const run = await runMocha({ 'spec.mjs': spec, ...files }, options);
    cwd = run.cwd;
    run.snap = existsSync(join(cwd, SNAP)) ? run.read(SNAP) : undefined;
    return run;
  };
}

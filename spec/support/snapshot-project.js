import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runMocha } from './run-mocha.js';

export const SNAP = '__snapshots__/spec.mjs.snap';
export const UPDATE = '--snapshots=update';
export const snapOf = (entries, header = '// blockspec snapshot v1') =>
  [header, ...Object.entries(entries).map(([key, value]) => `exports[\`${key}\`] = \`${value}\`;`)].join('\n\n') + '\n';

/** Gives a function that runs Mocha on `spec`, each time in the same folder. */
export function snapshotProject(spec, files = {}) {
  let cwd;
  return async (args = [], env = {}, reporter) => {
    const run = await runMocha({ 'spec.mjs': spec, ...files }, { args, env: { CI: '', ...env }, cwd, reporter });
    cwd = run.cwd;
    return Object.assign(run, { snap: existsSync(join(cwd, SNAP)) ? run.read(SNAP) : undefined });
  };
}

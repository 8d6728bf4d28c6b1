// Runs real Mocha in a workspace, and reads what it reported.

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mochaCommand } from '../hosts/mocha-command.js';
import { modules, workspace } from '../workspace.js';
import { RunResult } from './run-result.js';
import { sourceOf } from './spec-source.js';

export const PARALLEL = ['--parallel', '--jobs', '2'];
export const PLUGIN = ['--require', 'blockspec/plugin'];

const RESULTS_REPORTER = fileURLToPath(new URL('results-reporter.cjs', import.meta.url));
const RESULTS_FILE = 'results.json';
const LOG_FILE = 'log.jsonl';

/** The name of a spec file, such as spec.mjs or a.spec.ts. */
const SPEC_FILE = /spec\.[cm]?[jt]s$/;

/** The tag for the title of a test that only repeats under --parallel what another shows serially. `npm test` leaves those out. */
export function tagFor(args) {
  return args.includes('--parallel') ? ' @workers' : '';
}

/**
 * @typedef {object} RunOptions
 * @property {readonly string[]} [args] More arguments for Mocha.
 * @property {Record<string, string>} [env] More environment variables.
 * @property {string} [reporter] Replaces the reporter that collects the results, so the result then lists no tests.
 * @property {readonly string[]} [node] Flags for Node itself.
 * @property {boolean} [needsOwnProcess] Says that the run changes its process for good, or needs one that has run nothing.
 * @property {string} [cwd] The folder of an earlier run, whose files are used as they are.
 */

/**
 * Runs Mocha on one spec, or on an object of files by name. Of those, each whose name ends like spec.mjs is a spec.
 *
 * @param {string | Function | Record<string, string | Function>} content
 * @param {RunOptions} [options]
 */
export async function runMocha(content, options = {}) {
  const {
    args = [],
    env,
    reporter = RESULTS_REPORTER,
    node,
    needsOwnProcess,
    cwd: earlierFolder,
    ...unknown
  } = options;
  const [unknownOption] = Object.keys(unknown);
  if (unknownOption) throw new Error(`runMocha() has no option "${unknownOption}".`);

  const files = typeof content === 'object' ? content : { 'spec.mjs': content };
  const cwd = earlierFolder ?? workspaceWith(files);
  if (earlierFolder) removeOutputs(earlierFolder);

  const configArgs = '.mocharc.json' in files ? [] : ['--no-config'];
  const specs = Object.keys(files).filter((name) => SPEC_FILE.test(name));
  const output = await mochaCommand([...configArgs, '--reporter', reporter, ...args, ...specs], {
    cwd,
    // Mocha resolves --require and --reporter from its own real folder, which is not beside the linked package.
    env: { NODE_PATH: modules, ...env },
    node,
    needsOwnProcess,
  });

  return new RunResult({ ...output, cwd, results: readResults(cwd), logEntries: readLog(cwd) });
}

function workspaceWith(files) {
  const sources = Object.entries(files).map(([name, content]) => [name, sourceOf(content)]);
  return workspace(Object.fromEntries(sources));
}

function removeOutputs(folder) {
  rmSync(join(folder, RESULTS_FILE), { force: true });
  rmSync(join(folder, LOG_FILE), { force: true });
}

function readResults(folder) {
  const json = readIfPresent(join(folder, RESULTS_FILE));
  return json === '' ? [] : JSON.parse(json);
}

function readLog(folder) {
  const lines = readIfPresent(join(folder, LOG_FILE)).split('\n').filter(Boolean);
  return lines.map((line) => {
    const [channel, value] = JSON.parse(line);
    return { channel, value };
  });
}

function readIfPresent(path) {
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

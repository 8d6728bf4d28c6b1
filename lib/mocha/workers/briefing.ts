import { patching } from '../../context/patches.js';
import { perRun } from '../../context/run.js';
import type { Options } from '../mocha-types.js';

// Under --parallel, the main process and its workers talk only through this folder:
// - the briefing goes to each worker with each file, among Mocha's options;
// - notes come back with Mocha's events, when a file has ended;
// - the link carries requests at any time, but only the plugin can open it;
// - without the plugin, the tally lets the workers find out together that no test was selected.

/** What the main process settles for the run. A worker has none of it if that process has not loaded this library. */
export interface Briefing {
  /** Set if blockspec's reporter is in use. */
  reporter?: 'console' | 'files';
  /** The path of the link's socket. */
  link?: string | undefined;
  /** The words of the command that started the run. Empty if another tool did. */
  command?: readonly string[];
  /** The seed of a random order, and whether `--rerun` leaves out what passed. */
  order?: { readonly seed: number; readonly narrowsToFailures: boolean } | undefined;
}

const KEY = 'blockspecBriefing';
const waiting: (() => void)[] = [];

/** It reads the same in the main process and in a worker. */
export const briefing = perRun((): Briefing => ({}));

export function sendBriefing(options: Options, more: Briefing): void {
  Object.assign(options, { [KEY]: Object.assign(briefing(), more) });
}

export function takeBriefing(options: Options): void {
  Object.assign(briefing(), options[KEY]);
  if (briefing().reporter) Reflect.set(Error, patching('stacks'), Infinity);
  for (const action of waiting.splice(0)) action();
}

/** Runs `action` in a worker, once its first file has loaded. */
export function whenBriefed(action: () => void): void {
  waiting.push(action);
}

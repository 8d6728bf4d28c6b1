// Under --parallel, the main process and its workers talk in two ways:
// - the briefing goes to each worker with each file, among Mocha's options;
// - the link carries a worker's requests at any time, but only the plugin can open it.

import { perRun } from '../../context/run.js';
import type { MochaOptions } from '../mocha-types.js';

/**
 * What the main process has decided for the run. An add-on may add members, which must be plain data. A worker has none
 * of it if the main process has not loaded this library.
 */
export interface Briefing {
  /** The path of the link's socket. */
  link?: string | undefined;
  /** The words of the command that started the run. It is empty if another tool did. */
  command?: readonly string[];
}

const KEY = 'blockspecBriefing';

/** Returns the briefing, both in the main process and in a worker. */
export const briefing = perRun((): Briefing => ({}));

export function sendBriefing(mochaOptions: MochaOptions, more: Briefing): void {
  Object.assign(briefing(), more);
  Object.assign(mochaOptions, { [KEY]: briefing() });
}

export function takeBriefing(mochaOptions: MochaOptions): void {
  Object.assign(briefing(), mochaOptions[KEY]);
}

// What Mocha's command has been asked to do, at a time when Mocha has not yet made its reporter.

import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { toArray } from '../../support/collections.js';
import { tryOr } from '../../support/functions.js';
import { libraryRequire, loadedMochas, mochaMainFiles } from '../../support/load.js';
import { safeGet } from '../../support/objects.js';
import type { MochaOptions } from '../mocha-types.js';

export interface ChosenReporter {
  /** The reporter's class, or `undefined` if it cannot be found. */
  readonly reporter: unknown;
  readonly reporterOptions: object;
}

/** Matches `node_modules/mocha/lib/cli/options.js`, and the same with `.cjs`. */
const OPTIONS_FILE = /[\\/]mocha[\\/]lib[\\/]cli[\\/]options\.c?js$/;
const CONFIG_FINDER_FILE = /[\\/]mocha[\\/]lib[\\/]cli[\\/]config\.c?js$/;
const SCRIPT_EXTENSION = /\.[cm]?[jt]s$/;

/** Reads a command line and the configuration files, with Mocha's own function. Returns `undefined` if that fails. */
export function readCommandOptions(args: readonly string[] = process.argv.slice(2)): MochaOptions | undefined {
  const exported = loadedExportsOf(OPTIONS_FILE) as { loadOptions(args: string[]): MochaOptions };
  return tryOr(() => exported.loadOptions([...args]), undefined);
}

/** Whether Mocha can read its default configuration without running the user's code, as it would for a `.mocharc.cjs`. */
export function isDefaultConfigData(): boolean {
  const exported = loadedExportsOf(CONFIG_FINDER_FILE) as { findConfig(): string | null | undefined };
  return tryOr(() => !SCRIPT_EXTENSION.test(exported.findConfig() ?? ''), false);
}

function loadedExportsOf(filePattern: RegExp): unknown {
  const { cache } = libraryRequire();
  const file = Object.keys(cache).find((path) => filePattern.test(path));
  return file === undefined ? undefined : cache[file]?.exports;
}

export function chosenReporter(options: MochaOptions): ChosenReporter {
  const name = options['reporter'];
  const reporter = typeof name === 'string' ? reporterNamed(name) : name;
  return { reporter, reporterOptions: asObject(options['reporter-option'] ?? {}) };
}

/** It looks where Mocha does. Mocha's command adds the reporter that it has loaded to `Mocha.reporters`. */
function reporterNamed(name: string): unknown {
  const [Mocha] = loadedMochas();
  const [mainFile = import.meta.url] = mochaMainFiles();
  const load = (id: string): unknown => tryOr(() => createRequire(mainFile)(id), undefined);
  const exported = safeGet(safeGet(Mocha, 'reporters'), name) ?? load(name) ?? load(resolve(name));
  return safeGet(exported, 'default') ?? exported;
}

/** Until Mocha has checked its options, those of the reporter may be texts such as `json=a.json,html=a.html`. */
function asObject(reporterOptions: unknown): object {
  const isParsed = typeof reporterOptions === 'object' && !Array.isArray(reporterOptions);
  if (isParsed) return reporterOptions ?? {};
  const pairs = toArray(reporterOptions).join(',').split(/ *, */);
  return Object.fromEntries(pairs.map((pair) => pair.split('='))) as object;
}

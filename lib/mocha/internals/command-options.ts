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

/** Reads the command line and the configuration files again, with Mocha's own function. Returns `undefined` if that fails. */
export function readCommandOptions(): MochaOptions | undefined {
  const { cache } = libraryRequire();
  const file = Object.keys(cache).find((path) => OPTIONS_FILE.test(path));
  if (file === undefined) return undefined;
  const exported = cache[file]?.exports as { loadOptions(args: string[]): MochaOptions };
  return tryOr(() => exported.loadOptions(process.argv.slice(2)), undefined);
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

// Reads and checks what the user passed with --reporter-option.

import { misuse } from '../../model/errors.js';
import { warn } from '../../support/stderr.js';
import { checkOptions, isNonBlankString, NAME, type Rule } from '../../values/check-options.js';
import type { OutputPaths } from './writers/write.js';

/** A value from the command line is text, and one from a configuration file may be of any type. */
export interface ReporterOptions extends OutputPaths {
  title?: string;
  github?: unknown;
  gitlab?: unknown;
  /** Only Mocha's base reporter reads this option. */
  maxDiffSize?: unknown;
}

const PATH: Rule = ['a path, as in json=reports/run.json', isNonBlankString];
const TRUE_OR_FALSE: Rule = ['true or false', (value) => ['true', 'false'].includes(String(value))];
const SIZE: Rule = ['a number', (value) => Number(value) >= 0];

const RULES = {
  json: PATH,
  html: PATH,
  junit: PATH,
  markdown: PATH,
  github: TRUE_OR_FALSE,
  gitlab: TRUE_OR_FALSE,
  title: NAME,
  maxDiffSize: SIZE,
};

export function readOptions(rawOptions: object | undefined): ReporterOptions {
  const options = isFromMultiReporters(rawOptions) ? withoutUnknownOptions(rawOptions) : rawOptions;
  const checked = checkOptions<ReporterOptions>('blockspec/reporter', options, RULES);
  if (isOn(checked.gitlab) && checked.junit === undefined) {
    throw misuse(
      'The option gitlab of blockspec/reporter changes only the JUnit report, and this run writes none. ' +
        'Add junit=PATH. To merge shards, pass --gitlab to "blockspec report" instead.',
    );
  }
  return checked;
}

export function isOn(option: unknown): boolean {
  return String(option) === 'true';
}

/** The package mocha-multi-reporters adds an `id` to the options of each reporter that it runs. */
export function isFromMultiReporters(rawOptions: object | undefined): rawOptions is { id: unknown } {
  return rawOptions !== undefined && 'id' in rawOptions;
}

/**
 * Under mocha-multi-reporters, an unknown option may be meant for another reporter. So it causes a warning, and no
 * error.
 */
function withoutUnknownOptions(rawOptions: object): object {
  const entries = Object.entries(rawOptions).filter(([name]) => name !== 'id');
  for (const [name] of entries) {
    if (!(name in RULES)) warn(`blockspec/reporter has no option "${name}", and ignores it.`);
  }
  return Object.fromEntries(entries.filter(([name]) => name in RULES));
}

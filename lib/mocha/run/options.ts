// The options that add-ons declare. Each comes from the command line or a .mocharc, or else from the environment. Mocha
// keeps unknown options together with its own options, and hands them all to its workers.

import { misuse } from '../../model/errors.js';
import { toArray } from '../../support/collections.js';
import { installedAddOns, type OptionRule } from '../add-on.js';
import { isMochaCommand, isRespawned } from '../internals/attach.js';
import type { MochaOptions } from '../mocha-types.js';

export function optionRules(): Map<string, OptionRule> {
  return new Map(installedAddOns().flatMap(({ options = {} }) => Object.entries(options)));
}

/** Throws for a bad value. */
export function readOptions(mochaOptions: MochaOptions): Record<string, string | undefined> {
  const values: Record<string, string | undefined> = {};
  for (const [name, { form }] of optionRules()) {
    const value = readOption(name, mochaOptions);
    if (value !== undefined && form && !form.pattern.test(value))
      throw misuse(`--${name} cannot be "${value}". Write ${form.example}.`);
    values[name] = value;
  }
  return values;
}

/** Each value that the command line gives to an option, or else each that a configuration file gives. */
export function valuesOfOption(name: string, mochaOptions: MochaOptions): readonly unknown[] {
  const typed = typedValues(name);
  if (typed.length > 0) return typed;
  // Mocha takes its own options in camel case too, so users expect that of ours.
  const camelCaseName = name.replace(/-(\w)/g, (_match, letter: string) => letter.toUpperCase());
  return toArray(mochaOptions[name] ?? mochaOptions[camelCaseName]);
}

function readOption(name: string, mochaOptions: MochaOptions): string | undefined {
  const values = valuesOfOption(name, mochaOptions);
  // An option with no value, as in `--seed 4`, is read as a flag.
  const lacksValue = values.some((value) => typeof value === 'boolean');
  if (lacksValue)
    throw misuse(`Write --${name}=VALUE, with the equals sign. After a space, Mocha takes the value for a file.`);
  if (values.length > 1) throw misuse(`--${name} was given ${values.length} times. Give it once.`);
  if (values.length === 1) return String(values[0]);
  const variable = `BLOCKSPEC_${name.toUpperCase().replaceAll('-', '_')}`;
  return process.env[variable] || undefined;
}

/**
 * The option's values on the command line, as they were typed, because Mocha's parser would make `007` a number. `true`
 * stands for the option with no value.
 */
function typedValues(name: string): unknown[] {
  // WebdriverIO has a --shard of its own, which is on the command line of its workers and is not meant for blockspec.
  if (process.env['WDIO_WORKER_ID']) return [];
  const prefix = `--${name}=`;
  const values: unknown[] = [];
  for (const [index, arg] of process.argv.entries()) {
    if (arg.startsWith(prefix)) {
      values.push(arg.slice(prefix.length));
    } else if (arg === `--${name}` && isMochaCommand()) {
      const next = process.argv[index + 1];
      const wasSplitByMocha = isRespawned() && next !== undefined && !next.startsWith('--');
      values.push(wasSplitByMocha ? next : true);
    }
  }
  return values;
}

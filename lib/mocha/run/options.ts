// Our options of a run. Each comes from the command line or a .mocharc, or else from the environment.

import { perRun } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import { isMochaCommand, isRespawned } from '../internals/attach.js';
import type { Options } from '../mocha-types.js';

export type OptionName = 'tags' | 'shard' | 'at' | 'rerun' | 'sequence' | 'seed' | 'repeat' | 'snapshots' | 'probe';

/** Mocha keeps the options that it does not know among its own, and hands them all to its workers. */
export const thisRun = perRun(() => ({ options: undefined as Options | undefined }));

export function optionOf(name: OptionName, options: Options | undefined = thisRun().options): string | undefined {
  const typed = typedValues(name);
  const values = typed.length > 0 ? typed : [options?.[name] ?? []].flat();
  if (values.some((value) => typeof value === 'boolean'))
    throw misuse(`Write --${name}=VALUE, with the equals sign. After a space, Mocha takes the value for a file.`);
  if (values.length > 1) throw misuse(`--${name} was given ${values.length} times. Give it once.`);
  return values.map(String)[0] ?? (process.env[`BLOCKSPEC_${name.toUpperCase()}`] || undefined);
}

/** What an option's value must look like, and how to write one. */
export type Form = readonly [pattern: RegExp, example: string];

/** Throws for a value of another form. */
export function checkedOption(
  name: OptionName,
  options: Options | undefined,
  [pattern, example]: Form,
): string | undefined {
  const value = optionOf(name, options);
  if (value === undefined || pattern.test(value)) return value;
  throw misuse(`--${name} cannot be "${value}". Write ${example}.`);
}

/** `true` stands for the option with no value. The text is as typed, where Mocha's parser would make `007` a number. */
function typedValues(name: OptionName): unknown[] {
  // WebdriverIO has a --shard of its own, which its workers see.
  if (process.env['WDIO_WORKER_ID']) return [];
  return process.argv.flatMap((arg, index): unknown[] => {
    if (arg.startsWith(`--${name}=`)) return [arg.slice(name.length + 3)];
    if (arg !== `--${name}` || !isMochaCommand()) return [];
    const next = process.argv[index + 1];
    return [isRespawned() && next !== undefined && !next.startsWith('--') ? next : true];
  });
}

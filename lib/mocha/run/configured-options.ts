// For a Node flag, Mocha starts a child process. It passes the child every option of the .mocharc, and `--no-config`. So
// the child cannot tell which options the user typed, or even which configuration file was read. This file works out a
// short command line that means the same as the child's long one.

import { isDeepStrictEqual } from 'node:util';
import { toArray } from '../../support/collections.js';
import { startFolder } from '../../support/files/start-folder.js';
import { isDefaultConfigData, readCommandOptions } from '../internals/command-options.js';
import type { MochaOptions } from '../mocha-types.js';

/** The arguments of a command that reruns tests, without any spec file. */
export interface CommandArguments {
  readonly nodeFlags: readonly string[];
  readonly mochaArgs: readonly string[];
}

/** These options do not change how a test runs, or which tests run once a file is named. `_` is the spec files. */
const HARMLESS_OPTIONS = new Set([
  '_',
  'config',
  'package',
  'reporter',
  'reporter-option',
  'diff',
  'default-spec',
  'extension',
  'recursive',
  'watch-files',
  'watch-ignore',
]);
/** A rerun command does not need these. The configuration may still set them, if this run has them too. */
const OPTIONAL_OPTIONS = new Set(['parallel', 'jobs', 'bail']);

/**
 * Leaves out the arguments that the default configuration has already. Mocha's own parser then checks the result. If
 * the configuration would add anything else, such as a `grep`, all the arguments are returned, with their `--no-config`.
 */
export function withoutConfiguredOptions({ nodeFlags, mochaArgs }: CommandArguments): string[] {
  const allArgs = [...nodeFlags, ...mochaArgs];
  const configured = canReadDefaultConfig() ? readCommandOptions([]) : undefined;
  if (!configured) return allArgs;

  // With `node-option`, Mocha ignores any other Node flag. So either that option gives all the flags, or it is in the way.
  const nodeOptions = textsOf(configured['node-option']).map((option) => `--${option}`);
  const usesNodeOption = nodeOptions.length > 0;
  if (usesNodeOption && !isDeepStrictEqual(nodeOptions, process.execArgv)) return allArgs;
  const longArgs = usesNodeOption ? mochaArgs : allArgs;

  const neededOptions = splitIntoOptions(longArgs).filter((words) => !isImpliedBy(configured, words));
  const shortArgs = neededOptions.flat();
  return haveSameEffect(shortArgs, longArgs) ? shortArgs : allArgs;
}

function canReadDefaultConfig(): boolean {
  // Mocha looks for its configuration from the working folder, which a test may have changed.
  if (process.cwd() !== startFolder()) return false;
  // The command may be pasted into a shell that lacks this variable.
  if (process.env['MOCHA_OPTIONS']) return false;
  // The user may have turned a script off with `--no-config`, so the script must not run.
  return isDefaultConfigData();
}

/** Returns the words of each option: `['--exit']`, `['--require=a']` or, from Mocha 10 and 11, `['--require', 'a']`. */
function splitIntoOptions(args: readonly string[]): string[][] {
  const options: string[][] = [];
  for (const arg of args) {
    const previous = options.at(-1);
    if (previous && !arg.startsWith('--')) previous.push(arg);
    else options.push([arg]);
  }
  return options;
}

function isImpliedBy(configured: MochaOptions, words: readonly string[]): boolean {
  const option = words.join('=').slice('--'.length);
  if (option === 'no-config') return true;
  const [name = '', ...valueParts] = option.split('=');
  if (valueParts.length > 0) return textsOf(configured[name]).includes(valueParts.join('='));
  if (name.startsWith('no-')) return configured[name.slice('no-'.length)] === false;
  return configured[name] === true;
}

/** Whether `shortArgs` with the default configuration runs a test as `longArgs` does with no configuration. */
function haveSameEffect(shortArgs: readonly string[], longArgs: readonly string[]): boolean {
  const short = readCommandOptions(shortArgs);
  const long = readCommandOptions([...longArgs, '--no-config', '--no-package']);
  const thisRun = readCommandOptions();
  if (!short || !long || !thisRun) return false;

  // Mocha loads the files of a configured `spec` too. If this run did not, it had another configuration.
  const specsOfThisRun = textsOf(thisRun['_']);
  if (!textsOf(short['_']).every((spec) => specsOfThisRun.includes(spec))) return false;

  return Object.keys({ ...short, ...long }).every((name) => {
    if (HARMLESS_OPTIONS.has(name) || name === 'node-option') return true;
    const isSameAs = (other: MochaOptions): boolean => isDeepStrictEqual(textsOf(short[name]), textsOf(other[name]));
    return isSameAs(long) || (OPTIONAL_OPTIONS.has(name) && isSameAs(thisRun));
  });
}

/** A value is the same option whether it is the number 5 from a file or the text `5` from a command line. */
function textsOf(value: unknown): string[] {
  return toArray(value).map(String);
}

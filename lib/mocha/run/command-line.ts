// Builds the start of a command that runs some tests again: it has this run's options for loading spec files, such as
// `--require`, but names no spec file.

import { withoutFakes } from '../../support/built-ins.js';
import { getOrCreate, toArray } from '../../support/collections.js';
import type { RunContext } from '../add-on.js';
import { isMochaCommand, isRespawned } from '../internals/attach.js';
import type { MochaOptions } from '../mocha-types.js';
import { briefing } from '../workers/briefing.js';
import { withoutConfiguredOptions } from './configured-options.js';
import { optionRules } from './options.js';

/** Mocha's options that choose tests, or say how to report them. These take a value. */
const OPTIONS_TO_DROP = new Set([
  '-R',
  '--reporter',
  '-O',
  '--reporter-option',
  '--reporter-options',
  '-g',
  '--grep',
  '-f',
  '--fgrep',
  '-j',
  '--jobs',
  '--watch-files',
  '--watch-ignore',
  '--spec',
  '--default-spec',
  '--extension',
]);
/** The same, for the options that take no value. */
const FLAGS_TO_DROP = new Set([
  '-p',
  '--parallel',
  '-w',
  '--watch',
  '-b',
  '--bail',
  '-i',
  '--invert',
  '--diff',
  '--no-package',
  '--recursive',
]);
/** Mocha adds its defaults to the arguments of a child process that it starts. */
const MOCHAS_DEFAULTS = new Set(['--slow=75', '--timeout=2000', '--ui=bdd']);
/** A file that follows one of these is the option's value, even if it is also one of the spec files. */
const OPTIONS_WITH_FILE = new Set(['-r', '--require', '--file', '--ignore', '--exclude', '--config', '--import']);

/**
 * Matches a word that needs no quotes, such as `--seed=4`. To PowerShell, a comma makes a list, and a first `@` is a
 * variable.
 */
const PLAIN_WORD = /^[\w%+=:./-][\w@%+=:./#-]*$/;

/** What some shell would interpret inside double quotes. */
const SPECIAL_IN_DOUBLE_QUOTES = [
  // PowerShell also treats typographic quotes as quotes.
  /["`!“”„]/,
  // A dollar sign that is not the last character, as in `$HOME`.
  /\$(?!$)/,
  // A backslash before a dollar sign, before another backslash, or at the end.
  /\\(?:[$\\]|$)/,
];
const SINGLE_QUOTE = /['‘’‚‛]/;
const ALL_SINGLE_QUOTES = new RegExp(SINGLE_QUOTE, 'g');

/**
 * Quotes a word for a POSIX shell such as bash, or on Windows for PowerShell. It uses single quotes, except in the two
 * cases below.
 */
export function shellQuote(word: string): string {
  if (PLAIN_WORD.test(word)) return word;
  const isWindows = process.platform === 'win32';
  const isSafeInDoubleQuotes = !SPECIAL_IN_DOUBLE_QUOTES.some((pattern) => pattern.test(word));
  // On Windows, the command may also be pasted into cmd.exe, which knows only double quotes.
  if (isSafeInDoubleQuotes && isWindows) return `"${word}"`;
  // `"it's"` is the same in every shell, whereas each shell escapes a single quote in its own way.
  if (isSafeInDoubleQuotes && SINGLE_QUOTE.test(word)) return `"${word}"`;
  // PowerShell doubles a quote. A POSIX shell ends the string, adds an escaped quote, and starts another.
  const escaped = isWindows ? word.replace(ALL_SINGLE_QUOTES, '$&$&') : word.replaceAll("'", "'\\''");
  return `'${escaped}'`;
}

/** Mocha would read a path that starts with a dash as an option. */
export function asFileArgument(file: string): string {
  return file.startsWith('-') ? `./${file}` : file;
}

const commandsByRun = new WeakMap<RunContext, readonly string[]>();

/** The words of the command, or `undefined` if another tool started Mocha. */
export function baseCommandOf(run: RunContext): readonly string[] | undefined {
  if (run.role === 'worker') {
    const words = briefing().command ?? guessCommand(run.mochaOptions);
    const wasStartedByOtherTool = words.length === 0;
    return wasStartedByOtherTool ? undefined : words;
  }
  if (!isMochaCommand()) return undefined;
  return getOrCreate(commandsByRun, run, () => ['npx', 'mocha', ...argumentsOf(run.mochaOptions)]);
}

function argumentsOf(mochaOptions: MochaOptions): string[] {
  const mochaArgs = argumentsToKeep(mochaOptions);
  if (!isRespawned()) return mochaArgs;
  // For a Node flag, as in `mocha --import=tsx`, Mocha starts a child process. There the flag is in `process.execArgv`
  // and no longer in `process.argv`, so it must be added back.
  return withoutFakes(() => withoutConfiguredOptions({ nodeFlags: nodeFlags(), mochaArgs }));
}

/** This process's arguments, without the spec files, and without the options that choose or report tests. */
function argumentsToKeep(mochaOptions: MochaOptions): string[] {
  const args = process.argv.slice(2);
  const specs = new Set(toArray(mochaOptions['spec']));
  const rules = optionRules();
  const kept: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? '';
    const [name = ''] = arg.split('=');
    // If `arg` is an option with a value, the value is either after an equals sign or in the next argument.
    const hasEqualsSign = name !== arg;
    const nameAndValue = hasEqualsSign ? arg : `${arg}=${args[index + 1]}`;
    const addOnRule = name.startsWith('--') ? rules.get(name.slice(2)) : undefined;
    const isAddedByMocha = isRespawned() && MOCHAS_DEFAULTS.has(nameAndValue);

    if (addOnRule || OPTIONS_TO_DROP.has(name) || isAddedByMocha) {
      if (addOnRule?.isKeptForRerun) kept.push(nameAndValue);
      // The next argument is this option's value, so it is skipped too.
      if (!hasEqualsSign) index++;
      continue;
    }
    const isSpecFile = specs.has(arg) && !OPTIONS_WITH_FILE.has(args[index - 1] ?? '');
    if (!isSpecFile && !FLAGS_TO_DROP.has(name)) kept.push(arg);
  }
  return kept;
}

/** For a worker whose main process has not loaded blockspec. Returns no words if another tool started Mocha. */
function guessCommand(mochaOptions: MochaOptions): string[] {
  // Only Mocha's own command sets `_`, which lists the arguments that are no options.
  if (!mochaOptions['_']) return [];
  const required = toArray(mochaOptions['require']) as string[];
  return ['npx', 'mocha', ...nodeFlags(), ...required.flatMap((name) => ['--require', name])];
}

/** Node's flags. `--import tsx` becomes `--import=tsx`, as Mocha's command needs the equals sign. */
function nodeFlags(): string[] {
  const flags: string[] = [];
  for (const arg of process.execArgv) {
    const isValue = flags.length > 0 && !arg.startsWith('-');
    if (isValue) flags[flags.length - 1] += `=${arg}`;
    else flags.push(arg);
  }
  return [...new Set(flags.filter(Boolean))];
}

// Builds the start of a command that runs some tests again: one that loads spec files as this run does, and names none.

import type { RunContext } from '../add-on.js';
import { isMochaCommand, isRespawned } from '../internals/attach.js';
import type { MochaOptions } from '../mocha-types.js';
import { briefing } from '../workers/briefing.js';
import { optionRules } from './options.js';

/** Mocha's options that choose tests, or say how to report them. */
const LEFT_OUT_WITH_VALUE =
  /^(?:-[ROgfj]|--(?:reporter|reporter-options?|grep|fgrep|jobs|watch-files|watch-ignore|spec|default-spec|extension))$/;
const LEFT_OUT_FLAG = /^(?:-[pwbi]|--(?:parallel|watch|bail|invert|diff|no-package|recursive))$/;
/** Mocha spells its defaults out for a child that it starts. */
const MOCHAS_DEFAULT = /^--(?:slow=75|timeout=2000|ui=bdd)$/;
const TAKES_A_FILE = /^(?:-r|--(?:require|file|ignore|exclude|config|import))$/;

/** Quotes for a POSIX shell, or on Windows for PowerShell. Where it can, it takes the form that the other shells read too. */
export function shellQuote(word: string): string {
  // To PowerShell, a comma makes a list, and a first `@` is a variable.
  if (/^[\w%+=:./-][\w@%+=:./#-]*$/.test(word)) return word;
  const isWindows = process.platform === 'win32';
  const isSafeInDoubleQuotes = !/["`!“”„]|\$(?!$)|\\(?:[$\\]|$)/.test(word);
  const hasSingleQuote = /['‘’‚‛]/.test(word);
  if (isSafeInDoubleQuotes && (isWindows || hasSingleQuote)) return `"${word}"`;
  const escaped = isWindows ? word.replace(/['‘’‚‛]/g, '$&$&') : word.replaceAll("'", "'\\''");
  return `'${escaped}'`;
}

/** Mocha would take a path that starts with a dash for an option. */
export function asFileArgument(file: string): string {
  return file.replace(/^-/, './-');
}

/** The words of the command, or `undefined` if another tool started Mocha. */
export function baseCommandOf(run: RunContext): readonly string[] | undefined {
  if (run.role === 'worker') {
    const words = briefing().command ?? guessCommand(run.mochaOptions);
    return words.length > 0 ? words : undefined;
  }
  if (!isMochaCommand()) return undefined;
  // The child that Mocha starts gets Node's flags apart from the others.
  const flags = isRespawned() ? nodeFlags() : [];
  return ['npx', 'mocha', ...flags, ...argumentsToKeep(run.mochaOptions)];
}

function argumentsToKeep(mochaOptions: MochaOptions): string[] {
  const args = process.argv.slice(2);
  const specs = new Set([mochaOptions['spec'] ?? []].flat());
  const rules = optionRules();
  const kept: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? '';
    const [name = ''] = arg.split('=');
    const isValueNext = name === arg;
    const withValue = isValueNext ? `${arg}=${args[index + 1]}` : arg;
    const ownRule = name.startsWith('--') ? rules.get(name.slice(2)) : undefined;

    if (ownRule || LEFT_OUT_WITH_VALUE.test(name) || (isRespawned() && MOCHAS_DEFAULT.test(withValue))) {
      if (ownRule?.isKeptForRerun) kept.push(withValue);
      if (isValueNext) index++;
      continue;
    }
    const isSpec = specs.has(arg) && !TAKES_A_FILE.test(args[index - 1] ?? '');
    if (!isSpec && !LEFT_OUT_FLAG.test(name)) kept.push(arg);
  }
  return kept;
}

/** For a worker whose main process has not loaded blockspec. */
function guessCommand(mochaOptions: MochaOptions): string[] {
  // Only Mocha's own command lists the arguments that are no options.
  if (!mochaOptions['_']) return [];
  const required = [mochaOptions['require'] ?? []].flat() as string[];
  return ['npx', 'mocha', ...nodeFlags(), ...required.flatMap((name) => ['--require', name])];
}

/** Each flag is joined to its value with an equals sign, which Mocha's command needs. */
function nodeFlags(): string[] {
  const joined = process.execArgv.join('\0').replace(/\0(?!-)/g, '=');
  return [...new Set(joined.split('\0').filter(Boolean))];
}

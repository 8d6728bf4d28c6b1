import { isInWorker, isMochaCommand, isRespawned } from '../internals/attach.js';
import type { Options } from '../mocha-types.js';
import { briefing } from '../workers/briefing.js';

/** Options that choose tests, or say how to report them. */
const LEFT_OUT_WITH_VALUE =
  /^(?:-[ROgfj]|--(?:reporter|reporter-options?|grep|fgrep|jobs|watch-files|watch-ignore|spec|extension|at|rerun|sequence|shard|snapshots))$/;
const LEFT_OUT = /^(?:-[pwbi]|--(?:parallel|watch|bail|invert|diff|no-package|recursive))$/;
/** Mocha spells its defaults out for a child that it starts. */
const DEFAULT = /^--(?:slow=75|timeout=2000|ui=bdd)$/;
const TAKES_A_FILE = /^(?:-r|--(?:require|file|ignore|exclude|config|import))$/;
const OURS = /^--(?:tags|seed|repeat|probe)$/;

/** For a POSIX shell, or on Windows for PowerShell. Where it can, it takes the form that the other shells read too. */
export function quoted(word: string): string {
  // To PowerShell, a comma makes a list, and a first `@` is a variable.
  if (/^[\w%+=:./-][\w@%+=:./#-]*$/.test(word)) return word;
  const isWindows = process.platform === 'win32';
  const isSafeInDoubleQuotes = !/["`!“”„]|\$(?!$)|\\(?:[$\\]|$)/.test(word);
  if (isSafeInDoubleQuotes && (isWindows || /['‘’‚‛]/.test(word))) return `"${word}"`;
  return `'${isWindows ? word.replace(/['‘’‚‛]/g, '$&$&') : word.replaceAll("'", "'\\''")}'`;
}

/** The start of a command that loads spec files as this run does, and names none. There is none if another tool started Mocha. */
export function commandOfThisRun(options: Options | undefined): string | undefined {
  return wordsOfThisRun(options)?.map(quoted).join(' ');
}

/** Runs the feature at `place` with the rows that `seed` generates. */
export function replayCommand(
  options: Options | undefined,
  file: string,
  place: string | undefined,
  seed: number,
): string | undefined {
  const words = wordsOfThisRun(options)?.filter((word) => !word.startsWith('--seed='));
  if (!words) return undefined;
  return [...words, file && asFileArgument(file), place && `--at=${place}`, `--seed=${seed}`]
    .flatMap((word) => (word ? quoted(word) : []))
    .join(' ');
}

export function asFileArgument(file: string): string {
  return file.replace(/^-/, './-');
}

export function wordsOfThisRun(options: Options | undefined): readonly string[] | undefined {
  if (isInWorker(options)) {
    const words = briefing().command ?? guessedWords(options);
    return words.length > 0 ? words : undefined;
  }
  if (!isMochaCommand()) return undefined;
  const args = process.argv.slice(2);
  const specs = new Set([options?.['spec'] ?? []].flat());
  const kept: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const [arg = '', next] = [args[index], args[index + 1]];
    const [name = ''] = arg.split('=');
    if (LEFT_OUT_WITH_VALUE.test(name) || (isRespawned() && DEFAULT.test(name === arg ? `${arg}=${next}` : arg)))
      index += Number(name === arg);
    else if (OURS.test(arg)) kept.push(`${arg}=${args[++index]}`);
    else if (!LEFT_OUT.test(name) && (!specs.has(arg) || TAKES_A_FILE.test(args[index - 1] ?? ''))) kept.push(arg);
  }
  // The child gets Node's flags apart from the others.
  return ['npx', 'mocha', ...(isRespawned() ? nodeFlags() : []), ...kept];
}

/** For a worker whose main process has not loaded blockspec. */
function guessedWords(options: Options | undefined): string[] {
  // Only Mocha's own command lists the arguments that are no options.
  if (!options?.['_']) return [];
  const required = [options?.['require'] ?? []].flat() as string[];
  return ['npx', 'mocha', ...nodeFlags(), ...required.flatMap((name) => ['--require', name])];
}

function nodeFlags(): string[] {
  const flags = process.execArgv
    .join('\0')
    .replace(/\0(?!-)/g, '=')
    .split('\0');
  return [...new Set(flags.filter(Boolean))];
}

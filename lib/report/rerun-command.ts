import type { Options } from '../mocha/mocha-types.js';
import { isMochaCommand, isRespawned } from '../mocha/internals/attach.js';

/** Options that choose tests, or say how to report them. */
const LEFT_OUT_WITH_VALUE =
  /^(?:-[ROgfj]|--(?:reporter|reporter-options?|grep|fgrep|jobs|watch-files|watch-ignore|spec|extension|at|rerun|sequence|shard))$/;
const LEFT_OUT = /^(?:-[pwbi]|--(?:parallel|watch|bail|invert|diff|no-package|recursive))$/;
/** Mocha spells its defaults out for a child that it starts. */
const DEFAULT = /^--(?:slow=75|timeout=2000|ui=bdd)$/;
const TAKES_A_FILE = /^(?:-r|--(?:require|file|ignore|exclude|config|import))$/;
const OURS = /^--(?:tags|seed|repeat)$/;

export function quoted(word: string): string {
  if (/^[\w@%+=:,./-][\w@%+=:,./#-]*$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replaceAll('"', '\\"')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The start of a command that loads spec files as this run does, and names none. */
export function commandOfThisRun(options: Options | undefined): string {
  const args = isMochaCommand() ? process.argv.slice(2) : [];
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
  const flags = isRespawned()
    ? process.execArgv
        .join('\0')
        .replace(/\0(?!-)/g, '=')
        .split('\0')
        .filter(Boolean)
    : [];
  return ['npx', 'mocha', ...new Set(flags), ...kept].map(quoted).join(' ');
}

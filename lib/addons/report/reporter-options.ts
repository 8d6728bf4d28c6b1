import { readText } from '../../support/files/file-work.js';
import { tryOr } from '../../support/functions.js';
import { warn } from '../../support/stderr.js';
import { checkOptions, NAME, type Rule } from '../../values/check-options.js';
import type { Outputs } from './writers/write.js';

const PATH: Rule = ['a path, as in json=reports/run.json', NAME[1]];
const RULES = {
  json: PATH,
  html: PATH,
  junit: PATH,
  markdown: PATH,
  github: ['true or false', (value) => /^(?:true|false)$/.test(String(value))] satisfies Rule,
  title: NAME,
  maxDiffSize: ['a number', (value) => Number(value) >= 0] satisfies Rule,
};

type Given = Outputs & { title?: string; github?: unknown; maxDiffSize?: unknown };

/** `isShared` is set under mocha-multi-reporters, which adds an `id`, and options that may be for other reporters. */
export function readOptions(given: object | undefined): { outputs: Given; isShared: boolean } {
  const isShared = given !== undefined && 'id' in given;
  const entries = isShared ? Object.entries(given).filter(([name]) => name !== 'id') : undefined;
  for (const [name] of entries?.filter(([one]) => !(one in RULES)) ?? [])
    warn(`blockspec/reporter has no option "${name}", and ignores it.`);
  const own = entries ? Object.fromEntries(entries.filter(([name]) => name in RULES)) : given;
  return {
    outputs: checkOptions<Given>('blockspec/reporter', own, RULES),
    isShared,
  };
}

export function packageName(): string | undefined {
  const name = tryOr(() => (JSON.parse(readText('package.json').trim()) as { name?: unknown }).name, undefined);
  return typeof name === 'string' && name ? name : undefined;
}

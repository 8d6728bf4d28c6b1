import { readText } from '../support/files/file-work.js';
import { orElse } from '../support/or-else.js';
import { warn } from '../support/stderr.js';
import { checkOptions, NAME, type Rule } from '../text/options.js';
import type { Outputs } from './write.js';

const PATH: Rule = ['a path, as in json=reports/run.json', NAME[1]];
const RULES = {
  json: PATH,
  html: PATH,
  junit: PATH,
  title: NAME,
  maxDiffSize: ['a number', (value) => Number(value) >= 0] satisfies Rule,
};

/** `isShared` is set under mocha-multi-reporters, which adds an `id`, and options that may be for other reporters. */
export function readOptions(given: object | undefined): { outputs: Outputs & { title?: string }; isShared: boolean } {
  const isShared = given !== undefined && 'id' in given;
  const entries = isShared ? Object.entries(given).filter(([name]) => name !== 'id') : undefined;
  for (const [name] of entries?.filter(([one]) => !(one in RULES)) ?? [])
    warn(`blockspec/reporter has no option "${name}", and ignores it.`);
  const own = entries ? Object.fromEntries(entries.filter(([name]) => name in RULES)) : given;
  return {
    outputs: checkOptions<Outputs & { title?: string; maxDiffSize?: unknown }>('blockspec/reporter', own, RULES),
    isShared,
  };
}

export function packageName(): string | undefined {
  const name = orElse(() => (JSON.parse(readText('package.json').trim()) as { name?: unknown }).name, undefined);
  return typeof name === 'string' && name ? name : undefined;
}

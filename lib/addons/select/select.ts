// The options that choose tests by their tags, shard or place, and that shuffle them.

import type { AddOn, RunContext } from '../../mocha/add-on.js';
import { Reordering } from '../../mocha/reorder.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { misuse } from '../../model/errors.js';
import { quickHash, randomSeed } from '../../support/hash.js';
import { warn } from '../../support/stderr.js';
import { ChosenPlace, PLACE, PLACE_EXAMPLE } from './chosen-place.js';
import { tagAndShardHooks } from './tags-and-shards.js';

declare module '../../mocha/workers/briefing.js' {
  interface Briefing {
    /** The seed of `--sequence=random`. */
    shuffleSeed?: number | undefined;
  }
}

export const select: AddOn = {
  options: {
    tags: { isKeptForRerun: true },
    shard: {},
    at: { form: { pattern: PLACE, example: PLACE_EXAMPLE } },
    sequence: {
      form: { pattern: /^(?:failed-first|random)$/, example: '--sequence=failed-first or --sequence=random' },
    },
    seed: { form: { pattern: /^-?\d{1,15}$/, example: 'a whole number, such as --seed=42' }, isKeptForRerun: true },
  },

  attach(run) {
    const { at, rerun, sequence, seed } = run.options;
    const needsLink = run.role === 'worker' && Boolean(at || rerun || sequence);
    if (needsLink && !briefing().link)
      throw misuse('Under --parallel, --at, --rerun and --sequence need --require blockspec/plugin.');
    const place = at === undefined ? undefined : new ChosenPlace(at, run);
    const shuffleSeed = sequence === 'random' ? chooseShuffleSeed(run) : undefined;
    const shuffle = shuffleSeed === undefined ? undefined : createShuffle(run, shuffleSeed);

    return {
      ...tagAndShardHooks(run),
      chooseRows(feature, rows) {
        const chosen = place?.chooseRows(rows) ?? rows;
        return shuffle?.orderRows(feature, chosen) ?? chosen;
      },
      runStarted(runner) {
        briefing().shuffleSeed = shuffleSeed;
        shuffle?.applyTo(runner);
        place?.applyTo(runner);
      },
      chooseSeeds() {
        const chosen = seed === undefined ? shuffleSeed : Number(seed);
        return chosen === undefined ? [] : [chosen];
      },
    };
  },
};

/**
 * A test's position depends only on the seed and the test's name, so neither a worker nor a narrower run changes the
 * order.
 */
function createShuffle(run: RunContext, seed: number): Reordering {
  return new Reordering(run, (key) => quickHash(`${seed} ${key}`));
}

function chooseShuffleSeed({ role, options }: RunContext): number {
  const seedOfMain = briefing().shuffleSeed;
  if (role === 'worker' && seedOfMain !== undefined) return seedOfMain;
  const seed = options['seed'] === undefined ? randomSeed() : Number(options['seed']);
  warn(`The order is random. To get it again: --sequence=random --seed=${seed}`);
  return seed;
}

import type * as Probing from './prober.js';
import { perRun } from '../../context/run.js';
import { isInWorker } from '../../mocha/internals/attach.js';
import type { Options, Runner } from '../../mocha/mocha-types.js';
import { checkedOption } from '../../mocha/run/options.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { askMain, pathOfLink } from '../../mocha/workers/link.js';
import { noop } from '../../support/functions.js';
import { warn } from '../../support/stderr.js';
import { counted, grouped } from '../../support/words.js';

/** The code of probes, if the run asks for them. It throws for a bad value. */
export function probing(options: Options | undefined): typeof Probing | undefined {
  if (checkedOption('probe', options, [/^when$/, '--probe=when']) === undefined) return undefined;
  // The build sets up a module that is required only when it is first asked for.
  return require('./prober.js') as typeof Probing;
}

/** In the main process, what the workers have counted. */
export const workerTallies = perRun((): Probing.Tally[] => []);

/** After a run, or in a worker after a file. With no plugin, each file has a line of its own. */
export async function tellTally(runner: Runner, options: Options): Promise<void> {
  const tally = probing(options)?.takeTally();
  if (!tally || (runner.isParallelMode() && !pathOfLink())) return;
  if (isInWorker(options) && briefing().link) return askMain('probed', tally).then(noop);
  const count = (key: keyof Probing.Tally): number => workerTallies().reduce((sum, one) => sum + one[key], tally[key]);
  const probed = (['noticed', 'using the result', 'idle', 'undecided'] as const).filter(
    (key) => key !== 'undecided' || count(key) > 0,
  );
  const total = probed.reduce((sum, key) => sum + count(key), 0);
  const counts = probed.map((key) => `${grouped(count(key))} ${key}`).join(', ');
  warn(`Probed ${counted(total, 'when')}: ${counts}; ${grouped(count('not probed'))} not probed.`);
}

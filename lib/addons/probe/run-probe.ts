import { errorKindOf } from '../../model/errors.js';
import type { Block, BlockResult, Listener } from '../../model/events.js';
import type { BlockModel, FeatureModel } from '../../model/feature-model.js';
import { isCondition } from '../../model/grammar.js';
import { IterationRun } from '../../runner/iteration/iteration-run.js';
import { type Plan, planOf } from '../../runner/iteration/plan.js';
import { EVENTS, type Listeners } from '../../runner/listeners/subscriptions.js';
import type { Routine } from '../../support/routine.js';

// A probe is an iteration with a plan of its own: the feature as far as the checks of one `when`, without that `when`'s bodies.

/** For an iteration that has no timeout, a probe still needs one. */
const LEAST_TIMEOUT = 2000;

/** A `when` with its `and`s, and the checks that follow them. */
export interface Target {
  readonly parts: readonly BlockModel[];
  readonly checks: readonly BlockModel[];
}

export type Finding = 'noticed' | 'using the result' | 'idle' | 'not probed';

export function targetsIn({ blocks }: FeatureModel): Target[] {
  const runFrom = (start: number, fits: (block: BlockModel, offset: number) => boolean): BlockModel[] => {
    const end = blocks.slice(start).findIndex((block, offset) => !fits(block, offset));
    return blocks.slice(start, end === -1 ? undefined : start + end);
  };
  return blocks.flatMap(({ keyword, index }) => {
    const parts = keyword === 'when' ? runFrom(index, ({ kind }) => kind === 'when') : [];
    return parts.length > 0 ? { parts, checks: runFrom(index + parts.length, ({ kind }) => isCondition(kind)) } : [];
  });
}

/** Runs `real`'s row again without `target`. `perform` runs an iteration. */
export function* runProbe(
  real: IterationRun,
  target: Target,
  perform: (run: IterationRun) => Routine,
): Routine<Finding> {
  const { attempt } = real;
  const watcher = new Watcher(target);
  const generated = attempt.row.generated?.again();
  const run = new IterationRun({
    ...attempt,
    plan: planWithout(attempt.plan, target, watcher),
    row: generated ? { ...attempt.row, generated, values: generated.values } : attempt.row,
    timeout: attempt.timeout || Math.max(LEAST_TIMEOUT, 2 * (real.endedAt - real.startedAt)),
    isProbe: true,
  });
  // After a timeout, waiting for its helpers would cost another.
  run.watchdog.signal.addEventListener('abort', () => run.helpers.abandon());
  yield* perform(run);

  // A count from a given or a setup is checked after the last block.
  const isLast = attempt.plan.stages.at(-1) === target.checks.at(-1);
  const isUnmet =
    isLast &&
    errorKindOf(run.outcome.error) === 'interaction' &&
    run.outcome.failures[0]?.activity === run.attempt.plan.activity;
  return watcher.finding === 'idle' && isUnmet ? 'noticed' : watcher.finding;
}

function planWithout(plan: Plan, { parts, checks }: Target, watcher: Listener): Plan {
  const last = checks.at(-1)?.index ?? 0;
  const blocks = plan.feature.blocks.flatMap((block): BlockModel | [] => {
    if (block.index > last && block.kind !== 'cleanup') return [];
    // Its function might fail on what is left out, which is no check.
    const label = typeof block.label === 'string' ? block.label : '';
    return { ...block, label, body: parts.includes(block) ? undefined : block.body };
  });
  const { stages, cleanup } = planOf({ ...plan.feature, blocks });
  const heard = plan.listeners();
  const extensions = Object.fromEntries(
    EVENTS.map((event) => [event, heard[event].filter(({ name }) => name !== undefined)]),
  );
  const listeners = withListener({ ...heard, ...extensions }, watcher);
  return { ...plan, stages, cleanup, listeners: () => listeners };
}

/** `own` comes closest to each block. */
function withListener(listeners: Listeners, own: Listener): Listeners {
  return {
    ...listeners,
    blockEntered: [...listeners.blockEntered, own],
    blockExited: own.blockExited ? [own, ...listeners.blockExited] : listeners.blockExited,
  };
}

/** Follows the blocks of a probe to its finding. */
class Watcher implements Listener {
  finding: Finding = 'not probed';
  readonly #target: Target;
  #isWatching = false;
  #hasRead = false;

  constructor(target: Target) {
    this.#target = target;
  }

  blockEntered({ index, iteration }: Block): void {
    this.#isWatching ||= index === this.#target.parts[0]?.index && !iteration.error;
    this.#hasRead = false;
  }

  blockExited({ index, status, vars, iteration }: BlockResult): void {
    const { parts, checks } = this.#target;
    if (!this.#isWatching) return;
    if (status === 'failed') this.finding = this.#hasRead ? 'using the result' : 'noticed';
    else if (status === 'passed' && index === checks.at(-1)?.index) this.finding = 'idle';
    this.#isWatching = status === 'passed' && this.finding === 'not probed';
    if (index !== parts.at(-1)?.index) return;
    for (const name of ['result', ...parts.flatMap(({ alias }) => alias ?? [])])
      if (!(name in iteration.data)) this.#watchReads(vars, name);
  }

  #watchReads(vars: object, name: string): void {
    const keep = { enumerable: true, configurable: true };
    const set = (value: unknown): unknown => Object.defineProperty(vars, name, { ...keep, value, writable: true });
    Object.defineProperty(vars, name, { ...keep, set, get: () => void (this.#hasRead = true) });
  }
}

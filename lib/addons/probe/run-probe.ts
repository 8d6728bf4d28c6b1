// Runs one probe. A probe is an iteration with a plan of its own: the feature up to the checks of one `when`, with the
// bodies of that `when` left out.

import { errorKindOf } from '../../model/errors.js';
import type { Block, BlockResult, Listener } from '../../model/events.js';
import type { BlockModel, FeatureModel, RowModel } from '../../model/feature-model.js';
import { isCondition } from '../../model/grammar.js';
import { IterationRun } from '../../runner/iteration/iteration-run.js';
import { type Plan, planOf } from '../../runner/iteration/plan.js';
import { EVENTS, type Listeners } from '../../runner/listeners/subscriptions.js';
import type { Routine } from '../../support/routine.js';

/**
 * A probe needs a timeout even if the real iteration has none, since a check may wait for ever for what the `when`
 * would have done.
 */
const MIN_TIMEOUT = 2000;

/** A `when` with its `and`s, and the checks that follow them. */
export interface Target {
  readonly parts: readonly BlockModel[];
  readonly checks: readonly BlockModel[];
}

export type Finding =
  /** A check failed without the `when`, as it should. */
  | 'noticed'
  /**
   * A check failed after reading the missing result of the `when`. That proves less, as nearly any check fails on
   * `undefined`.
   */
  | 'using the result'
  /** All the checks passed without the `when`. */
  | 'idle'
  | 'not probed';

export function targetsIn({ blocks }: FeatureModel): Target[] {
  const whens = blocks.filter(({ keyword }) => keyword === 'when');
  return whens.map(({ index }) => {
    const parts = takeWhile(blocks.slice(index), ({ kind }) => kind === 'when');
    const checks = takeWhile(blocks.slice(index + parts.length), ({ kind }) => isCondition(kind));
    return { parts, checks };
  });
}

function takeWhile(blocks: readonly BlockModel[], fits: (block: BlockModel) => boolean): readonly BlockModel[] {
  const end = blocks.findIndex((block) => !fits(block));
  return end === -1 ? blocks : blocks.slice(0, end);
}

/** Runs the row of the `real` iteration again without `target`. `perform` runs an iteration. */
export function* runProbe(
  real: IterationRun,
  target: Target,
  perform: (run: IterationRun) => Routine,
): Routine<Finding> {
  const { attempt } = real;
  const observer = new ProbeObserver(target);
  const row = withFreshValues(attempt.row);
  const realDuration = real.endedAt - real.startedAt;
  const probe = new IterationRun({
    ...attempt,
    plan: planWithout(attempt.plan, target, observer),
    row,
    timeout: attempt.timeout || Math.max(MIN_TIMEOUT, 2 * realDuration),
    isProbe: true,
  });
  // After a timeout, waiting for the probe's helpers would cost a second timeout.
  probe.watchdog.signal.addEventListener('abort', () => probe.helpers.abandon());
  yield* perform(probe);

  // Only a probe that runs all the blocks can be expected to make all the calls that set-up has declared.
  const hasRunAllBlocks = attempt.plan.stages.at(-1) === target.checks.at(-1);
  if (observer.finding === 'idle' && hasRunAllBlocks && hasFailedFinalCounts(probe)) return 'noticed';
  return observer.finding;
}

function withFreshValues(row: RowModel): RowModel {
  const generated = row.generated?.again();
  return generated ? { ...row, generated, values: generated.values } : row;
}

/**
 * An interaction from a `given` or a `setup` is checked after the last block, so `ProbeObserver` does not see it fail.
 * This returns whether such an interaction has failed.
 */
function hasFailedFinalCounts({ outcome, attempt }: IterationRun): boolean {
  const isOutsideBlocks = outcome.failures[0]?.activity === attempt.plan.activity;
  return isOutsideBlocks && errorKindOf(outcome.error) === 'interaction';
}

function planWithout(plan: Plan, { parts, checks }: Target, observer: Listener): Plan {
  const lastCheckIndex = checks.at(-1)?.index ?? 0;
  const keptBlocks = plan.feature.blocks.filter(({ index, kind }) => index <= lastCheckIndex || kind === 'cleanup');
  const blocks = keptBlocks.map((block) => ({
    ...block,
    // A label's function might throw for lack of the `when`, which must not count as a check that noticed.
    label: typeof block.label === 'string' ? block.label : '',
    body: parts.includes(block) ? undefined : block.body,
  }));
  const { stages, cleanupBlocks } = planOf({ ...plan.feature, blocks });
  const listeners = listenersOfProbe(plan.listeners(), observer);
  return { ...plan, stages, cleanupBlocks, listeners: () => listeners };
}

/**
 * Extensions take part in a probe, but plain listeners get no events from a probe. `observer` is the innermost
 * listener: it hears last that a block is entered, and first that it is left.
 */
function listenersOfProbe(all: Listeners, observer: Listener): Listeners {
  const extensionsOnly = { ...all };
  // Only an extension has a name.
  for (const event of EVENTS) extensionsOnly[event] = all[event].filter(({ name }) => name !== undefined);
  return {
    ...extensionsOnly,
    blockEntered: [...extensionsOnly.blockEntered, observer],
    blockExited: [observer, ...extensionsOnly.blockExited],
  };
}

/** Follows the blocks of a probe, and works out its finding. */
class ProbeObserver implements Listener {
  finding: Finding = 'not probed';
  readonly #target: Target;
  /** It is true from the target's first block until there is a finding, or a block does not pass. */
  #isWatching = false;
  /** Whether the running block has read `result`, or one of the `when`'s `.as()` names. */
  #hasReadResult = false;

  constructor(target: Target) {
    this.#target = target;
  }

  blockEntered({ index, iteration }: Block): void {
    const isStartOfTarget = index === this.#target.parts[0]?.index;
    if (isStartOfTarget && !iteration.error) this.#isWatching = true;
    this.#hasReadResult = false;
  }

  blockExited(block: BlockResult): void {
    if (!this.#isWatching) return;
    const { index, status } = block;
    const { parts, checks } = this.#target;
    const isLastCheck = index === checks.at(-1)?.index;
    if (status === 'failed') this.finding = this.#hasReadResult ? 'using the result' : 'noticed';
    else if (status === 'passed' && isLastCheck) this.finding = 'idle';
    const hasFinding = this.finding !== 'not probed';
    this.#isWatching = status === 'passed' && !hasFinding;
    const isEndOfWhen = index === parts.at(-1)?.index;
    if (isEndOfWhen) this.#watchResults(block);
  }

  #watchResults({ vars, iteration }: Block): void {
    const aliases = this.#target.parts.map(({ alias }) => alias).filter((alias) => alias !== undefined);
    for (const name of ['result', ...aliases]) {
      const isColumn = name in iteration.data;
      if (!isColumn) this.#watchReads(vars, name);
    }
  }

  /** Makes the variable a getter that notes each read. An assignment turns it back into an ordinary variable. */
  #watchReads(vars: object, name: string): void {
    Object.defineProperty(vars, name, {
      enumerable: true,
      configurable: true,
      get: () => {
        this.#hasReadResult = true;
        return undefined;
      },
      set: (value: unknown) => {
        Object.defineProperty(vars, name, { value, writable: true, enumerable: true, configurable: true });
      },
    });
  }
}

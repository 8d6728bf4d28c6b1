import { withoutCountingCalls } from '../../context/current.js';
import { checkFinished } from '../../mocks/counting/checks.js';
import { errorKindOf, misuse } from '../../model/errors.js';
import type { Block, BlockResult } from '../../model/events.js';
import type { Subscriber } from '../../model/extension.js';
import type { BlockModel } from '../../model/feature-model.js';
import type { Status } from '../../model/status.js';
import { testTime } from '../../support/clock.js';
import { sourceOf } from '../../support/function-source.js';
import { awaitIfPromise, type Routine } from '../../support/routine.js';
import type { Site } from '../../support/site.js';
import { tracer } from '../../support/stderr.js';
import { isThenable } from '../../support/type-guards.js';
import { describeError } from '../../values/printing/error-text.js';
import { fillLabel, nameBlock } from '../../values/printing/labels.js';
import { showBare } from '../../values/printing/print.js';
import type { Activity } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import { emit } from '../listeners/emit.js';
import { intercept } from '../listeners/intercept.js';

const trace = tracer('blocks');

/** What a block does between its two events. */
export interface BlockBehaviour {
  /** Calls the body, which may give a promise. */
  call(run: IterationRun, model: BlockModel): unknown;
  /** Gets the body's value, and what it gave, which is that or a promise of it. */
  take(run: IterationRun, model: BlockModel, value: unknown, given: unknown): void;
  /** Gets what those two threw, which otherwise fails the block. */
  onError?(run: IterationRun, error: unknown): void;
  /** Gives the routine, if any, that keeps the block open after its body. */
  linger?(run: IterationRun, model: BlockModel): Routine | undefined;
  /** Runs just before the block is left, however it went. */
  onLeaving?(run: IterationRun, model: BlockModel): void;
}

export class BlockActivity implements Activity {
  readonly model: BlockModel;
  label: string;

  constructor(model: BlockModel, label: string) {
    this.model = model;
    this.label = label;
  }

  get site(): Site {
    return this.model.site;
  }

  get includedAt(): Site | undefined {
    return this.model.includedAt;
  }

  get keyword(): string {
    return this.model.keyword;
  }

  describe(): string {
    return nameBlock(this.model, this.label);
  }
}

/** Enters a block, runs it unless the iteration has stopped, and always leaves it. */
export function* runBlock(run: IterationRun, model: BlockModel, behaviour: BlockBehaviour): Routine {
  const { blockEntered, blockExited, aroundBlock } = run.attempt.plan.listeners();
  const isCleanup = model.kind === 'cleanup';
  const { trail, outcome } = run;
  const { skip } = outcome;
  if (isCleanup) trail.blockError = undefined;
  const activity = new BlockActivity(model, '');
  trail.began(activity, model.kind);
  const block = describeBlock(run, model, (activity.label = evaluateLabel(run, model)));
  trail.block = block;
  trace?.('entering %s %s', model.keyword, block.label);
  if (blockEntered.length > 0) yield* emit(run, blockEntered, 'blockEntered', block);

  const start = testTime();
  try {
    const mayRun = isCleanup || !run.outcome.stopped;
    if (mayRun && aroundBlock.length > 0) yield* actInside(aroundBlock, run, model, behaviour);
    else if (mayRun) {
      const given = behaviour.call(run, model);
      behaviour.take(run, model, isThenable(given) ? yield given : given, given);
    }
  } catch (error) {
    if (behaviour.onError) behaviour.onError(run, error);
    else run.fail(error);
  }
  if (run.helpers.arePending) yield* run.helpers.finish(run);
  const lingering = behaviour.linger?.(run, model);
  if (lingering) yield* lingering;
  const end = testTime();
  run.watchdog.check(end);
  checkFinished(run);
  behaviour.onLeaving?.(run, model);

  const { blockError } = trail;
  const status = blockError ? 'failed' : outcome.skip === skip ? 'passed' : 'skipped';
  const result = resultOf(block, status, end - start, blockError);
  trail.finishedBlock(result, status === 'failed' && blockError === outcome.error);
  trace?.('leaving %s %s: %s', model.keyword, block.label, status);
  if (blockExited.length > 0) yield* emit(run, blockExited, 'blockExited', result);
  trail.block = undefined;
}

function actInside(
  extensions: readonly Subscriber[],
  run: IterationRun,
  model: BlockModel,
  behaviour: BlockBehaviour,
): Routine {
  function* work(): Routine {
    const given = behaviour.call(run, model);
    behaviour.take(run, model, yield* awaitIfPromise(given), given);
    yield* run.helpers.finish(run);
    // A failure that was recorded and not thrown must reach the interceptors too.
    if (run.trail.blockError) throw run.trail.blockError;
  }
  return intercept(run, extensions, {
    method: 'aroundBlock',
    subject: run.trail.block,
    work,
    omission: model.kind === 'cleanup' ? 'overruled' : 'refused',
  });
}

/** Every block's result, also of those that were never reached. */
export function allResults(run: IterationRun): BlockResult[] {
  return run.attempt.plan.feature.blocks.map(
    (model) =>
      run.trail.results[model.index] ??
      resultOf(describeBlock(run, model, earlyLabel(run, model)), 'skipped', 0, undefined),
  );
}

/** The label of a block that has not been entered. */
export function earlyLabel({ attempt: { row } }: IterationRun, model: BlockModel): string {
  return fillLabel(model, row.values, row.index);
}

function evaluateLabel(run: IterationRun, model: BlockModel): string {
  const { values, strict } = run.variables;
  const { label } = model;
  if (typeof label === 'string') return fillLabel(model, values, run.attempt.row.index);
  try {
    const text = withoutCountingCalls(() => label(strict));
    if (typeof text === 'string') return text;
    run.fail(
      misuse(`A label's function must give a string, but gave ${showBare(text)}. Write label((vars) => \`…\`).`),
    );
  } catch (error) {
    run.fail(errorKindOf(error) ? error : misuse(`A label's function threw ${describeError(error)}`, error));
  }
  return '';
}

function describeBlock(run: IterationRun, { kind, keyword, index, label: typed }: BlockModel, label: string): Block {
  const template = typeof typed === 'string' ? typed : sourceOf(typed);
  return { kind, keyword, label, template, index, vars: run.variables.values, iteration: run.iteration };
}

function resultOf(block: Block, status: Status, duration: number, error: unknown): BlockResult {
  // Spelt out, as this runs for every block and a spread is several times slower.
  const { kind, keyword, label, template, index, vars, iteration } = block;
  return { kind, keyword, label, template, index, vars, iteration, status, duration, error };
}

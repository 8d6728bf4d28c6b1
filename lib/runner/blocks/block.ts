// What is the same for every kind of block: its label, its two events, its interceptors, and its result.

import { withoutCountingCalls } from '../../context/current.js';
import { checkDeclarationsFinished } from '../../mocks/iteration/lifecycle.js';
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

/** What one kind of block does between `blockEntered` and `blockExited`. The methods are called in this order. */
export interface BlockBehaviour {
  /** Calls the body, which may return a promise. */
  call(run: IterationRun, model: BlockModel): unknown;
  /** Uses the body's value. `returned` is what `call` returned: either that value, or a promise of it. */
  useValue(run: IterationRun, model: BlockModel, value: unknown, returned: unknown): void;
  /** Handles what `call` or `useValue` threw. Without this method, the error fails the block. */
  onError?(run: IterationRun, error: unknown): void;
  /** Returns the routine, if any, that the block must wait for after its body. */
  waitAfterBody?(run: IterationRun, model: BlockModel): Routine | undefined;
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
  const wasSkipped = run.isSkipped;
  const block = enterBlock(run, model);
  if (blockEntered.length > 0) yield* emit(run, blockEntered, 'blockEntered', block);

  const start = testTime();
  const mayRun = model.kind === 'cleanup' || !run.outcome.stopped;
  try {
    if (mayRun && aroundBlock.length > 0) {
      yield* runBodyInside(aroundBlock, run, model, behaviour);
    } else if (mayRun) {
      // This runs for nearly every block, so it does without the extra generator of `awaitIfPromise`.
      const returned = behaviour.call(run, model);
      const value = isThenable(returned) ? yield returned : returned;
      behaviour.useValue(run, model, value, returned);
    }
  } catch (error) {
    if (behaviour.onError) behaviour.onError(run, error);
    else run.fail(error);
  }
  if (run.helpers.arePending) yield* run.helpers.finish(run);
  const extraWait = behaviour.waitAfterBody?.(run, model);
  if (extraWait) yield* extraWait;
  const end = testTime();
  run.watchdog.check(end);
  checkDeclarationsFinished(run);
  behaviour.onLeaving?.(run, model);

  const status = statusOfBlock(run, wasSkipped);
  const result = resultOf(block, status, end - start, run.trail.blockError);
  const isFirstFailure = status === 'failed' && result.error === run.outcome.error;
  run.trail.recordBlock(result, isFirstFailure);
  trace?.('leaving %s %s: %s', model.keyword, block.label, status);
  if (blockExited.length > 0) yield* emit(run, blockExited, 'blockExited', result);
  run.trail.block = undefined;
}

/** Notes on the trail that the block is running, and returns it as listeners see it. */
function enterBlock(run: IterationRun, model: BlockModel): Block {
  const { trail } = run;
  // A cleanup block also runs after a failure, and must not be blamed for it.
  if (model.kind === 'cleanup') trail.blockError = undefined;
  // The activity starts before its label is known, so that a failure of the label's function belongs to this block.
  const activity = new BlockActivity(model, '');
  trail.startActivity(activity, model.kind);
  activity.label = evaluateLabel(run, model);
  const block = publicBlock(run, model, activity.label);
  trail.block = block;
  trace?.('entering %s %s', model.keyword, block.label);
  return block;
}

/**
 * A block counts as skipped only if the iteration was skipped during that block. So a cleanup block that runs after the
 * skip can still pass.
 */
function statusOfBlock(run: IterationRun, wasSkippedBefore: boolean): Status {
  if (run.trail.blockError) return 'failed';
  return run.isSkipped && !wasSkippedBefore ? 'skipped' : 'passed';
}

/** Runs the block's body inside the `aroundBlock` of each extension. */
function runBodyInside(
  extensions: readonly Subscriber[],
  run: IterationRun,
  model: BlockModel,
  behaviour: BlockBehaviour,
): Routine {
  function* work(): Routine {
    const returned = behaviour.call(run, model);
    const value = yield* awaitIfPromise(returned);
    behaviour.useValue(run, model, value, returned);
    yield* run.helpers.finish(run);
    // A failure that was recorded and not thrown must reach the interceptors too.
    if (run.trail.blockError) throw run.trail.blockError;
  }
  return intercept(run, extensions, {
    method: 'aroundBlock',
    subject: run.trail.block,
    work,
    withoutProceed: model.kind === 'cleanup' ? 'fail but run' : 'fail',
  });
}

/** The result of every block, including the blocks that were never reached. */
export function allResults(run: IterationRun): BlockResult[] {
  const { blocks } = run.attempt.plan.feature;
  return blocks.map((model) => run.trail.results[model.index] ?? unreachedResult(run, model));
}

function unreachedResult(run: IterationRun, model: BlockModel): BlockResult {
  const block = publicBlock(run, model, earlyLabel(run, model));
  const duration = 0;
  const error = undefined;
  return resultOf(block, 'skipped', duration, error);
}

/**
 * The label of a block that has not been entered. Only the row's columns are filled in, as no other variable may exist
 * yet.
 */
export function earlyLabel(run: IterationRun, model: BlockModel): string {
  const { row } = run.attempt;
  return fillLabel(model, row.values, row.index);
}

/** If the label's function throws or returns no string, the iteration fails and the label is empty. */
function evaluateLabel(run: IterationRun, model: BlockModel): string {
  const { values, strict } = run.variables;
  const { label } = model;
  if (typeof label === 'string') return fillLabel(model, values, run.attempt.row.index);
  try {
    const text = withoutCountingCalls(() => label(strict));
    if (typeof text === 'string') return text;
    const message = `A label's function must give a string, but gave ${showBare(text)}. Write label((vars) => \`…\`).`;
    run.fail(misuse(message));
  } catch (error) {
    const isOurError = errorKindOf(error) !== undefined;
    run.fail(isOurError ? error : misuse(`A label's function threw ${describeError(error)}`, error));
  }
  return '';
}

function publicBlock(run: IterationRun, model: BlockModel, label: string): Block {
  const { kind, keyword, index } = model;
  const template = typeof model.label === 'string' ? model.label : sourceOf(model.label);
  return { kind, keyword, label, template, index, vars: run.variables.values, iteration: run.iteration };
}

function resultOf(block: Block, status: Status, duration: number, error: unknown): BlockResult {
  // The members are copied by name, as this runs for every block and a spread is several times slower.
  const { kind, keyword, label, template, index, vars, iteration } = block;
  return { kind, keyword, label, template, index, vars, iteration, status, duration, error };
}

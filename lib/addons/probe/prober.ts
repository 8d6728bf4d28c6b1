import { callingIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { perRun } from '../../context/run.js';
import { settings } from '../../context/settings.js';
import { existingDeclarations } from '../../mocks/counting/declarations.js';
import type { Scope } from '../../mocks/counting/scope.js';
import type { Block } from '../../model/events.js';
import type { BlockModel } from '../../model/feature-model.js';
import { BlockActivity, earlyLabel } from '../../runner/blocks/block.js';
import { perform } from '../../runner/blocks/perform.js';
import { failureOf } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import type { Plan } from '../../runner/iteration/plan.js';
import { sourceOf } from '../../support/function-source.js';
import { safeGet } from '../../support/objects.js';
import { awaitPromise, drive, type Routine } from '../../support/routine.js';
import { type Finding, probe, type Target, targetsIn, withListener } from './probe.js';

/** What is known of one `when` so far. `'idle'` is final only once every row has passed. */
interface Case {
  readonly target: Target;
  finding: Finding;
  isSettled: boolean;
}

export type Tally = Record<Finding | 'undecided', number>;

const untold = perRun((): Case[] => []);

/** The counts since they were last taken. */
export function takeTally(): Tally {
  const tally = { noticed: 0, 'using the result': 0, idle: 0, undecided: 0, 'not probed': 0 };
  for (const { finding, isSettled } of untold().splice(0))
    tally[finding === 'idle' && !isSettled ? 'undecided' : finding]++;
  return tally;
}

/** Probes the iterations of one feature as they pass. */
export class Prober {
  /** The feature's own, with a listener for what each `when` is asked to call. */
  readonly plan: Plan;
  readonly #rowCount: () => number;
  readonly #passed = new Set<number>();
  /** The `when`s of the running iteration, by index, whose interactions only forbid. */
  readonly #forbidding = new Set<number>();
  #cases: Case[] | undefined;

  constructor(plan: Plan, rowCount: () => number) {
    const blockEntered = ({ keyword, index }: Block): void => {
      const run = keyword === 'when' && callingIteration();
      const scope = run ? existingDeclarations(run)?.whenScope : undefined;
      if (scope && onlyForbids(scope)) this.#forbidding.add(index);
    };
    this.plan = { ...plan, listeners: () => withListener(plan.listeners(), { blockEntered }) };
    this.#rowCount = rowCount;
  }

  readonly perform: typeof perform = (run, conclude, resume) => {
    this.#forbidding.clear();
    perform(run, conclude, (failed, error) =>
      failed ? resume(failed, error) : drive(this.#follow(run), awaitPromise, resume),
    );
  };

  *#follow(run: IterationRun): Routine {
    if (!this.#cases) {
      const isExempt = run.stepwise !== undefined || [...settings.allow, ...run.allowed].includes('idle-when');
      this.#cases = targetsIn(this.plan.feature).map((target) => ({
        target,
        finding: 'not probed',
        isSettled: isExempt || target.parts.every(({ body }) => !body),
      }));
      untold().push(...this.#cases);
    }
    if (run.outcome.stopped || run.isKnownToFail) return;

    this.#passed.add(run.attempt.row.index);
    for (const one of this.#cases.filter(({ isSettled }) => !isSettled)) {
      if (!this.#isNegative(one.target)) {
        one.finding = yield* probe(run, one.target);
        one.isSettled = one.finding !== 'idle';
      }
      if (one.isSettled || this.#passed.size < this.#rowCount()) continue;
      one.isSettled = true;
      if (one.finding === 'idle') doubt(run, one.target);
    }
  }

  /** Such checks say that nothing happens, and so pass with no `when` by design. */
  #isNegative({ parts, checks }: Target): boolean {
    return checks.every(({ clause }) => {
      if (clause?.type === 'changes') return Number(safeGet(clause.how, 'by')) === 0;
      return clause?.type === 'interactions'
        ? this.#forbidding.has(parts[0]?.index ?? -1)
        : clause?.type === 'notThrown';
    });
  }
}

/** Asked before the `when` has run. */
function onlyForbids({ interactions, verifiers, strictness }: Scope): boolean {
  if (interactions.some(({ isShort }) => isShort) || verifiers.some((one) => !one.isMet())) return false;
  return strictness.length + verifiers.length > 0 || interactions.some(({ count }) => count && count.max < Infinity);
}

/** Under strict it fails `run`, which has ended, but whose test has not. */
function doubt(run: IterationRun, { parts, checks }: Target): void {
  const when = parts[0] as BlockModel;
  const readsResult = checks.some(({ body }) => body && /\bresult\b/.test(sourceOf(body)));
  const { info, where } = run.attempt.plan.feature;
  const label = typeof when.label === 'string' && when.label ? ` "${when.label}"` : '';
  const message = (): string =>
    `In "${info.name}", the checks after the when${label} also pass without it${where ? ', for every row' : ''}${readsResult ? ', and so with a result of undefined' : ''}. Check what the when ` +
    "changes. If the checks need no when, write an expect. If nothing is meant to change, add .allow('idle-when').";
  const fail = (error: unknown): void =>
    run.outcome.failedWith([failureOf(error, new BlockActivity(when, earlyLabel(run, when)))]);
  raiseDoubt(
    { name: 'idle-when', variant: info.name, site: when.site, message },
    { allowed: run.allowed, site: when.site, iteration: run.iteration, fail },
  );
}

import { factsOf } from '../../conditions/source/facts.js';
import { callingIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { settings } from '../../context/settings.js';
import type { CompiledFeature } from '../../mocha/add-on.js';
import type { Scope } from '../../mocks/counting/scope.js';
import { existingDeclarations } from '../../mocks/iteration/declarations.js';
import type { Listener } from '../../model/events.js';
import type { BlockModel } from '../../model/feature-model.js';
import { BlockActivity, earlyLabel } from '../../runner/blocks/block.js';
import { failureOf } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import type { FeatureHooks } from '../../runner/rows/feature-hooks.js';
import { safeGet } from '../../support/objects.js';
import type { Routine } from '../../support/routine.js';
import { type Finding, runProbe, type Target, targetsIn } from './run-probe.js';

/** A `when` is `'undecided'` if it was idle for the rows that ran, but some rows did not run. */
export type Tallied = Finding | 'undecided';

/** The result for one `when`. It is plain data, as a worker sends it to the main process. */
export interface WhenResult {
  readonly finding: Tallied;
  /** The place of the `when`, with its feature and its label. */
  readonly name: string;
  /** This is set only if the probe could not judge the `when`. */
  readonly whyUnjudged: string | undefined;
}

/** Each completes the sentence "Not judged, as …". */
const REASONS = {
  allowed: 'idle-when is allowed',
  stepwise: 'the feature is stepwise',
  noBody: 'the when has no code',
  knownBug: 'the test is a known bug',
  noPassingRow: 'no row passed',
  negativeChecks: 'the checks only say that nothing happens',
  stoppedEarly: 'the second run stopped before the checks',
  missingRows: 'the checks passed without the when, but some rows did not run or pass',
};

/** What is known of one `when` so far. */
interface WhenState {
  readonly target: Target;
  finding: Finding;
  /** It applies for as long as the finding is `'not probed'`. */
  whyNotProbed: string;
  /** Whether no further probe is needed. The finding `'idle'` is settled only once every row has passed. */
  isSettled: boolean;
}

/** Probes the iterations of one feature as they pass. */
export class FeatureProbes implements FeatureHooks {
  readonly #feature: CompiledFeature;
  readonly #passedRows = new Set<number>();
  /** The block index of each `when` whose interactions only forbid calls. It is cleared for each attempt. */
  readonly #forbiddingWhens = new Set<number>();
  #whens: WhenState[] | undefined;

  constructor(feature: CompiledFeature) {
    this.#feature = feature;
  }

  /** The interactions of a `when` can be seen only while it runs. */
  readonly listener: Listener = {
    blockEntered: ({ keyword, index }) => {
      if (keyword !== 'when') return;
      const run = callingIteration();
      const scope = run && existingDeclarations(run)?.whenScope;
      if (scope && onlyForbids(scope)) this.#forbiddingWhens.add(index);
    },
  };

  *aroundAttempt(run: IterationRun, proceed: (run: IterationRun) => Routine): Routine {
    this.#forbiddingWhens.clear();
    yield* proceed(run);
    this.#whens ??= this.#initialStates(run);
    if (run.outcome.stopped || run.isKnownToFail) return;

    this.#passedRows.add(run.attempt.row.index);
    const isLastRow = this.#passedRows.size >= this.#feature.rowCount;
    for (const when of this.#whens.filter(({ isSettled }) => !isSettled)) {
      if (this.#hasOnlyNegativeChecks(when.target)) {
        when.whyNotProbed = REASONS.negativeChecks;
      } else {
        when.finding = yield* runProbe(run, when.target, proceed);
        if (when.finding === 'not probed') when.whyNotProbed = REASONS.stoppedEarly;
        // One row that needs the `when` is enough.
        if (when.finding !== 'idle') when.isSettled = true;
      }
      const wasIdleInEveryRow = isLastRow && when.finding === 'idle';
      if (wasIdleInEveryRow) doubtIdleWhen(run, when.target);
      if (isLastRow) when.isSettled = true;
    }
  }

  results(): WhenResult[] {
    const whens = this.#whens ?? [];
    return whens.map(({ target, finding, isSettled, whyNotProbed }) => {
      const when = target.parts[0] as BlockModel;
      const name = `${String(when.site)}: the when${quotedLabel(when)} of "${this.#feature.model.info.name}"`;
      if (finding === 'idle' && !isSettled) return { finding: 'undecided', name, whyUnjudged: REASONS.missingRows };
      return { finding, name, whyUnjudged: finding === 'not probed' ? whyNotProbed : undefined };
    });
  }

  /** A `when` that is not to be probed starts out as settled. */
  #initialStates(run: IterationRun): WhenState[] {
    return targetsIn(this.#feature.model).map((target) => {
      const exemption = whyExempt(run, target);
      const whyNotProbed = exemption ?? (run.isKnownToFail ? REASONS.knownBug : REASONS.noPassingRow);
      return { target, finding: 'not probed', whyNotProbed, isSettled: exemption !== undefined };
    });
  }

  /**
   * A negative check says that nothing happens, as `notThrown()` does. Such a check is meant to pass without the
   * `when`, so a probe would prove nothing.
   */
  #hasOnlyNegativeChecks({ parts, checks }: Target): boolean {
    return checks.every(({ clause }) => {
      if (clause?.type === 'changes') return Number(safeGet(clause.how, 'by')) === 0;
      if (clause?.type === 'interactions') return this.#forbiddingWhens.has(parts[0]?.index ?? -1);
      return clause?.type === 'notThrown';
    });
  }
}

function whyExempt(run: IterationRun, { parts }: Target): string | undefined {
  if (settings.allow.includes('idle-when') || run.allowed.includes('idle-when')) return REASONS.allowed;
  if (run.stepwise !== undefined) return REASONS.stepwise;
  return parts.every(({ body }) => !body) ? REASONS.noBody : undefined;
}

/** The label with a space before it, or nothing. */
function quotedLabel({ label }: BlockModel): string {
  return typeof label === 'string' && label ? ` "${label}"` : '';
}

/** Whether the interactions forbid some call, and demand none. It must be called before the `when` has made any call. */
function onlyForbids({ interactions, sandboxExpectations, noOtherCallsRules }: Scope): boolean {
  // No call has been made yet, so whatever is not met demands a call.
  const demandsCall =
    interactions.some(({ hasTooFewCalls }) => hasTooFewCalls) ||
    sandboxExpectations.some((expectation) => !expectation.isMet());
  const hasUpperLimit = interactions.some(({ count }) => count && count.max < Infinity);
  const forbidsCall = hasUpperLimit || noOtherCallsRules.length > 0 || sandboxExpectations.length > 0;
  return forbidsCall && !demandsCall;
}

/**
 * Under `strict`, the doubt must fail the test. But the iteration has ended, so `run.fail()` would report a late
 * failure. So the doubt gets a `fail` that adds to the outcome directly.
 */
function doubtIdleWhen(run: IterationRun, { parts, checks }: Target): void {
  const when = parts[0] as BlockModel;
  const { info, where } = run.attempt.plan.feature;
  const readsResult = checks.some(({ body }) => body && factsOf(body).mentionsResult);
  const label = quotedLabel(when);
  const forRows = where ? ', for every row' : '';
  const withResult = readsResult ? ', and so with a result of undefined' : '';
  const message = (): string =>
    `In "${info.name}", the checks after the when${label} also pass without it${forRows}${withResult}. Check what the when ` +
    "changes. If the checks need no when, write an expect. If nothing is meant to change, add .allow('idle-when').";
  const fail = (error: unknown): void => {
    const activity = new BlockActivity(when, earlyLabel(run, when));
    run.outcome.addFailures([failureOf(error, activity)]);
  };
  raiseDoubt(
    { name: 'idle-when', variant: info.name, site: when.site, message },
    { allowed: run.allowed, site: when.site, iteration: run.iteration, fail },
  );
}

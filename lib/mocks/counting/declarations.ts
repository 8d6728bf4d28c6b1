import { liveIteration, recordMisuse, type RunningIteration } from '../../context/current.js';
import { isCondition } from '../../model/grammar.js';
import { getOrCreate } from '../../support/collections.js';
import { CallLog } from '../declaring/call-log.js';
import { ONCE } from '../declaring/count.js';
import type { Call, DoubleState, Member } from '../declaring/double-state.js';
import type { Origin } from '../declaring/interaction.js';
import { Scope } from './scope.js';

/** A place that is open for declarations. */
export interface DeclaringPlace {
  readonly scope: Scope;
  readonly origin: Origin;
}

/** All that one iteration has declared. It exists only if the iteration uses interactions. */
export class Declarations {
  readonly iterationScope: Scope;
  whenScope: Scope | undefined;
  /** That of the last `when`, from its end to the start of the next. */
  endedScope: Scope | undefined;
  /** When the code of that `when` ended, on the steady clock. */
  whenEndedAt = 0;
  /** Set while an `interactions(...)` callback runs. */
  clause: DeclaringPlace | undefined;
  /** Declarations that were begun and not finished, such as `on(mailer).send`, with how to say so. */
  readonly unfinished = new Set<() => string>();
  /** Calls on mocks that got no answer, though a declaration with one came close. */
  readonly unanswered = new CallLog();
  /** The last call on a mock, if it got no answer. */
  lastUnanswered: Call | undefined;
  /** The last member of a mock that was read, and was not there. */
  absent: { readonly key: string; readonly advice: () => string } | undefined;
  /** The iteration's spies that may have methods which they cannot see. */
  readonly blindSpies: DoubleState[] = [];

  readonly #run: RunningIteration;

  constructor(run: RunningIteration) {
    this.#run = run;
    this.iterationScope = new Scope(run);
  }

  mentions(member: Member): boolean {
    return [this.whenScope, this.iterationScope].some(
      (scope) =>
        scope?.interactions.some(({ pattern }) => pattern.double.covers(member)) ||
        scope?.strictness.some(({ doubles }) => doubles.some((double) => double.covers(member))),
    );
  }

  openClause(group: number, place: () => string, within: number | undefined): DeclaringPlace {
    const scope = (this.whenScope ??= new Scope(this.#run));
    const countRefusal = (): string | undefined =>
      this.whenScope === scope ? undefined : 'Its when has ended. Give the count inside interactions(...).';
    return (this.clause = { scope, origin: { place, group, defaultCount: ONCE, within, countRefusal } });
  }
}

const open = new WeakMap<RunningIteration, Declarations>();
/** They last only while some code that their iteration started could still call a double. */
const closed = new WeakMap<RunningIteration, Declarations>();

export function existingDeclarations(run: RunningIteration): Declarations | undefined {
  return open.get(run);
}

export function declarationsOf(run: RunningIteration): Declarations {
  return getOrCreate(open, run, () => new Declarations(run));
}

export function closedDeclarations(run: RunningIteration): Declarations | undefined {
  return closed.get(run);
}

export function closeDeclarations(run: RunningIteration): void {
  const declarations = open.get(run);
  if (!declarations) return;
  declarations.iterationScope.close();
  open.delete(run);
  closed.set(run, declarations);
}

/** Where a declaration made now belongs; `undefined` outside an iteration. `what` names the caller in errors. */
export function currentPlace(what: string, double?: DoubleState): DeclaringPlace | undefined {
  const run = liveIteration(what);
  if (!run) return undefined;
  const declarations = declarationsOf(run);
  if (declarations.clause) return declarations.clause;
  const isForAnswers = isCondition(run.phase);
  if (isForAnswers && !double?.isFromConditionOf(run)) {
    throw recordMisuse(
      `${what} in a plain ${run.phase} body comes too late to see any call. ` +
        'Wrap it in interactions(...): .then(interactions(({ mailer }) => { on(mailer).send(_); })).',
    );
  }
  const countRefusal = (): string | undefined =>
    run.phase === 'cleanup' || isCondition(run.phase)
      ? `A count given in ${run.phase} comes too late. Give it in given, or in interactions(...).`
      : undefined;
  return {
    scope: declarations.iterationScope,
    origin: { place: run.place(), group: 0, defaultCount: undefined, isForAnswers, countRefusal },
  };
}

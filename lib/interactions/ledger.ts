import { isCondition } from '../model/grammar.js';
import { liveRun, refuse, type Running } from '../model/running.js';
import { shared } from '../support/shared.js';
import type { DoubleState } from './call.js';
import { ONCE } from './count.js';
import type { Origin } from './interaction.js';
import { Scope } from './scope.js';

/** A place that is open for declarations. */
export interface Opening {
  readonly scope: Scope;
  readonly origin: Origin;
}

/** All that one iteration has declared. It exists only if the iteration uses interactions. */
export class Ledger {
  readonly iterationScope: Scope;
  whenScope: Scope | undefined;
  /** That of the last `when`, from its end to the start of the next. */
  endedScope: Scope | undefined;
  /** When the code of that `when` ended, on the steady clock. */
  whenEndedAt = 0;
  /** Set while an `interactions(...)` callback runs. */
  clause: Opening | undefined;
  /** Declarations that were begun and not finished, such as `on(mailer).send`, with how to say so. */
  readonly unfinished = new Set<() => string>();

  readonly #run: Running;

  constructor(run: Running) {
    this.#run = run;
    this.iterationScope = new Scope(run);
  }

  mentions(double: DoubleState): boolean {
    return [this.whenScope, this.iterationScope].some(
      (scope) =>
        scope?.interactions.some(({ pattern }) => pattern.double === double) ||
        scope?.strictness.some(({ doubles }) => doubles.includes(double)),
    );
  }

  openClause(group: number, place: () => string, within: number | undefined): Opening {
    const scope = (this.whenScope ??= new Scope(this.#run));
    const countRefusal = (): string | undefined =>
      this.whenScope === scope ? undefined : 'Its when has ended. Give the count inside interactions(...).';
    return (this.clause = { scope, origin: { place, group, defaultCount: ONCE, within, countRefusal } });
  }
}

const ledgers = shared('ledgers', () => new WeakMap<Running, Ledger>());
/** They last only while some code that their iteration started could still call a double. */
const closedLedgers = shared('closedLedgers', () => new WeakMap<Running, Ledger>());

export function existingLedger(run: Running): Ledger | undefined {
  return ledgers.get(run);
}

export function ledgerOf(run: Running): Ledger {
  let ledger = ledgers.get(run);
  if (!ledger) ledgers.set(run, (ledger = new Ledger(run)));
  return ledger;
}

export function closedLedger(run: Running): Ledger | undefined {
  return closedLedgers.get(run);
}

export function closeLedger(run: Running): void {
  const ledger = ledgers.get(run);
  if (!ledger) return;
  ledger.iterationScope.close();
  ledgers.delete(run);
  closedLedgers.set(run, ledger);
}

/** Where a declaration made now belongs; `undefined` outside an iteration. `what` names the caller in errors. */
export function currentOpening(what: string): Opening | undefined {
  const run = liveRun(what);
  if (!run) return undefined;
  const ledger = ledgerOf(run);
  if (ledger.clause) return ledger.clause;
  if (isCondition(run.phase)) {
    throw refuse(
      `${what} in a plain ${run.phase} body comes too late to see any call. ` +
        'Wrap it in interactions(...): .then(interactions(({ mailer }) => { on(mailer).send(_); })).',
    );
  }
  const countRefusal = (): string | undefined =>
    run.phase === 'cleanup' || isCondition(run.phase)
      ? `A count given in ${run.phase} comes too late. Give it in given, or in interactions(...).`
      : undefined;
  return {
    scope: ledger.iterationScope,
    origin: { place: run.place(), group: 0, defaultCount: undefined, countRefusal },
  };
}

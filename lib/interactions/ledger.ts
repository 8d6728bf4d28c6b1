import { isCondition } from '../model/grammar.js';
import { activeRun, callingRun, refuse, type Running } from '../model/running.js';
import { shared } from '../support/shared.js';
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
  readonly iterationScope = new Scope();
  whenScope: Scope | undefined;
  /** Set while an `interactions(...)` callback runs. */
  clause: Opening | undefined;
  /** Declarations that were begun and not finished, such as `on(mailer).send`, with how to say so. */
  readonly unfinished = new Set<() => string>();

  openClause(group: number, place: () => string): Opening {
    const scope = (this.whenScope ??= new Scope());
    const countRefusal = (): string | undefined =>
      this.whenScope === scope ? undefined : 'Its when has ended. Give the count inside interactions(...).';
    return (this.clause = { scope, origin: { place, group, defaultCount: ONCE, countRefusal } });
  }
}

const ledgers = shared('ledgers', () => new WeakMap<Running, Ledger>());

export function existingLedger(run: Running): Ledger | undefined {
  return ledgers.get(run);
}

export function ledgerOf(run: Running): Ledger {
  let ledger = ledgers.get(run);
  if (!ledger) ledgers.set(run, (ledger = new Ledger()));
  return ledger;
}

export function dropLedger(run: Running): void {
  ledgers.get(run)?.iterationScope.close();
  ledgers.delete(run);
}

/** Where a declaration made now belongs; `undefined` outside an iteration. `what` names the caller in errors. */
export function currentOpening(what: string): Opening | undefined {
  const run = callingRun();
  // Mocha itself goes on in an ended iteration's context if a plain test calls done() from there.
  if (!run || (run.ended && !activeRun())) return undefined;
  if (run.ended)
    throw refuse(`${what} was called by code that outlived its iteration, "${run.iteration.name}". Await that code.`);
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

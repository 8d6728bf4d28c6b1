import type { RunningIteration } from '../../context/current.js';
import { now, sleep } from '../../support/clock.js';
import type { Routine } from '../../support/routine.js';
import type { Origin } from '../declaring/interaction.js';
import { existingDeclarations } from './declarations.js';
import type { Scope } from './scope.js';

/** sinon's own expectations give no sign when they are met, so the counts are polled. */
const POLL = 2;

/** Keeps the `when` open, on the real clock, for as long as the `within` of its clauses asks. */
export function* awaitLateCalls(run: RunningIteration): Routine {
  const declarations = existingDeclarations(run);
  const scope = declarations?.whenScope;
  if (!declarations || !scope) return;
  const start = (declarations.whenEndedAt = now());
  while (!run.failed && needsTime(scope, now() - start)) yield sleep(POLL);
}

function needsTime({ interactions, strictness, verifiers }: Scope, elapsed: number): boolean {
  const short = [...interactions.filter(({ isShort }) => isShort), ...verifiers.filter((one) => !one.isMet())];
  const bans = [
    ...interactions.filter(({ count }) => count?.max === 0),
    ...verifiers.filter((one) => one.forbids()),
    ...strictness,
  ];
  const hasTime = ({ origin }: { readonly origin: Origin }): boolean => elapsed < (origin.within ?? 0);
  const isOverdue = short.some((one) => one.origin.within && !hasTime(one));
  return !isOverdue && [...short, ...bans].some(hasTime);
}

// Calls that cannot reach the dispatcher, and that would otherwise get past noOtherCalls() or onAnyCall() in silence.

import { activeIteration, isQuiet } from '../../context/current.js';
import { raise } from '../../context/doubts.js';
import { describeMember, type DoubleState, type Member, SELF } from '../declaring/double-state.js';
import { declarationsOf, existingDeclarations } from './declarations.js';
import type { Blanket } from './scope.js';

/** For a rule over these doubles, or over all if none is named: watches what can be, and doubts the rest. */
export function prepareBlanket({ name, site }: Blanket, named: readonly DoubleState[]): void {
  for (const double of named) double.watchAll();
  const run = activeIteration();
  const isCovered = (double: DoubleState): boolean =>
    named.length === 0 || named.some((whole) => whole.covers({ double, member: SELF }));
  const blind =
    named.find(({ blindSpot }) => blindSpot) ?? (run && existingDeclarations(run)?.blindSpies.find(isCovered));
  if (!blind) return;
  const message = (): string =>
    `${name} may miss calls on ${blind.name}, as ${blind.blindSpot}. Use a mock. To keep the spy, declare each method ` +
    `that matters, as in on(${blind.name}).method(anyArgs).never(), and leave it out of ${name}.`;
  raise({ kind: 'unseen methods', site, message });
}

function blanketOver(member: Member): Blanket | undefined {
  const run = activeIteration();
  const { whenScope, iterationScope, clause } = (run && existingDeclarations(run)) ?? {};
  if (!run || run.failed || clause || isQuiet()) return undefined;
  return whenScope?.blanketOver(member) ?? iterationScope?.blanketOver(member);
}

/** A getter of a spy has given a function that is not watched. */
export function noteSuppliedMethod(supplied: Member): void {
  const blanket = blanketOver(supplied);
  if (!blanket) return;
  const { double, member } = supplied;
  const message = (): string =>
    `${blanket.name} cannot see the calls of ${describeMember(double, member)}, which a getter supplies. Declare it: ` +
    `on(${double.name}).${String(member)}(anyArgs), with .never() to forbid it or .anyTimes() to allow it.`;
  raise({ kind: 'unseen methods', site: blanket.site, message });
}

/** The subject has read a member of a mock that is not there yet, or else `key` of a member that is no nested double yet. */
export function noteAbsent(absent: Member, key?: string): void {
  const run = activeIteration();
  if (!run || isQuiet()) return;
  const { double, member } = absent;
  const path = key === undefined ? String(member) : `${String(member)}.${key}`;
  const advice = (): string =>
    `${double.name}.${path} was read, and is undefined, as nothing declares it. Declare a call of it or through it in ` +
    `given, as in on(${double.name}).${path}${key === undefined ? '.method' : ''}(anyArgs), or give it as data.`;
  declarationsOf(run).absent = { key: key ?? String(member), advice };
  // A class's fields are read all the time, and are no calls.
  const blanket = key === undefined ? undefined : blanketOver(absent);
  const message = (): string => `${blanket?.name} may have missed a call. ${advice()}`;
  if (blanket) raise({ kind: 'unseen methods', site: blanket.site, message });
}

// Calls that cannot reach the dispatcher, and that would otherwise get past noOtherCalls() or onAnyCall() in silence.

import { activeIteration, areCallsUncounted } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { isPlainObject } from '../../support/type-guards.js';
import { doubles, isDouble } from '../../values/describing/doubles.js';
import { recordCall } from '../declaring/call.js';
import { type Call, describeMember, type DoubleState, type Member, SELF } from '../declaring/double-state.js';
import { declarationsOf, existingDeclarations } from './declarations.js';
import type { Blanket, Scope } from './scope.js';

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
  raiseDoubt({ name: 'unseen-methods', site, message });
}

function blanketOver(member: Member): Blanket | undefined {
  const run = activeIteration();
  const { whenScope, iterationScope, clause } = (run && existingDeclarations(run)) ?? {};
  if (!run || run.failed || clause || areCallsUncounted()) return undefined;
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
  raiseDoubt({ name: 'unseen-methods', site: blanket.site, message });
}

/** The subject has read a member of a mock that is not there yet, or else `key` of a member that is no nested double yet. */
export function noteAbsent(absent: Member, key?: string): void {
  const run = activeIteration();
  if (!run || areCallsUncounted()) return;
  const { double, member } = absent;
  const path = key === undefined ? String(member) : `${String(member)}.${key}`;
  const advice = (): string =>
    `${double.name}.${path} was read, and is undefined, as nothing declares it. Declare a call of it or through it in ` +
    `given, as in on(${double.name}).${path}${key === undefined ? '.method' : ''}(anyArgs), or give it as data.`;
  declarationsOf(run).absent = { key: key ?? String(member), advice };
  // A class's fields are read all the time, and are no calls.
  const blanket = key === undefined ? undefined : blanketOver(absent);
  const message = (): string => `${blanket?.name} may have missed a call. ${advice()}`;
  if (blanket) raiseDoubt({ name: 'unseen-member', site: blanket.site, message });
}

/** `on(db).collection.findOne(_).never()` watches nothing if the subject calls `db.collection()` and goes on from its answer. */
export function doubtBansThrough(scope: Scope | undefined, call: Call): void {
  const nested = call.access === 'call' && call.double.partAt(call.member);
  const ban =
    nested &&
    scope?.interactions.find(
      ({ pattern, count }) => count?.max === 0 && nested.covers({ double: pattern.double, member: SELF }),
    );
  if (!ban) return;
  const message = (): string =>
    `The ban on ${ban.pattern.toString()} cannot see what ${recordCall(call)()} gives. Give that a mock of its own, with ` +
    `on(${call.double.name}).${String(call.member)}(anyArgs).returns(inner), and declare the ban on inner.`;
  raiseDoubt({ name: 'ban-through-method', site: ban.site, message });
}

/** For a call that matched nothing: `noOtherCalls(app)` does not cover a double that is only part of `app`'s data. */
export function doubtCallInData(scope: Scope | undefined, call: Call): void {
  for (const { doubles: named, site } of scope?.strictness ?? []) {
    const holder = named.find(({ kind, self }) => kind === 'mock' && holds(self, call, new Set()));
    const message = (): string =>
      `noOtherCalls(${holder?.name}) let ${recordCall(call)()} pass, as that double is only in its data. Name it too: ` +
      `noOtherCalls(${holder?.name}, ${call.double.name}). If the call is allowed, declare it with .anyTimes().`;
    if (holder) raiseDoubt({ name: 'double-in-data', site, message });
  }
}

function holds(data: unknown, call: Call, seen: Set<unknown>): boolean {
  if (!(isDouble(data) || isPlainObject(data) || Array.isArray(data)) || seen.has(data)) return false;
  if (seen.add(data).size > 1 && (doubles.get(data as object) as DoubleState | undefined)?.covers(call)) return true;
  return Object.keys(data as object).some((key) =>
    holds(Object.getOwnPropertyDescriptor(data, key)?.value, call, seen),
  );
}

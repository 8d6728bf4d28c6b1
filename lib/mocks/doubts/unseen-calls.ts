// The doubts about calls that a rule seems to cover, but cannot see. Such calls would otherwise get past the rule in silence.

import { activeIteration, areCallsUncounted, type CountedTest } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import type { Site } from '../../support/site.js';
import { isPlainObject } from '../../support/type-guards.js';
import { doubles, isDouble } from '../../values/describing/doubles.js';
import type { Scope } from '../counting/scope.js';
import { describeCall } from '../declaring/call-text.js';
import { type Call, describeMember, type DoubleState, type Member, SELF } from '../declaring/double-state.js';
import { type Declarations, existingDeclarations } from '../iteration/declarations.js';
import { adviceForAbsentNestedMember } from '../iteration/failure-hints.js';
import { runningAttempt } from '../plain-tests/attempt.js';

/** A rule over all the methods of a double. */
interface CatchAllRule {
  readonly name: 'noOtherCalls()' | 'onAnyCall()';
  readonly site: Site;
}

/** Called as the rule is declared. `namedDoubles` is empty for a `noOtherCalls()` that covers every double. */
export function doubtBlindSpies(rule: CatchAllRule, namedDoubles: readonly DoubleState[]): void {
  const spy = findBlindSpy(namedDoubles);
  if (!spy) return;
  const message = (): string =>
    `${rule.name} may miss calls on ${spy.name}, as ${spy.blindSpot}. Use a mock. To keep the spy, declare each method ` +
    `that matters, as in on(${spy.name}).method(anyArgs).never(), and leave it out of ${rule.name}.`;
  raiseDoubt({ name: 'unseen-methods', site: rule.site, message });
}

/** Finds a spy that the rule covers, and that has a `blindSpot`, so that some calls on the spy may go unseen. */
function findBlindSpy(namedDoubles: readonly DoubleState[]): DoubleState | undefined {
  const namedSpy = namedDoubles.find((double) => double.blindSpot);
  if (namedSpy) return namedSpy;

  const blindSpies = activeDeclarations()?.blindSpies;
  const coversAll = namedDoubles.length === 0;
  return blindSpies?.find((spy) => coversAll || namedDoubles.some((named) => coversDouble(named, spy)));
}

/** Called when a getter of a spy has returned a function, because the spy does not see the calls of that function. */
export function doubtMethodFromGetter(getter: Member): void {
  const rule = findActiveCatchAllRule(getter);
  if (!rule) return;
  const { double, member } = getter;
  const message = (): string =>
    `${rule.name} cannot see the calls of ${describeMember(double, member)}, which a getter supplies. Declare it: ` +
    `on(${double.name}).${String(member)}(anyArgs), with .never() to forbid it or .anyTimes() to allow it.`;
  raiseDoubt({ name: 'unseen-methods', site: rule.site, message });
}

/** Called when the subject has read `db.orders.find`, but `db.orders` is no nested double yet. `outer` is `db.orders`. */
export function doubtAbsentNestedMember(outer: Member, key: string): void {
  const rule = findActiveCatchAllRule(outer);
  if (!rule) return;
  const message = (): string => `${rule.name} may have missed a call. ${adviceForAbsentNestedMember(outer, key)}`;
  raiseDoubt({ name: 'unseen-member', site: rule.site, message });
}

/** Returns the rule that covers the member, but only at a time when calls are counted and the iteration may still pass. */
function findActiveCatchAllRule(member: Member): CatchAllRule | undefined {
  const declarations = activeDeclarations();
  if (!declarations || declarations.run.failed || areCallsUncounted()) return undefined;
  // While an `interactions(...)` callback runs, no call is counted.
  if (declarations.openClause) return undefined;

  for (const scope of declarations.openScopes) {
    const noOtherCalls = scope.findNoOtherCallsRule(member);
    if (noOtherCalls) return { name: 'noOtherCalls()', site: noOtherCalls.site };
    const anyCall = scope.interactions.find(({ pattern }) => pattern.isForAnyMethod && pattern.double.covers(member));
    if (anyCall) return { name: 'onAnyCall()', site: anyCall.site };
  }
  return undefined;
}

/**
 * Called when a call was answered with an object. `on(db).collection.findOne(_).never()` watches nothing if the subject calls
 * `db.collection('users').findOne(1)`, because that `findOne` is on the answer, and not on the nested double `db.collection`.
 */
export function doubtBansThroughMethod(call: Call, declarations: Declarations<CountedTest>): void {
  if (call.access !== 'call') return;
  const nested = call.double.nestedAt(call.member);
  if (!nested) return;

  for (const scope of declarations.openScopes) {
    const ban = scope.interactions.find(({ isBan, pattern }) => isBan && coversDouble(nested, pattern.double));
    if (!ban) continue;
    const message = (): string =>
      `The ban on ${ban.pattern.toString()} cannot see what ${describeCall(call)} gives. Give that a mock of its own, with ` +
      `on(${call.double.name}).${String(call.member)}(anyArgs).returns(inner), and declare the ban on inner.`;
    raiseDoubt({ name: 'ban-through-method', site: ban.site, message });
  }
}

/** Called for a call that matched nothing. With `app = mock('app', { mailer })`, `noOtherCalls(app)` does not cover `mailer`. */
export function doubtCallOnDoubleInData(call: Call, scope: Scope): void {
  for (const rule of scope.noOtherCallsRules) {
    const holder = rule.doubles.find((double) => double.kind === 'mock' && hasInData(double.self, call));
    if (!holder) continue;
    const message = (): string =>
      `noOtherCalls(${holder.name}) let ${describeCall(call)} pass, as that double is only in its data. Name it too: ` +
      `noOtherCalls(${holder.name}, ${call.double.name}). If the call is allowed, declare it with .anyTimes().`;
    raiseDoubt({ name: 'double-in-data', site: rule.site, message });
  }
}

/** Whether the called double is somewhere in the mock's data. The search goes through doubles, plain objects and arrays. */
function hasInData(mock: object, call: Call): boolean {
  const visited = new Set<unknown>([mock]);

  const searchMembers = (holder: object): boolean =>
    // Reading the descriptors runs no getter.
    Object.keys(holder).some((key) => search(Object.getOwnPropertyDescriptor(holder, key)?.value));

  const search = (value: unknown): boolean => {
    const isSearchable = isDouble(value) || isPlainObject(value) || Array.isArray(value);
    if (!isSearchable || visited.has(value)) return false;
    visited.add(value);
    const double = doubles.get(value as object) as DoubleState | undefined;
    return double?.covers(call) === true || searchMembers(value as object);
  };

  return searchMembers(mock);
}

/** Whether `inner` is `outer`, or is nested in it at any depth. */
function coversDouble(outer: DoubleState, inner: DoubleState): boolean {
  return outer.covers({ double: inner, member: SELF });
}

/** The declarations of the running iteration, or of the running plain test if that has checks. */
function activeDeclarations(): Declarations<CountedTest> | undefined {
  const run = activeIteration();
  if (run) return existingDeclarations(run);
  const attempt = runningAttempt();
  return attempt?.hasChecks ? attempt.declarations : undefined;
}

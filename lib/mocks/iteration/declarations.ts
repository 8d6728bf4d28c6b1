// Keeps what each iteration has declared, and says which scope a new declaration belongs to.

import {
  type CountedTest,
  liveIteration,
  type Phase,
  recordMisuse,
  type RunningIteration,
} from '../../context/current.js';
import type { ClockWait } from '../../context/wait-clock.js';
import { isCondition } from '../../model/grammar.js';
import { getOrCreate } from '../../support/collections.js';
import type { OpenScopes } from '../counting/count-call.js';
import { Scope } from '../counting/scope.js';
import { findLastingStub, findStub } from '../counting/stubs.js';
import { CallLog } from '../declaring/call-log.js';
import type { Answerer, Call, DoubleState, Member } from '../declaring/double-state.js';
import type { Origin, Unfinished } from '../declaring/interaction.js';
import { recheckShadowCounts } from '../doubts/shadow-count.js';

/** Where new declarations go, and the origin that they get. */
export interface DeclaringPlace {
  readonly scope: Scope;
  readonly origin: Origin;
}

/** All that one iteration, or one attempt at a plain test, has declared. It gets this object only when it first needs one. */
export class Declarations<Run extends CountedTest = RunningIteration> implements OpenScopes {
  readonly run: Run;
  /** The interactions from `given`, `when` and `setup`, which last for the iteration. */
  readonly iterationScope = new Scope();
  /** The interactions from the `interactions(...)` clauses of the `when` that is running. */
  whenScope: Scope | undefined;
  /** The scope of the last `when`, from the end of that `when` to the start of the next. Late calls are compared with it. */
  endedWhenScope: Scope | undefined;
  /** It began when the code of the last `when` ended. It is set only for a `when` that has a `within`. */
  waitAfterWhen: ClockWait | undefined;
  /** This is set while an `interactions(...)` callback runs. */
  openClause: DeclaringPlace | undefined;
  readonly unfinished: Unfinished = new Set();
  /** The spies of this iteration that have a `blindSpot`, so that some calls on them may go unseen. */
  readonly blindSpies: DoubleState[] = [];

  // These three are evidence for the hints that are added to a failure.

  /** The calls on mocks that got no answer, though a declaration with an answer differs only in its arguments. */
  readonly unansweredCalls = new CallLog();
  /** The last call on a double, if it returned `undefined` for lack of an answer. */
  lastUnansweredCall: Call | undefined;
  /** The last member of a mock that was read, and did not exist. */
  lastAbsentMember: { readonly key: string; readonly advice: () => string } | undefined;

  constructor(run: Run) {
    this.run = run;
  }

  /** The scopes that are counting calls. If the `when` has a scope, that scope comes first. */
  get openScopes(): Scope[] {
    return this.whenScope ? [this.whenScope, this.iterationScope] : [this.iterationScope];
  }

  /** Whether an interaction or a `noOtherCalls()` is about the member's double. For `db.orders.find`, naming `db` is enough. */
  mentions(member: Member): boolean {
    return this.openScopes.some((scope) => {
      if (scope.interactions.some(({ pattern }) => pattern.double.covers(member))) return true;
      return scope.noOtherCallsRules.some(({ doubles }) => doubles.some((double) => double.covers(member)));
    });
  }

  /** A call or an event always counts. Reading or assigning a property counts only if `onGet()` or `onSet()` declared it. */
  isCountable(call: Call): boolean {
    if (call.access === 'call' || call.access === 'event') return true;
    const scopes = [this.whenScope ?? this.endedWhenScope, this.iterationScope];
    return scopes.some((scope) => scope?.interactions.some(({ pattern }) => pattern.isAbout(call)));
  }

  /** Finds an answer in the scope of the iteration, or else among the lasting stubs. The call is not counted. */
  findStub(call: Call): Answerer | undefined {
    return findStub(this.iterationScope.declared, call) ?? findLastingStub(call);
  }

  /** Sends further declarations to the scope of the `when`, and returns that scope. All clauses of one `when` share a scope. */
  beginClause(clause: Pick<Origin, 'describePlace' | 'thenIndex' | 'within'>): Scope {
    this.whenScope ??= new Scope();
    const scope = this.whenScope;
    const reasonToRefuseCount = (): string | undefined =>
      this.whenScope === scope ? undefined : 'Its when has ended. Give the count inside interactions(...).';
    const { describePlace, thenIndex, within } = clause;
    this.openClause = { scope, origin: { describePlace, thenIndex, within, isInClause: true, reasonToRefuseCount } };
    return scope;
  }

  closeScope(scope: Scope): void {
    scope.close();
    recheckShadowCounts(scope);
  }
}

const openByIteration = new WeakMap<RunningIteration, Declarations>();
/**
 * The declarations of ended iterations are kept, to judge late calls. The map is weak, so an entry lasts only while code that
 * the iteration started can still run.
 */
const closedByIteration = new WeakMap<RunningIteration, Declarations>();

export function existingDeclarations(run: RunningIteration): Declarations | undefined {
  return openByIteration.get(run);
}

export function getOrCreateDeclarations(run: RunningIteration): Declarations {
  return getOrCreate(openByIteration, run, () => new Declarations(run));
}

export function closedDeclarations(run: RunningIteration): Declarations | undefined {
  return closedByIteration.get(run);
}

export function closeDeclarations(run: RunningIteration): void {
  const declarations = openByIteration.get(run);
  if (!declarations) return;
  declarations.closeScope(declarations.iterationScope);
  openByIteration.delete(run);
  closedByIteration.set(run, declarations);
}

/**
 * Returns where a declaration that is made now belongs, or `undefined` outside an iteration. It throws if nothing can be declared
 * now. `callerName`, such as "on()", is for that error.
 */
export function currentPlace(callerName: string, double?: DoubleState): DeclaringPlace | undefined {
  const run = liveIteration(callerName);
  if (!run) return undefined;
  const { openClause, iterationScope } = getOrCreateDeclarations(run);
  if (openClause) return openClause;

  // A condition may make a double of its own and give it answers. Any other declaration there is a check that comes too late.
  const isInCondition = isCondition(run.phase);
  if (isInCondition && !double?.wasMadeInRunningCondition(run)) {
    throw recordMisuse(
      `${callerName} in a plain ${run.phase} body comes too late to see any call. ` +
        'Wrap it in interactions(...): .then(interactions(({ mailer }) => { on(mailer).send(_); })).',
    );
  }

  const origin: Origin = {
    describePlace: run.place(),
    thenIndex: 0,
    isInClause: false,
    needsAnswer: isInCondition,
    reasonToRefuseCount: () => reasonToRefuseCountIn(run.phase),
  };
  return { scope: iterationScope, origin };
}

function reasonToRefuseCountIn(phase: Phase): string | undefined {
  const isTooLate = phase === 'cleanup' || isCondition(phase);
  if (!isTooLate) return undefined;
  return `A count given in ${phase} comes too late. Give it in given, or in interactions(...).`;
}

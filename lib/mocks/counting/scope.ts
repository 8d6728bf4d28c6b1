import type { Doubt } from '../../model/doubt-names.js';
import { failedCheck } from '../../model/errors.js';
import type { Site } from '../../support/site.js';
import { paragraphs } from '../../support/words.js';
import { CallLog } from '../declaring/call-log.js';
import { describeCall, recordCall } from '../declaring/call-text.js';
import { DeclarationList } from '../declaring/declaration-list.js';
import type { Call, DoubleState, Member } from '../declaring/double-state.js';
import type { DeclaredInteraction, Origin } from '../declaring/interaction.js';
import { type Mismatch, WRONG_MEMBER_DISTANCE } from '../declaring/mismatch.js';
import {
  cameLateMessage,
  nearMissMessage,
  type TakenCall,
  tooFewMessage,
  tooManyMessage,
  unexpectedMessage,
  wrongOrderMessage,
} from './messages.js';
import { belongsToEarlierThen, type Choice, chooseTaker } from './rules.js';
import { Violations } from './violations.js';

/** A scope makes at most this many comparisons whose only purpose is a better message. A few near misses are enough. */
const MAX_COMPARISONS_FOR_MESSAGES = 50_000;

export interface NoOtherCallsRule {
  /** The doubles that were named. If there are none, the rule covers every double. */
  readonly doubles: readonly DoubleState[];
  readonly origin: Origin;
  readonly site: Site;
}

/** An expectation from `iteration.sandbox.mock(object).expects(…)`. sinon counts its calls, and the scope only verifies it. */
export interface SandboxExpectation {
  readonly origin: Origin;
  isMet(): boolean;
  isBan(): boolean;
  hasUpperLimit(): boolean;
  /** Returns the failure, if there is one. If the expectation belongs to a `when`, this also removes it from its method. */
  verify(): Error | undefined;
}

/** An interaction that a call does not match. */
export interface Miss {
  readonly interaction: DeclaredInteraction;
  readonly mismatch: Mismatch;
}

/** How a call compares with the interactions of one scope. */
interface Comparisons {
  readonly matches: DeclaredInteraction[];
  readonly misses: Miss[];
  /** The doubts that matchers had about the matches. They have not been raised. */
  readonly matcherDoubts: Doubt[];
}

/** The result of counting one call in one scope. */
export interface ScopeResult extends Comparisons, Choice {
  readonly scope: Scope;
  /** The error, if the call is one too many or comes in the wrong order. */
  readonly violation: Error | undefined;
}

/**
 * Interactions that are counted together, and checked at the same moment. Each `when` and each iteration can have one
 * scope.
 */
export class Scope {
  readonly declared = new DeclarationList<DeclaredInteraction>();
  /** This is the array inside `declared`, and not a copy. */
  readonly interactions = this.declared.all;
  /** The rules that `noOtherCalls()` declared. */
  readonly noOtherCallsRules: NoOtherCallsRule[] = [];
  readonly sandboxExpectations: SandboxExpectation[] = [];
  /** How many calls were not counted, because they came from code that an earlier iteration left running. */
  leftoverCalls = 0;
  readonly #violations = new Violations();
  /**
   * Shows how far the calls have got through the `then` blocks. If the second `then` has had calls and the third has not,
   * this is the first call that was counted for the second `then`.
   */
  #furthestCall: TakenCall | undefined;
  #unexpectedCalls: CallLog | undefined;
  /** The "Too few calls" error, for as long as a remark about a late call may be added to it. */
  #tooFewErrorToAmend: Error | undefined;
  #comparisonsForMessages = 0;
  /** Whether an error was thrown into the subject. A rejected event throws nothing. */
  #hadRejectedCall = false;

  /** The number of declarations of every kind. */
  get size(): number {
    return this.interactions.length + this.noOtherCallsRules.length + this.sandboxExpectations.length;
  }

  count(call: Call): ScopeResult {
    const candidates = this.declared.candidatesFor(call.args);
    const { matches, misses, matcherDoubts } = compareWithEach(candidates, call);
    const { taker, exceeded } = chooseTaker(matches, (match) => match.takenCalls.total);

    let violation: Error | undefined;
    if (taker) {
      taker.takenCalls.add(recordCall(call));
      violation = this.#checkOrder({ interaction: taker, text: recordCall(call) });
    } else if (exceeded) {
      exceeded.takenCalls.add(recordCall(call));
      violation = this.#reportTooMany({ interaction: exceeded, text: recordCall(call) }, matches);
    } else {
      for (const miss of this.#missesOutside(candidates, call)) misses.push(miss);
      logUnmatchedCall(call, misses);
    }
    if (violation && call.access !== 'event') this.#hadRejectedCall = true;
    return { scope: this, matches, misses, matcherDoubts, taker, exceeded, violation };
  }

  /** Whether it is too late for a call of this interaction, because a later `then` has had a call. */
  isOutOfOrder(interaction: DeclaredInteraction): boolean {
    return this.#furthestCall !== undefined && belongsToEarlierThen(interaction, this.#furthestCall.interaction);
  }

  findNoOtherCallsRule(member: Member): NoOtherCallsRule | undefined {
    if (member.double.isEventSource) return undefined;
    return this.noOtherCallsRules.find(({ doubles }) => {
      const coversEveryDouble = doubles.length === 0;
      return coversEveryDouble || doubles.some((double) => double.covers(member));
    });
  }

  /** For a call that matches nothing in any scope: returns the error, if a `noOtherCalls()` covers the call. */
  checkNoOtherCalls(call: Call, misses: readonly Miss[]): Error | undefined {
    const rule = this.findNoOtherCallsRule(call);
    if (!rule) return undefined;

    this.#hadRejectedCall = true;
    this.#unexpectedCalls ??= new CallLog();
    const calls = this.#unexpectedCalls;
    const nearest = nearestMissOfSameMember(misses);
    const explain = nearest && (() => nearMissMessage(nearest.interaction, nearest.mismatch));
    calls.add(recordCall(call), { distance: 0, explain });
    return this.#violations.errorFor('noOtherCalls', () => unexpectedMessage(calls, rule.origin.describePlace()));
  }

  /** Returns the failures for calls that did not come, which only the end of the scope can show. `adviceOnWait` is added if a `within` ran out. */
  checkTooFew(adviceOnWait?: string): Error[] {
    const unmet = this.interactions.filter((interaction) => interaction.hasTooFewCalls);
    const sandboxFailures = this.#verifySandboxExpectations();
    if (unmet.length === 0) return sandboxFailures;

    const message = tooFewMessage(unmet, {
      leftoverCalls: this.leftoverCalls,
      hadRejectedCall: this.#hadRejectedCall,
    });
    const hasWaited = unmet.some(({ origin }) => origin.within);
    const error = failedCheck('interaction', paragraphs(message, hasWaited && adviceOnWait));
    this.#tooFewErrorToAmend = error;
    return [error, ...sandboxFailures];
  }

  /** Handles a call that came after the scope's end. If the call is a missing one, the "Too few calls" error gets a remark. */
  noteLateCall(call: Call): void {
    const error = this.#tooFewErrorToAmend;
    if (!error) return;
    const wasMissing = this.interactions.some((interaction) => interaction.hasTooFewCalls && interaction.matches(call));
    if (!wasMissing) return;
    error.message = paragraphs(error.message, cameLateMessage(describeCall(call)));
    // One remark is enough.
    this.#tooFewErrorToAmend = undefined;
  }

  close(): void {
    // Verifying also removes sinon's expectations, which is needed even if `checkTooFew` never ran. Their failures no longer
    // matter.
    this.#verifySandboxExpectations();
    this.#violations.updateMessages();
  }

  #checkOrder(taken: TakenCall): Error | undefined {
    const furthest = this.#furthestCall;
    if (furthest && this.isOutOfOrder(taken.interaction)) {
      return this.#violations.errorFor('order', () => wrongOrderMessage(taken, furthest));
    }
    const reachesFurther = !furthest || belongsToEarlierThen(furthest.interaction, taken.interaction);
    if (reachesFurther) this.#furthestCall = taken;
    return undefined;
  }

  #reportTooMany(surplus: TakenCall, matches: readonly DeclaredInteraction[]): Error {
    const allowedBy = matches.find((match) => !match.isStub && !match.isBan);
    return this.#violations.errorFor(surplus.interaction, () => tooManyMessage(surplus, this.interactions, allowedBy));
  }

  /** Compares the call with the interactions that are not `candidates`. They cannot match, but a message may show them. */
  #missesOutside(candidates: readonly DeclaredInteraction[], call: Call): Miss[] {
    // For a short list, `candidatesFor` returns the list itself.
    const areAllCandidates = candidates === this.interactions;
    if (areAllCandidates) return [];
    this.#comparisonsForMessages += this.size;
    if (this.#comparisonsForMessages >= MAX_COMPARISONS_FOR_MESSAGES) return [];
    const others = this.interactions.filter((interaction) => !candidates.includes(interaction));
    return compareWithEach(others, call).misses;
  }

  /** This also empties the list, so that each expectation is verified only once. */
  #verifySandboxExpectations(): Error[] {
    const expectations = this.sandboxExpectations.splice(0);
    return expectations.map((expectation) => expectation.verify()).filter((failure) => failure !== undefined);
  }
}

function compareWithEach(interactions: readonly DeclaredInteraction[], call: Call): Comparisons {
  const comparisons: Comparisons = { matches: [], misses: [], matcherDoubts: [] };
  for (const interaction of interactions) {
    const { mismatch, doubts } = interaction.pattern.compare(call);
    if (mismatch) {
      comparisons.misses.push({ interaction, mismatch });
    } else {
      comparisons.matches.push(interaction);
      for (const doubt of doubts) comparisons.matcherDoubts.push(doubt);
    }
  }
  return comparisons;
}

/** A stub needs no log, because it never fails. */
function logUnmatchedCall(call: Call, misses: readonly Miss[]): void {
  for (const { interaction, mismatch } of misses) {
    if (!interaction.isStub) interaction.unmatchedCalls.add(recordCall(call), mismatch);
  }
}

function nearestMissOfSameMember(misses: readonly Miss[]): Miss | undefined {
  const ofSameMember = misses.filter(({ mismatch }) => mismatch.distance < WRONG_MEMBER_DISTANCE);
  return ofSameMember.toSorted((a, b) => a.mismatch.distance - b.mismatch.distance)[0];
}

// A mock returns `undefined` where nothing is declared, and the subject then often fails with a TypeError far from the cause. This
// file notes each such `undefined`, so that the failure's message can point to it.

import { noteUnanswered } from '../../conditions/doubts/unanswered-mocks.js';
import { activeIteration, areCallsUncounted, type RunningIteration } from '../../context/current.js';
import { errorKindOf } from '../../model/errors.js';
import { paragraphs } from '../../support/words.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';
import { nearMissMessage, unansweredMessage } from '../counting/messages.js';
import { describeCall, recordCall } from '../declaring/call-text.js';
import { type Answerer, type Call, type Member, SELF } from '../declaring/double-state.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import {
  closedDeclarations,
  type Declarations,
  existingDeclarations,
  getOrCreateDeclarations,
} from './declarations.js';
import { noteIfGivenCallback, timeoutHintOf } from './timeout-hints.js';

/** How many declarations of each list are searched for a hint. With no limit, a test with many of them would be slow. */
const MAX_SEARCHED = 100;

/** Matches "Cannot read properties of undefined (reading 'then')". */
const UNDEFINED_USED_AS_PROMISE = /of undefined \(reading '(?:then|catch|finally)'\)/;

/** Called for each call on a double that is not rejected, just before the call is answered. */
export function noteWhetherAnswered(
  call: Call,
  answerer: Answerer | undefined,
  run: RunningIteration | undefined,
): void {
  const isUnanswered = !answerer?.hasAnswer && !call.fallback;
  if (isUnanswered) {
    // A condition that passes on this `undefined` gets a doubt.
    const calledName = call.member === SELF ? call.double.name : call.member;
    noteUnanswered(calledName, () => describeCall(call));
  }

  if (!run || run.failed) return;
  if (isUnanswered) noteIfGivenCallback(call, run);
  const declarations = existingDeclarations(run);
  if (declarations) declarations.lastUnansweredCall = isUnanswered ? call : undefined;
  // An `answerer` with no answer is a declaration that matches the call, so the call's arguments were not the mistake.
  if (isUnanswered && !answerer) noteNearlyAnswered(call, run);
}

/** Keeps the call for a hint, if a declaration with an answer differs from the call only in its arguments. */
function noteNearlyAnswered(call: Call, run: RunningIteration): void {
  for (const interaction of declarationsToSearch(call, run)) {
    if (!interaction.hasAnswer || !interaction.pattern.isAbout(call)) continue;
    const { mismatch } = interaction.pattern.compare(call);
    if (!mismatch) continue;

    const explain = (): string => nearMissMessage(interaction, mismatch);
    getOrCreateDeclarations(run).unansweredCalls.add(recordCall(call), { distance: mismatch.distance, explain });
    return;
  }
}

function declarationsToSearch(call: Call, run: RunningIteration): DeclaredInteraction[] {
  const scopes = existingDeclarations(run)?.openScopes ?? [];
  const lists = scopes.map((scope) => scope.interactions);
  lists.push(call.double.lastingStubs.all as DeclaredInteraction[]);
  return lists.flatMap((list) => list.slice(0, MAX_SEARCHED));
}

/** The subject has read `db.orders` on a mock of a class, which has no such method. */
export function noteAbsentMember({ double, member }: Member): void {
  const key = String(member);
  noteAbsent(key, () => adviseToDeclare(`${double.name}.${key}`, `on(${double.name}).${key}.method`));
}

/** The subject has read `db.orders.find`, but `db.orders` is no nested double yet. `outer` is `db.orders`, and `key` is "find". */
export function noteAbsentNestedMember(outer: Member, key: string): void {
  noteAbsent(key, () => adviceForAbsentNestedMember(outer, key));
}

export function adviceForAbsentNestedMember({ double, member }: Member, key: string): string {
  const path = `${String(member)}.${key}`;
  return adviseToDeclare(`${double.name}.${path}`, `on(${double.name}).${path}`);
}

function adviseToDeclare(absentName: string, exampleMethod: string): string {
  return (
    `${absentName} was read, and is undefined, as nothing declares it. Declare a call of it or through it in ` +
    `given, as in ${exampleMethod}(anyArgs), or give it as data.`
  );
}

function noteAbsent(key: string, advice: () => string): void {
  const run = activeIteration();
  if (!run || areCallsUncounted()) return;
  getOrCreateDeclarations(run).lastAbsentMember = { key, advice };
}

/** Returns hints for the message of a failure, if a missing answer or member of a mock may have caused that failure. */
export function describeMockHints(run: RunningIteration, error: unknown): string | undefined {
  const timeoutHint = errorKindOf(error) === 'timeout' ? timeoutHintOf(run) : undefined;
  const declarations = existingDeclarations(run) ?? closedDeclarations(run);
  if (!declarations) return timeoutHint;
  const answerHint = unansweredMessage(declarations.unansweredCalls) ?? missingPromiseHint(declarations, error);
  const memberHint = absentMemberHint(declarations, error);
  return paragraphs(timeoutHint, answerHint, memberHint) || undefined;
}

function missingPromiseHint({ lastUnansweredCall }: Declarations, error: unknown): string | undefined {
  if (!lastUnansweredCall || !UNDEFINED_USED_AS_PROMISE.test(messageOf(error))) return undefined;
  return `${describeCall(lastUnansweredCall)} has no answer, and so gave undefined. For a promise, add .resolves().`;
}

function absentMemberHint({ lastAbsentMember }: Declarations, error: unknown): string | undefined {
  if (!lastAbsentMember || nameOf(error) !== 'TypeError') return undefined;
  const message = messageOf(error);
  // V8 says "Cannot read properties of undefined", or "db.orders.find is not a function".
  const mayBeCause = message.includes('of undefined') || message.includes(`${lastAbsentMember.key} is not`);
  return mayBeCause ? lastAbsentMember.advice() : undefined;
}

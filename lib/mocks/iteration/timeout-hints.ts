// A subject that hangs is often waiting for a mock. This file says what the mocks had seen when the time ran out.

import type { RunningIteration } from '../../context/current.js';
import { isFunction } from '../../support/type-guards.js';
import { paragraphs } from '../../support/words.js';
import { isDouble } from '../../values/describing/doubles.js';
import { stillUnmetMessage } from '../counting/messages.js';
import { type Call, describeMember, type Member, SELF } from '../declaring/double-state.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { existingDeclarations } from './declarations.js';

/** For each iteration, the last method that was given a callback, and had no answer. */
const ignoredCallbacks = new WeakMap<RunningIteration, Member>();
const hints = new WeakMap<RunningIteration, string>();

/** Called for each call on a mock that has no answer. */
export function noteIfGivenCallback({ double, member, args }: Call, run: RunningIteration): void {
  const hasCallback = args.some((arg) => isFunction(arg) && !isDouble(arg));
  if (hasCallback) ignoredCallbacks.set(run, { double, member });
}

/** The hint is made at once, because the scope of the `when` is about to close, and cleanup may make more calls. */
export function noteTimeout(run: RunningIteration): void {
  if (run.failed) return;
  const scopes = existingDeclarations(run)?.openScopes ?? [];
  const interactions = scopes.flatMap((scope) => scope.interactions);
  const ignored = ignoredCallbacks.get(run);
  const hint = paragraphs(ignored && explainIgnoredCallback(ignored, interactions), stillUnmetMessage(interactions));
  if (hint) hints.set(run, hint);
}

export function timeoutHintOf(run: RunningIteration): string | undefined {
  return hints.get(run);
}

function explainIgnoredCallback(called: Member, interactions: readonly DeclaredInteraction[]): string {
  const { double, member } = called;
  const fact =
    `${describeMember(double, member)}(…) was given a callback, and has no answer, so the mock never called it. ` +
    'If the subject waits for that callback, declare the call with .callsBack().';
  if (!mayBeMistakenForObject(called, interactions)) return fact;
  return (
    `${fact}\n\nIf ${double.name} stands for a function, it was taken for an object, because a mock has a method of ` +
    `every name, such as .${String(member)}. Hand over a plain function instead: (...args) => ${double.name}(...args).`
  );
}

/** Whether a method was called on a mock that may stand for a function. */
function mayBeMistakenForObject({ double, member }: Member, interactions: readonly DeclaredInteraction[]): boolean {
  if (member === SELF) return false;
  const isDeclared = (key: PropertyKey): boolean =>
    interactions.some(({ pattern }) => pattern.double === double && pattern.member === key);
  if (isDeclared(member)) return false;
  // Express and Connect take any function that has a `handle` for an app.
  return isDeclared(SELF) || (member === 'handle' && isFunction(double.self));
}

// Finds the declaration that answers a call, without counting the call.

import type { DeclarationList } from '../declaring/declaration-list.js';
import type { Answerer, Call } from '../declaring/double-state.js';

/**
 * Returns the last declared match that has an answer. If no match has an answer, the first match is returned, so that the
 * caller still knows that the call was declared.
 */
export function findStub(declarations: DeclarationList<Answerer>, call: Call): Answerer | undefined {
  const matches = declarations.candidatesFor(call.args).filter((declaration) => declaration.matches(call));
  return matches.findLast((match) => match.hasAnswer) ?? matches[0];
}

/** Looks among the stubs that last as long as the double, such as the stubs that a Mocha hook declares. */
export function findLastingStub(call: Call): Answerer | undefined {
  return findStub(call.double.lastingStubs, call);
}

/** Finds the stub for a call that no interaction counts, and stores the call's arguments in each `capture()` of that stub. */
export function useLastingStub(call: Call): Answerer | undefined {
  const stub = findLastingStub(call);
  stub?.pattern.keepCaptured(call);
  return stub;
}

// Finds the declaration that answers a call, without counting the call.

import type { DeclarationList } from '../declaring/declaration-list.js';
import type { Answerer, Call } from '../declaring/double-state.js';

/** Returns the latest match that has an answer. If none has, it returns the first match, which still makes the call a declared one. */
export function findStub(declarations: DeclarationList<Answerer>, call: Call): Answerer | undefined {
  const matches = declarations.candidatesFor(call.args).filter((declaration) => declaration.matches(call));
  return matches.findLast((match) => match.hasAnswer) ?? matches[0];
}

/** Looks among the stubs that last as long as the double, such as those from a Mocha hook. */
export function findLastingStub(call: Call): Answerer | undefined {
  return findStub(call.double.lastingStubs, call);
}

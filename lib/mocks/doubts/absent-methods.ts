// A mock of a class takes a declaration of any name, since it may be a field. So a limit on calls outlives the renaming of
// its method, and can then never fail.

import type { CountedTest } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import type { Scope } from '../counting/scope.js';

/** Called when the counts of a scope have been met. */
export function doubtAbsentMethods(scope: Scope, run: CountedTest): void {
  for (const { pattern, site, maxCalls, takenCalls } of scope.interactions) {
    const isUnusedLimit = maxCalls < Infinity && takenCalls.total === 0;
    const { double, member, access } = pattern;
    if (!isUnusedLimit || access !== 'call' || member === undefined || !double.lacksMethod(member)) continue;

    const message = (): string =>
      `The limit on ${pattern.toString()} cannot fail, as the class of ${double.name} has no method ${String(member)}. ` +
      'If it was renamed, use its new name. If it is abstract or optional, make the double with mock<Type>(), ' +
      "or add .allow('absent-method').";
    raiseDoubt({ name: 'absent-method', variant: String(member), site, message }, run);
  }
}

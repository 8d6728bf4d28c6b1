// Most doubts about calls have two halves, as in "send() came late, and would have broken the limit of 1 call". The code that
// notices the call knows the first half, and puts it in a `CreateDoubt` function. The code that finds the broken rule then
// passes the rule to that function.

import type { CountedTest } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import type { Doubt, DoubtName } from '../../model/doubt-names.js';
import type { Site } from '../../support/site.js';
import type { NoOtherCallsRule } from '../counting/scope.js';
import { ANY_NUMBER, describeCount } from '../declaring/count.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';

/** A rule that a call would have broken, had the call been counted. */
export interface BrokenRule {
  /** A ban is a `.never()`, and a limit is any other count. */
  readonly kind: 'ban' | 'limit' | 'order' | 'noOtherCalls';
  /** An example is "the limit of 1 call for mailer.send(_)". */
  readonly description: string;
  readonly site: Site;
  /** The `within` of the clause that declared the rule. */
  readonly within: number | undefined;
}

/** Creates the doubt about one call. It returns `undefined` if breaking this rule is not worth a doubt. */
export type CreateDoubt = (rule: BrokenRule) => Doubt | undefined;

/** The doubt points to the rule's declaration. `createMessage` gets the rule's description. */
export function doubtAboutRule(name: DoubtName, createMessage: (rule: string) => string): CreateDoubt {
  return ({ description, site }) => ({ name, site, message: () => createMessage(description) });
}

export function countRuleOf({ pattern, count = ANY_NUMBER, isBan, site, origin }: DeclaredInteraction): BrokenRule {
  const description = `the limit of ${describeCount(count)} for ${pattern.toString()}`;
  return { kind: isBan ? 'ban' : 'limit', description, site, within: origin.within };
}

export function orderRuleOf({ site, origin }: DeclaredInteraction): BrokenRule {
  return { kind: 'order', description: 'the order of the then blocks', site, within: origin.within };
}

export function noOtherCallsRuleOf({ site, origin }: NoOtherCallsRule): BrokenRule {
  return { kind: 'noOtherCalls', description: 'noOtherCalls()', site, within: origin.within };
}

/** A doubt warns of a pass that may be wrong, so an iteration that has failed needs none. */
export function raiseUnlessFailed(run: CountedTest, createDoubt: CreateDoubt, rule: BrokenRule): void {
  if (run.failed) return;
  const doubt = createDoubt(rule);
  if (doubt) raiseDoubt(doubt, run);
}

import type { RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { failedCheck } from '../../model/errors.js';
import { getOrCreate } from '../../support/collections.js';
import type { Site } from '../../support/site.js';
import { paragraphs } from '../../support/words.js';
import { CallLog } from '../declaring/call-log.js';
import { ANY_NUMBER, describeCount } from '../declaring/count.js';
import { DeclarationList } from '../declaring/declaration-list.js';
import type { Call, DoubleState, Member } from '../declaring/double-state.js';
import type { DeclaredInteraction, Origin } from '../declaring/interaction.js';
import { type Miss, OTHER_MEMBER } from '../declaring/pattern.js';
import { cameLateMessage, tooFewMessage, tooManyMessage, unexpectedMessage, wrongOrderMessage } from './messages.js';
import { type BrokenLimit, type DoubtAbout, nearlyMatching, nearMissOf } from './uncounted.js';

const MOST_COMPARED = 50_000;

/** A `noOtherCalls`; with no doubles named, it covers all. */
export interface Strictness {
  readonly doubles: readonly DoubleState[];
  readonly origin: Origin;
  readonly site: Site;
}

/** A rule over all the methods of a double. */
export interface Blanket {
  readonly name: 'noOtherCalls()' | 'onAnyCall()';
  readonly site: Site;
}

/** One of sinon's own expectations. */
export interface Verifier {
  readonly origin: Origin;
  isMet(): boolean;
  forbids(): boolean;
  /** Gives its failure, if any. */
  verify(): unknown;
}

/** What one scope makes of one call. */
export interface Offered {
  readonly matches: readonly DeclaredInteraction[];
  readonly misses: readonly (readonly [DeclaredInteraction, Miss])[];
  readonly taker: DeclaredInteraction | undefined;
  readonly violation: Error | undefined;
}

/** The interactions of one `when`, or of one iteration. Each scope counts calls on its own. */
export class Scope {
  readonly declared = new DeclarationList<DeclaredInteraction>();
  readonly interactions = this.declared.all;
  readonly strictness: Strictness[] = [];
  readonly verifiers: Verifier[] = [];
  leftoverCalls = 0;
  #compared = 0;
  readonly #run: RunningIteration;
  #furthest: { readonly interaction: DeclaredInteraction; readonly call: () => string } | undefined;
  #unexpected: CallLog | undefined;
  #tooFew: Error | undefined;
  /** One error for each broken rule, however often a subject that catches it breaks the rule again. */
  #violations: Map<unknown, { readonly error: Error; readonly message: () => string }> | undefined;
  /** The calls that each interaction would have taken, had they been counted, and the doubt about the last one. */
  #uncounted: Map<DeclaredInteraction, { readonly calls: number; readonly doubtAbout: DoubtAbout }> | undefined;

  constructor(run: RunningIteration) {
    this.#run = run;
  }

  get size(): number {
    return this.interactions.length + this.strictness.length + this.verifiers.length;
  }

  offer(call: Call, text: () => () => string): Offered {
    const matches: DeclaredInteraction[] = [];
    const misses: [DeclaredInteraction, Miss][] = [];
    const candidates = this.declared.candidatesFor(call.args);
    for (const interaction of candidates) {
      const miss = interaction.pattern.judge(call);
      if (miss) misses.push([interaction, miss]);
      else matches.push(interaction);
    }
    const { taker, overfull } = choose(matches, ({ taken }) => taken.total);
    (taker ?? overfull)?.taken.add(text());
    if (!taker && !overfull) {
      // The other declarations matter only to a message, and among thousands the first calls are enough for that.
      if (candidates !== this.interactions && (this.#compared += this.size) < MOST_COMPARED)
        for (const one of this.interactions)
          if (!candidates.includes(one)) misses.push([one, one.pattern.judge(call) as Miss]);
      for (const [{ count, missed }, { distance, explain }] of misses) if (count) missed.add(text(), distance, explain);
    }
    if (!overfull) this.#doubtNearMisses(call, misses, matches, text);
    const violation = overfull ? this.#tooMany(overfull, text(), matches) : taker && this.#checkOrder(taker, text());
    return { matches, misses, taker, violation };
  }

  /** Raises a doubt if `call`, which is not counted, would have been rejected. `isStubbed` looks in other scopes. */
  doubtCall(call: Call, doubtAbout: DoubtAbout, isStubbed: () => boolean): void {
    const matches = this.interactions.filter((interaction) => interaction.matches(call));
    const { taker, overfull } = choose(matches, (interaction) => this.#wouldHave(interaction));
    const counter = taker ?? overfull;
    if (counter) this.#countAside(counter, doubtAbout);
    if (taker && taker.origin.group < (this.#furthest?.interaction.origin.group ?? -1))
      this.#raise(doubtAbout, { ...limitOf(taker), rule: 'the order of the then blocks' });
    const strictness = matches.length === 0 && this.#strictnessFor(call);
    if (strictness && !isStubbed())
      this.#raise(doubtAbout, { rule: 'noOtherCalls()', site: strictness.site, within: strictness.origin.within });
  }

  /** The error for a call that matched nothing anywhere, if `noOtherCalls` covers its double. */
  rejectOther(call: Call, text: () => () => string, misses: Offered['misses']): Error | undefined {
    const rule = this.#strictnessFor(call);
    if (!rule) return undefined;
    const [nearest] = misses
      .filter(([, { distance }]) => distance < OTHER_MEMBER)
      .toSorted(([, a], [, b]) => a.distance - b.distance);
    const calls = (this.#unexpected ??= new CallLog());
    calls.add(text(), 0, nearest && (() => `it is not ${nearest[0].pattern.toString()}: ${nearest[1].explain?.()}`));
    return this.#violation(calls, () => unexpectedMessage(calls, rule.origin.place()));
  }

  /** The failures that only the end of the scope can show. */
  unmet(): unknown[] {
    const short = this.interactions.filter(({ isShort }) => isShort);
    const failures = this.verifiers
      .splice(0)
      .map((verifier) => verifier.verify())
      .filter(Boolean);
    if (short.length === 0) return failures;
    this.#tooFew = failedCheck('interaction', tooFewMessage(short, this.leftoverCalls, this.#violations !== undefined));
    return [this.#tooFew, ...failures];
  }

  /** Adds to the failure of too few calls if `call`, which came after the scope's end, is one of those that were missing. */
  noteLateCall(call: Call, text: () => string): void {
    if (!this.#tooFew || !this.interactions.some((one) => one.isShort && one.matches(call))) return;
    this.#tooFew.message = paragraphs(this.#tooFew.message, cameLateMessage(text()));
    this.#tooFew = undefined;
  }

  /** Brings the messages and doubts up to date with the calls that came after they first arose. */
  close(): void {
    for (const verifier of this.verifiers.splice(0)) verifier.verify();
    for (const { error, message } of this.#violations?.values() ?? []) error.message = message();
    for (const [interaction, { doubtAbout }] of this.#uncounted ?? []) this.#checkAside(interaction, doubtAbout);
  }

  blanketOver(member: Member): Blanket | undefined {
    const strictness = this.#strictnessFor(member);
    if (strictness) return { name: 'noOtherCalls()', site: strictness.site };
    const any = this.interactions.find(({ pattern }) => pattern.member === undefined && pattern.double.covers(member));
    return any && { name: 'onAnyCall()', site: any.site };
  }

  #strictnessFor(member: Member): Strictness | undefined {
    return this.strictness.find(
      ({ doubles }) => doubles.length === 0 || doubles.some((double) => double.covers(member)),
    );
  }

  /** A limit with no minimum passes on a call that only just misses it, where any other count would be unmet. */
  #doubtNearMisses(
    call: Call,
    misses: Offered['misses'],
    matches: readonly DeclaredInteraction[],
    text: () => () => string,
  ): void {
    for (const [interaction, { near }] of misses) {
      const { min, max } = interaction.count ?? ANY_NUMBER;
      if (min > 0 || max === Infinity) continue;
      const doubtAbout = !near && !matches.some(({ count }) => count) && nearMissOf(interaction.pattern, call, text);
      if (doubtAbout) this.#countAside(interaction, doubtAbout);
      if (!near) continue;
      const isMeant = !near.difference.unsure && matches.some(({ pattern }) => pattern.spellsOut(near.index));
      if (!isMeant && (max === 0 || !matches.some(({ count }) => count)))
        this.#countAside(interaction, nearlyMatching(text(), near.subject, near.difference));
    }
  }

  #wouldHave(interaction: DeclaredInteraction): number {
    return interaction.taken.total + (this.#uncounted?.get(interaction)?.calls ?? 0);
  }

  #countAside(interaction: DeclaredInteraction, doubtAbout: DoubtAbout): void {
    const calls = (this.#uncounted?.get(interaction)?.calls ?? 0) + 1;
    (this.#uncounted ??= new Map()).set(interaction, { calls, doubtAbout });
    this.#checkAside(interaction, doubtAbout);
  }

  #checkAside(interaction: DeclaredInteraction, doubtAbout: DoubtAbout): void {
    if (this.#wouldHave(interaction) > (interaction.count ?? ANY_NUMBER).max)
      this.#raise(doubtAbout, limitOf(interaction));
  }

  /** A test that is red already needs no doubt. */
  #raise(doubtAbout: DoubtAbout, limit: BrokenLimit): void {
    const doubt = this.#run.failed ? undefined : doubtAbout(limit);
    if (doubt) raiseDoubt(doubt, this.#run);
  }

  #tooMany(overfull: DeclaredInteraction, call: () => string, matches: readonly DeclaredInteraction[]): Error {
    const allowedBy = matches.find(({ count }) => count && count.max > 0);
    return this.#violation(overfull, () => tooManyMessage(overfull, call(), this.interactions, allowedBy));
  }

  #checkOrder(taker: DeclaredInteraction, call: () => string): Error | undefined {
    const furthest = this.#furthest;
    const lead = taker.origin.group - (furthest?.interaction.origin.group ?? -1);
    if (lead > 0) this.#furthest = { interaction: taker, call };
    if (lead >= 0 || !furthest) return undefined;
    return this.#violation('order', () => wrongOrderMessage(call(), taker, furthest.call(), furthest.interaction));
  }

  #violation(rule: unknown, message: () => string): Error {
    this.#violations ??= new Map();
    return getOrCreate(this.#violations, rule, () => ({ error: failedCheck('interaction', message()), message })).error;
  }
}

/** Of the interactions that a call matches, the one that takes it, or else the one for which it is too many. */
function choose(
  matches: readonly DeclaredInteraction[],
  callsOf: (interaction: DeclaredInteraction) => number,
): { taker: DeclaredInteraction | undefined; overfull: DeclaredInteraction | undefined } {
  const counting = matches.filter(({ count }) => count);
  const forbidding = counting.find(({ count }) => count?.max === 0);
  const taker = forbidding ? undefined : counting.find((one) => one.count && callsOf(one) < one.count.max);
  return { taker, overfull: taker ? undefined : (forbidding ?? counting.at(-1)) };
}

function limitOf({ pattern, count = ANY_NUMBER, site, origin }: DeclaredInteraction): BrokenLimit {
  return {
    rule: `the limit of ${describeCount(count)} for ${pattern.toString()}`,
    site,
    isBan: count.max === 0,
    within: origin.within,
  };
}

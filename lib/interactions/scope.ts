import { failedCheck } from '../model/errors.js';
import type { Call, DoubleState } from './call.js';
import { CallLog } from './call-log.js';
import type { Declared } from './interaction.js';
import { tooFewMessage, tooManyMessage, unexpectedMessage, wrongOrderMessage } from './messages.js';
import { type Miss, OTHER_MEMBER } from './pattern.js';

/** A `noOtherCalls`; with no doubles named, it covers all. */
export interface Strictness {
  readonly doubles: readonly DoubleState[];
  readonly place: () => string;
}

/** What one scope makes of one call. */
export interface Outcome {
  readonly matches: readonly Declared[];
  readonly misses: readonly (readonly [Declared, Miss])[];
  readonly taker: Declared | undefined;
  readonly violation: Error | undefined;
}

/** The interactions of one `when`, or of one iteration. Each scope counts calls on its own. */
export class Scope {
  readonly interactions: Declared[] = [];
  readonly strictness: Strictness[] = [];
  /** Checks for sinon's own expectations; each gives its failure, if any. */
  readonly verifiers: (() => unknown)[] = [];
  lateCalls = 0;
  #furthest: { readonly interaction: Declared; readonly call: () => string } | undefined;
  #unexpected: CallLog | undefined;
  /** One error for each broken rule, however often a subject that catches it breaks the rule again. */
  #violations: Map<unknown, { readonly error: Error; readonly message: () => string }> | undefined;

  get size(): number {
    return this.interactions.length + this.strictness.length + this.verifiers.length;
  }

  offer(call: Call, text: () => () => string): Outcome {
    const matches: Declared[] = [];
    const misses: [Declared, Miss][] = [];
    for (const interaction of this.interactions) {
      const miss = interaction.pattern.miss(call);
      if (miss) misses.push([interaction, miss]);
      else matches.push(interaction);
    }
    const counting = matches.filter(({ count }) => count);
    const forbidding = counting.find(({ count }) => count?.max === 0);
    const taker = forbidding ? undefined : counting.find(({ count, taken }) => count && taken.total < count.max);
    const overfull = taker ? undefined : (forbidding ?? counting.at(-1));

    (taker ?? overfull)?.taken.add(text());
    if (counting.length === 0) {
      for (const [{ count, missed }, { distance, explain }] of misses) if (count) missed.add(text(), distance, explain);
    }
    const violation = overfull
      ? this.#violation(overfull, () => tooManyMessage(overfull))
      : taker && this.#checkOrder(taker, text());
    return { matches, misses, taker, violation };
  }

  /** The error for a call that matched nothing anywhere, if `noOtherCalls` covers its double. */
  rejectOther(call: Call, text: () => () => string, misses: Outcome['misses']): Error | undefined {
    const rule = this.strictness.find(({ doubles }) => doubles.length === 0 || doubles.includes(call.double));
    if (!rule) return undefined;
    const [nearest] = misses
      .filter(([, { distance }]) => distance < OTHER_MEMBER)
      .toSorted(([, a], [, b]) => a.distance - b.distance);
    const calls = (this.#unexpected ??= new CallLog());
    calls.add(text(), 0, nearest && (() => `it is not ${nearest[0].pattern.toString()}: ${nearest[1].explain?.()}`));
    return this.#violation(calls, () => unexpectedMessage(calls, rule.place()));
  }

  /** The failures that only the end of the scope can show. */
  unmet(): unknown[] {
    const short = this.interactions.filter(({ count, taken }) => count && taken.total < count.min);
    const failures = this.verifiers
      .splice(0)
      .map((verify) => verify())
      .filter(Boolean);
    return short.length > 0
      ? [failedCheck('interaction', tooFewMessage(short, this.lateCalls)), ...failures]
      : failures;
  }

  /** Brings the messages up to date with calls that came after a violation was first thrown. */
  close(): void {
    for (const verify of this.verifiers.splice(0)) verify();
    for (const { error, message } of this.#violations?.values() ?? []) error.message = message();
  }

  #checkOrder(taker: Declared, call: () => string): Error | undefined {
    const furthest = this.#furthest;
    const lead = taker.origin.group - (furthest?.interaction.origin.group ?? -1);
    if (lead > 0) this.#furthest = { interaction: taker, call };
    if (lead >= 0 || !furthest) return undefined;
    return this.#violation('order', () => wrongOrderMessage(call(), taker, furthest.call(), furthest.interaction));
  }

  #violation(rule: unknown, message: () => string): Error {
    const violations = (this.#violations ??= new Map());
    let known = violations.get(rule);
    if (!known) violations.set(rule, (known = { error: failedCheck('interaction', message()), message }));
    return known.error;
  }
}

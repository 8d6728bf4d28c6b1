// What declaring and counting know about a double, and about a call on one. The kinds of double are in ../doubles/.

import { callingIteration, type RunningIteration } from '../../context/current.js';
import { isCondition } from '../../model/grammar.js';
import { now } from '../../support/clock.js';
import type { Site } from '../../support/site.js';
import type { RegisteredDouble } from '../../values/describing/doubles.js';
import { DeclarationList, type Indexable } from './declaration-list.js';

/** How the subject uses a member: it calls it, reads it or assigns it. For an event, the member is the event's name. */
export type Access = 'call' | 'get' | 'set' | 'event';

/** Used instead of a member's name when the double itself is called, as in `callback(1)`. */
export const SELF: unique symbol = Symbol.for('blockspec.self');

/** One member of one double. */
export interface Member {
  readonly double: DoubleState;
  readonly member: PropertyKey;
}

/** One use of a member. Reading, assigning and emitting an event are also represented as calls. */
export interface Call extends Member {
  readonly access: Access;
  readonly args: readonly unknown[];
  /** The `this` of the call. */
  readonly receiver: unknown;
  /**
   * Runs if no declaration answers. For a spy it uses the real member, and for a property of a mock it uses the mock's data.
   * A call of a mock's method has no fallback.
   */
  readonly fallback: (() => unknown) | undefined;
  /** The cache of `recordCall()`. */
  recordedText?: () => string;
}

/** A declaration that may answer a call. It is always a `DeclaredInteraction`, but importing that class would make a cycle. */
export interface Answerer {
  readonly pattern: Indexable['pattern'] & { keepCaptured(call: Call): void };
  readonly hasAnswer: boolean;
  matches(call: Call): boolean;
  answer(call: Call): unknown;
}

/**
 * Where a double's name comes from:
 * - A string is a final name.
 * - A `placeholder`, such as "mock", is used until the double is named after its variable.
 * - A `Member` is for a nested double, which is named by its path, such as "db.orders".
 */
export type Naming = string | { readonly placeholder: string } | Member;

export function describeMember(double: DoubleState, member: PropertyKey): string {
  if (member === SELF) return double.name;
  if (typeof member === 'symbol') return `${double.name}[${member.description}]`;
  return `${double.name}.${member}`;
}

/** The state behind a mock or a spy, which users never see. `doubles.get(mailer)` returns the state of the double `mailer`. */
export abstract class DoubleState implements RegisteredDouble {
  abstract readonly kind: 'mock' | 'spy';
  /** True for the target of an `onEvent()`, whose members are events. */
  readonly isEventSource: boolean = false;
  /** The double as the user holds it. */
  abstract readonly self: object;
  /** A time from `now()`. A nested double counts as made together with its owner. */
  readonly madeAt: number;
  /**
   * The stubs that were declared outside any iteration, and so last as long as the double. A nested double shares its owner's
   * list, so that an `onAnyCall(owner)` is also found for a call on the nested double.
   */
  readonly lastingStubs: DeclarationList<Answerer>;
  /** Set if some calls on this spy may go unseen. It is the reason, for a message, such as "its save cannot be replaced". */
  blindSpot: string | undefined;
  /** The `then` or `expect` block in which the double was made, if it was made in one. */
  readonly #madeInCondition: { readonly run: RunningIteration; readonly site: Site | undefined } | undefined;
  #naming: Naming;
  #nested: Map<PropertyKey, DoubleState> | undefined;

  constructor(naming: Naming) {
    this.#naming = naming;
    const owner = this.#placeInOwner?.double;
    this.madeAt = owner?.madeAt ?? now();
    this.lastingStubs = owner?.lastingStubs ?? new DeclarationList();

    const run = callingIteration();
    if (run && isCondition(run.phase)) this.#madeInCondition = { run, site: run.site };
  }

  /**
   * Makes sure that this use of the member will reach `dispatch()`, and throws if that is impossible. Returns the state that
   * `dispatch()` will get as `call.double`. That is `this`, except that the static members of a spied class have their own state.
   */
  abstract watch(member: PropertyKey, access: Access): DoubleState;

  /** Called before `noOtherCalls()` or `onAnyCall()` is declared on this double. Most doubles have nothing to prepare. */
  watchAll(): void {}

  /** Whether this is a mock of a class, and nothing suggests that a real instance would have the method. */
  lacksMethod(_member: PropertyKey): boolean {
    return false;
  }

  get name(): string {
    const naming = this.#naming;
    if (typeof naming === 'string') return naming;
    if ('placeholder' in naming) return naming.placeholder;
    return describeMember(naming.double, naming.member);
  }

  nameAfter(variable: string): void {
    const hasPlaceholder = typeof this.#naming === 'object' && 'placeholder' in this.#naming;
    if (hasPlaceholder) this.#naming = variable;
  }

  /** Whether the double was made in the `then` or `expect` block that is running now. */
  wasMadeInRunningCondition(run: RunningIteration): boolean {
    // `run.site` is the place of the running block, so an equal site means the same block.
    return this.#madeInCondition?.run === run && this.#madeInCondition.site === run.site;
  }

  get nestedDoubles(): Iterable<DoubleState> | undefined {
    return this.#nested?.values();
  }

  nestedAt(member: PropertyKey): DoubleState | undefined {
    return this.#nested?.get(member);
  }

  setNested(member: PropertyKey, nested: DoubleState): void {
    this.#nested ??= new Map();
    this.#nested.set(member, nested);
  }

  /**
   * Whether a rule about this whole double applies to the member `other`. For example, `noOtherCalls(db.orders)` covers:
   * - the double's own members, such as `db.orders.find`;
   * - the double itself, when it is used as a member of its owner, as in the call `db.orders()`;
   * - whatever its nested doubles cover, such as `db.orders.archive.find`.
   *
   * `visited` guards against cycles.
   */
  covers(other: Member, visited?: Set<DoubleState>): boolean {
    if (other.double === this) return true;
    const place = this.#placeInOwner;
    if (place?.double === other.double && place.member === other.member) return true;

    const { nestedDoubles } = this;
    if (!nestedDoubles || visited?.has(this)) return false;
    visited ??= new Set();
    visited.add(this);
    return [...nestedDoubles].some((nested) => nested.covers(other, visited));
  }

  /** For the nested double `db.orders`, this is the member `orders` of `db`. */
  get #placeInOwner(): Member | undefined {
    const naming = this.#naming;
    return typeof naming === 'object' && 'double' in naming ? naming : undefined;
  }
}

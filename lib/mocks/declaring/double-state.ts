import { callingIteration, type RunningIteration } from '../../context/current.js';
import { isCondition } from '../../model/grammar.js';
import { now } from '../../support/clock.js';
import type { Site } from '../../support/site.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import type { Named } from '../../values/describing/doubles.js';
import { type Declaration, DeclarationList } from './declaration-list.js';

export type Access = 'call' | 'get' | 'set';

/** The member that stands for calling the double itself. */
export const SELF: unique symbol = Symbol.for('blockspec.self');

/** One member of one double. */
export interface Member {
  readonly double: DoubleState;
  readonly member: PropertyKey;
}

export interface Call extends Member {
  readonly access: Access;
  readonly args: readonly unknown[];
  readonly receiver: unknown;
  /** What happens when nothing answers: a spy's real member, or a mock's data. */
  readonly unanswered: (() => unknown) | undefined;
}

/** Something that may answer a call. */
export interface Stub extends Declaration {
  readonly pattern: Declaration['pattern'] & { keepCaptured(): void };
  matches(call: Call): boolean;
  readonly hasAnswer: boolean;
  answer(call: Call): unknown;
}

/** What a double is called: the user's word, a word to make do with, or the member of another double that it is. */
export type Naming = string | { readonly fallback: string } | Member;

export function describeMember(double: DoubleState, member: PropertyKey): string {
  if (member === SELF) return double.name;
  return typeof member === 'symbol' ? `${double.name}[${member.description}]` : `${double.name}.${member}`;
}

/** What mocks and spies have in common. */
export abstract class DoubleState implements Named {
  abstract readonly kind: 'mock' | 'spy';
  /** The double as its user holds it. */
  abstract readonly self: object;
  /** On the steady clock. */
  readonly madeAt: number;
  /** Stubs declared outside any iteration. A nested double shares its owner's, for the sake of `onAnyCall`. */
  readonly stubs: DeclarationList<Stub>;
  /** Why it may have methods that it cannot see, if that is so. */
  blindSpot: string | undefined;
  readonly #condition: { readonly run: RunningIteration; readonly site: Site | undefined } | undefined;
  #naming: Naming;
  #parts: Map<PropertyKey, DoubleState> | undefined;

  constructor(naming: Naming) {
    this.#naming = naming;
    const owner = this.#place?.double;
    const run = callingIteration();
    this.madeAt = owner?.madeAt ?? now();
    this.stubs = owner?.stubs ?? new DeclarationList();
    this.#condition = run && isCondition(run.phase) ? { run, site: run.site } : undefined;
  }

  /** Makes sure that this use of the member reaches the dispatcher, or throws why it cannot. Gives the double that it then is on. */
  abstract watch(member: PropertyKey, access: Access): DoubleState;

  /** Called before a rule is declared over all of its methods. */
  watchAll(): void {}

  get name(): string {
    const naming = this.#naming;
    if (typeof naming === 'string') return naming;
    return 'fallback' in naming ? naming.fallback : describeMember(naming.double, naming.member);
  }

  /** The nested doubles. */
  get parts(): Iterable<DoubleState> | undefined {
    return this.#parts?.values();
  }

  get #place(): Member | undefined {
    return typeof this.#naming === 'object' && 'double' in this.#naming ? this.#naming : undefined;
  }

  nameAfter(variable: string): void {
    if (typeof this.#naming === 'object' && 'fallback' in this.#naming) this.#naming = variable;
  }

  isFromConditionOf(run: RunningIteration): boolean {
    return this.#condition?.run === run && this.#condition.site === run.site;
  }

  partAt(member: PropertyKey): DoubleState | undefined {
    return this.#parts?.get(member);
  }

  adopt(member: PropertyKey, part: DoubleState): DoubleState {
    (this.#parts ??= new Map()).set(member, part);
    return part;
  }

  /** Whether a member belongs to this double or to a nested one, or is this double. */
  covers(other: Member, seen?: Set<DoubleState>): boolean {
    if (other.double === this) return true;
    const place = this.#place;
    if (place?.double === other.double && place.member === other.member) return true;
    const { parts } = this;
    if (!parts || seen?.has(this)) return false;
    const visited = (seen ?? new Set<DoubleState>()).add(this);
    return [...parts].some((part) => part.covers(other, visited));
  }
}

/** The key under which a method of a mock or a spy tells what it is. A WeakMap of them all slows the collector. */
export const METHOD = Symbol.for('blockspec.method');

export interface Method extends Member {
  /** The method as its user holds it. */
  readonly face: unknown;
  /** A spy's real function. */
  readonly real?: AnyFunction;
}

export function methodOf(value: unknown): Method | undefined {
  const method = isFunction(value) ? (Reflect.get(value, METHOD) as Method | undefined) : undefined;
  // A subclass inherits the key.
  return method && method.face === value ? method : undefined;
}

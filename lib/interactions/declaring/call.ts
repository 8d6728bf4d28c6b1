import { types } from 'node:util';
import { isReference } from '../../support/kinds.js';
import { show } from '../../text/print.js';

export type Access = 'call' | 'get' | 'set';

/** The member that stands for calling the double itself. */
export const SELF: unique symbol = Symbol.for('blockspec.self');

const SHOWN_ARGUMENTS = 10;

export interface Call {
  readonly double: DoubleState;
  readonly member: PropertyKey;
  readonly access: Access;
  readonly args: readonly unknown[];
  readonly receiver: unknown;
  /** What happens when nothing answers: a spy's real member, or a mock's data. */
  readonly unanswered: (() => unknown) | undefined;
}

/** Something that may answer a call. */
export interface Stub {
  matches(call: Call): boolean;
  readonly hasAnswer: boolean;
  answer(call: Call): unknown;
}

export interface DoubleState {
  readonly name: string;
  readonly kind: 'mock' | 'spy';
  /** On the steady clock. */
  readonly madeAt: number;
  /** Stubs declared outside any iteration. */
  readonly stubs: Stub[];
  /** Makes sure that this use of the member reaches the dispatcher, or throws why it cannot. */
  watch(member: PropertyKey, access: Access): void;
}

export function describeMember(double: DoubleState, member: PropertyKey): string {
  if (member === SELF) return double.name;
  return typeof member === 'symbol' ? `${double.name}[${member.description}]` : `${double.name}.${member}`;
}

export function describeAccess(
  double: DoubleState,
  member: PropertyKey,
  access: Access,
  args: readonly unknown[],
): string {
  const target = describeMember(double, member);
  if (access === 'get') return target;
  if (access === 'set') return `${target} = ${show(args[0])}`;
  const shown = args.slice(0, SHOWN_ARGUMENTS).map((arg) => show(arg));
  return `${target}(${shown.join(', ')}${args.length > SHOWN_ARGUMENTS ? ', …' : ''})`;
}

/** The call as text. The subject may change an argument later, so what a copy would not hold is printed now. */
export function recordCall({ double, member, access, args }: Call): () => string {
  let text: string | undefined;
  const kept = args.map((arg) => (isFlat(arg) ? { ...arg } : arg));
  const describe = (): string => (text ??= describeAccess(double, member, access, kept));
  if (args.some((arg, index) => typeof arg === 'object' && arg !== null && arg === kept[index])) describe();
  return describe;
}

function isFlat(value: unknown): value is object {
  if (typeof value !== 'object' || !value || types.isProxy(value) || Object.getPrototypeOf(value) !== Object.prototype)
    return false;
  return Reflect.ownKeys(value).every((key) => {
    const property = Object.getOwnPropertyDescriptor(value, key);
    return property?.enumerable && 'value' in property && !isReference(property.value);
  });
}

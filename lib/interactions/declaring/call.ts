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

/** The call as text. Objects are printed now, since the subject may change them later; other values can wait. */
export function recordCall({ double, member, access, args }: Call): () => string {
  let text: string | undefined;
  const describe = (): string => (text ??= describeAccess(double, member, access, args));
  if (args.some((arg) => typeof arg === 'object' && arg !== null)) describe();
  return describe;
}

import type { Arg } from '../values/matcher-types.js';
import type { AnyArgs, Interaction, Original } from './double-types.js';

type Expected<Args> = { [Index in keyof Args]: Arg<Args[Index]> };

type Prefixes<Args extends readonly unknown[]> =
  | []
  | (Args extends readonly [infer First, ...infer Others]
      ? [Arg<First>, ...Prefixes<Others>]
      : number extends Args['length']
        ? Arg<Args[number]>[]
        : never);

/**
 * What a call that may end in `anyArgs` must be. Without `anyArgs` this has the wrong length, so the compiler speaks
 * only of the method's own parameters: a wrong number of arguments, or a wrong one.
 */
type WithRest<Args extends readonly unknown[], Given extends readonly unknown[]> = [Given] extends [
  readonly [...unknown[], AnyArgs],
]
  ? [...Prefixes<Required<Args>>, AnyArgs]
  : Given['length'] extends Args['length']
    ? [Given] extends [infer Same extends readonly unknown[]]
      ? [...Same, never]
      : never
    : // Never so, but this is where the compiler infers Given from.
      Given extends never
      ? Given
      : Expected<Args>;

interface Declare<Args extends readonly unknown[], Result> {
  (...args: Expected<Args>): Interaction<Args, Result>;
  <Given extends readonly unknown[]>(...args: WithRest<Args, Given>): Interaction<Args, Result>;
}

/** Inference sees only the last overload, unless they are all named. Node's own interfaces have up to twenty. */
type Overloads<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
  (...args: infer A7): infer R7;
  (...args: infer A8): infer R8;
  (...args: infer A9): infer R9;
  (...args: infer A10): infer R10;
  (...args: infer A11): infer R11;
  (...args: infer A12): infer R12;
  (...args: infer A13): infer R13;
  (...args: infer A14): infer R14;
  (...args: infer A15): infer R15;
  (...args: infer A16): infer R16;
  (...args: infer A17): infer R17;
  (...args: infer A18): infer R18;
  (...args: infer A19): infer R19;
  (...args: infer A20): infer R20;
  (...args: infer A21): infer R21;
  (...args: infer A22): infer R22;
  (...args: infer A23): infer R23;
  (...args: infer A24): infer R24;
}
  ? Declare<A1, R1> &
      Declare<A2, R2> &
      Declare<A3, R3> &
      Declare<A4, R4> &
      Declare<A5, R5> &
      Declare<A6, R6> &
      Declare<A7, R7> &
      Declare<A8, R8> &
      Declare<A9, R9> &
      Declare<A10, R10> &
      Declare<A11, R11> &
      Declare<A12, R12> &
      Declare<A13, R13> &
      Declare<A14, R14> &
      Declare<A15, R15> &
      Declare<A16, R16> &
      Declare<A17, R17> &
      Declare<A18, R18> &
      Declare<A19, R19> &
      Declare<A20, R20> &
      Declare<A21, R21> &
      Declare<A22, R22> &
      Declare<A23, R23> &
      Declare<A24, R24>
  : F extends abstract new (...args: infer Args) => infer Instance
    ? Declare<Args, Instance>
    : unknown;

/** What `on()` gives: each method of `T` at any depth, taking matchers. */
export type On<T> = Overloads<T> & {
  readonly [Key in keyof T as NonNullable<T[Key]> extends object ? Key : never]-?: On<Original<NonNullable<T[Key]>>>;
};

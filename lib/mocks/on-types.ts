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

type Signature = readonly [args: readonly unknown[], result: unknown];

declare const absent: unique symbol;
type Absent = typeof absent;
type Present<List> = List extends [...infer Others, Absent] ? Present<Others> : List;

/** As `Expected`, and the compiler infers the type of each argument into `Given`. What that adds to the union is never there. */
type Noted<Args, Given> = {
  [Index in keyof Args]:
    Arg<Args[Index]> | (Index extends `${infer N extends keyof Given & number}` ? Never<Given[N]> : never);
};
type Never<T> = [T] extends [never] ? T : never;

/** One of several overloads. A matcher may fit others too, and then so may the answer. */
interface DeclareOne<Args extends readonly unknown[], Result, All extends Signature> {
  <A = Absent, B = Absent, C = Absent, D = Absent>(
    ...args: Noted<Args, { 0: A; 1: B; 2: C; 3: D }>
  ): Interaction<Args, Result> & ([D] extends [Absent] ? Fitting<All, Present<[A, B, C]>> : unknown);
  <Given extends readonly unknown[]>(...args: WithRest<Args, Given>): Interaction<Args, Result> & Fitting<All, Given>;
}

/** The interactions of each signature that arguments of these types fit, all in one. */
type Fitting<All extends Signature, Given> = (
  All extends unknown
    ? (
        one: [Given] extends [Expected<All[0]> | [...Prefixes<Required<All[0]>>, AnyArgs]]
          ? Interaction<All[0], All[1]>
          : unknown,
      ) => void
    : never
) extends (all: infer Each) => void
  ? Each
  : never;

/** The compiler fills the list up with copies of the first signature. */
type DeclareAll<List extends readonly Signature[]> = List extends readonly [
  infer First extends Signature,
  ...unknown[],
  infer Last,
]
  ? [First, Last] extends [Last, First]
    ? Declare<First[0], First[1]>
    : DeclareEach<List, List[number]>
  : never;

type DeclareEach<List, All extends Signature, SoFar = unknown> = List extends readonly [
  infer First extends Signature,
  ...infer Others,
]
  ? DeclareEach<Others, All, SoFar & DeclareOne<First[0], First[1], All>>
  : SoFar;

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
  ? DeclareAll<
      [
        [A1, R1],
        [A2, R2],
        [A3, R3],
        [A4, R4],
        [A5, R5],
        [A6, R6],
        [A7, R7],
        [A8, R8],
        [A9, R9],
        [A10, R10],
        [A11, R11],
        [A12, R12],
        [A13, R13],
        [A14, R14],
        [A15, R15],
        [A16, R16],
        [A17, R17],
        [A18, R18],
        [A19, R19],
        [A20, R20],
        [A21, R21],
        [A22, R22],
        [A23, R23],
        [A24, R24],
      ]
    >
  : F extends abstract new (...args: infer Args) => infer Instance
    ? Declare<Args, Instance>
    : unknown;

/** What `on()` gives: each method of `T` at any depth, taking matchers. */
export type On<T> = Overloads<T> & {
  readonly [Key in keyof T as NonNullable<T[Key]> extends object ? Key : never]-?: On<Original<NonNullable<T[Key]>>>;
};

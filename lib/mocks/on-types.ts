// The type of what `on()` returns. It lets the compiler check the arguments and the answers of a declaration. The examples use:
//
//   interface Store {
//     size: number;
//     save(order: Order, force?: boolean): number;
//     find(id: number): Order;
//     find(sku: string): Order[];
//   }

import type { Arg } from '../values/matcher-types.js';
import type { AnyArgs, Interaction, Original } from './double-types.js';

/**
 * What `on()` returns: each method of `T` at any depth, with parameters that also take matchers. A member that is no object or
 * function is left out, so `On<Store>` has `save` and `find`, but no `size`.
 */
export type On<T> = Overloads<T> & {
  readonly [Key in keyof T as NonNullable<T[Key]> extends object ? Key : never]-?: On<Original<NonNullable<T[Key]>>>;
};

// A method with one signature.

/** Declares a call of a method with one signature. The second form is for a declaration that ends in `anyArgs`. */
interface Declare<Args extends readonly unknown[], Result> {
  (...args: Expected<Args>): Interaction<Args, Result>;
  <Passed extends readonly unknown[]>(...args: WithAnyArgs<Args, Passed>): Interaction<Args, Result>;
}

/** Lets each parameter take a matcher too: `[id: number]` becomes `[id: Arg<number>]`. */
export type Expected<Args> = { [Index in keyof Args]: Arg<Args[Index]> };

/**
 * The parameters of the second form of `Declare`. `Passed` has the types of the arguments that the user wrote. If `Passed` ends in
 * `AnyArgs`, as for `save(order, anyArgs)`, the arguments before `anyArgs` are checked. Any other call is left to the first form.
 */
type WithAnyArgs<Args extends readonly unknown[], Passed extends readonly unknown[]> = [Passed] extends [
  readonly [...unknown[], AnyArgs],
]
  ? EndingInAnyArgs<Args>
  : LeftToFirstForm<Args, Passed>;

/** Each valid list that ends in `anyArgs`. For `save`, those are `(anyArgs)`, `(order, anyArgs)` and `(order, force, anyArgs)`. */
export type EndingInAnyArgs<Args extends readonly unknown[]> = [...Prefixes<Required<Args>>, AnyArgs];

/** Each beginning of a list of parameters: `[Order, boolean]` becomes `[] | [Arg<Order>] | [Arg<Order>, Arg<boolean>]`. */
type Prefixes<Args extends readonly unknown[]> =
  [] | (Args extends readonly [infer First, ...infer Others] ? [Arg<First>, ...Prefixes<Others>] : RestPrefixes<Args>);

/**
 * `Prefixes` for a rest parameter: `string[]` becomes `Arg<string>[]`. The empty list `[]` becomes `never`, which ends
 * the recursion.
 */
type RestPrefixes<Args extends readonly unknown[]> = number extends Args['length'] ? Arg<Args[number]>[] : never;

/**
 * The parameters of the second form, for a call with no `anyArgs`. The compiler tries them only after the first form has refused
 * the call. They refuse it too, in such a way that the compiler's error speaks only of the real method:
 * - `save('wrong')` has a valid number of arguments. The second form then wants one more argument, so the compiler ignores that
 *   form, and reports the wrong argument for the first form alone.
 * - `save()` has an invalid number. The second form then has the method's own parameters, so the error gives the right number.
 */
type LeftToFirstForm<
  Args extends readonly unknown[],
  Passed extends readonly unknown[],
> = Passed['length'] extends Args['length'] ? OneLonger<Passed> : InferringFrom<Passed, Expected<Args>>;

/** `[string]` becomes `[string, never]`. It goes through `Copy` so that the compiler does not infer `List` from this place. */
type OneLonger<List> = [List] extends [infer Copy extends readonly unknown[]] ? [...Copy, never] : never;

/** `InferringFrom<[string], [number]>` is just `[number]`. The other branch is never taken, but the compiler infers `Passed` from it. */
type InferringFrom<Passed, Actual> = Passed extends never ? Passed : Actual;

// A method with overloads.

/** One overload, such as `[[id: number], Order]`. */
type Signature = readonly [args: readonly unknown[], result: unknown];

/**
 * Takes the list of 24 signatures from `Overloads`. The compiler pads the start of that list with copies of the first signature. So
 * if the first and the last signature are the same, the method has no overloads, as with `save`, and gets a plain `Declare`.
 */
type DeclareSignatures<List extends readonly Signature[]> = List extends readonly [
  infer First extends Signature,
  ...unknown[],
  infer Last,
]
  ? [First, Last] extends [Last, First]
    ? Declare<First[0], First[1]>
    : DeclareEach<List, List[number]>
  : never;

/** Turns a list of signatures into one overloaded function: `[A, B]` becomes `DeclareOverload<A…> & DeclareOverload<B…>`. */
type DeclareEach<List, All extends Signature, SoFar = unknown> = List extends readonly [
  infer First extends Signature,
  ...infer Others,
]
  ? DeclareEach<Others, All, SoFar & DeclareOverload<First[0], First[1], All>>
  : SoFar;

/**
 * Like `Declare`, for one of several overloads. `All` is the union of their signatures. The compiler picks the first overload that
 * fits, but `find(_)` fits both, and so its answer may be an `Order` or an `Order[]`. To find each overload that fits, the types of
 * the first four arguments are inferred as `A` to `D`.
 */
interface DeclareOverload<Args extends readonly unknown[], Result, All extends Signature> {
  <A = Absent, B = Absent, C = Absent, D = Absent>(
    ...args: ExpectedAndInferred<Args, { 0: A; 1: B; 2: C; 3: D }>
  ): Interaction<Args, Result> & InteractionsForUpToThree<All, A, B, C, D>;
  <Passed extends readonly unknown[]>(
    ...args: WithAnyArgs<Args, Passed>
  ): Interaction<Args, Result> & InteractionsThatFit<All, Passed>;
}

/** The type of an argument that was not passed. */
type Absent = typeof absent;
declare const absent: unique symbol;

/** Accepts the same arguments as `Expected`, and also makes the compiler infer the type of each into its place in `Slots`. */
type ExpectedAndInferred<Args, Slots> = {
  [Index in keyof Args]: Arg<Args[Index]> | SlotAt<Slots, Index>;
};

/** The indexes of a tuple are strings, so this turns `'1'` into `1` to find `Slots[1]`. An index with no slot infers nothing. */
type SlotAt<Slots, Index> = Index extends `${infer N extends keyof Slots & number}` ? OnlyInferred<Slots[N]> : never;

/** `OnlyInferred<string>` is `never`, as it is for every type. So it adds nothing to a union, but the compiler infers `T` from it. */
type OnlyInferred<T> = [T] extends [never] ? T : never;

/**
 * For `find(_)`, this looks for the overloads that fit. If `D` was passed, there may be more arguments, so nothing is
 * added.
 */
type InteractionsForUpToThree<All extends Signature, A, B, C, D> = [D] extends [Absent]
  ? InteractionsThatFit<All, WithoutAbsent<[A, B, C]>>
  : unknown;

/** Drops the arguments that were not passed: `[number, Absent, Absent]` becomes `[number]`. */
type WithoutAbsent<List> = List extends [...infer Others, Absent] ? WithoutAbsent<Others> : List;

/**
 * The intersection of the interactions of each signature that the arguments fit. For `find(_)` it is
 * `Interaction<[id: number], Order> & Interaction<[sku: string], Order[]>`. This is the usual way to turn a union into an
 * intersection: make each member the parameter of a function, and infer one parameter for all those functions.
 */
type InteractionsThatFit<All extends Signature, Passed> = (
  All extends unknown ? (interaction: InteractionIfFits<All, Passed>) => void : never
) extends (intersection: infer Intersection) => void
  ? Intersection
  : never;

/**
 * For `find(1)`, the signature with `id` becomes its `Interaction`. The signature with `sku` becomes `unknown`, which
 * adds nothing.
 */
type InteractionIfFits<One extends Signature, Passed> = [Passed] extends [Expected<One[0]> | EndingInAnyArgs<One[0]>]
  ? Interaction<One[0], One[1]>
  : unknown;

// Finding the signatures.

/** For a class, `on(Cart)(owner)` declares `new Cart(owner)`. A type that is no class becomes `unknown`, which adds nothing. */
type DeclareConstructor<F> = F extends abstract new (...args: infer Args) => infer Instance
  ? Declare<Args, Instance>
  : unknown;

/**
 * The function that declares a call of `F`: for `find`, it has both overloads. The compiler infers only the last overload unless the
 * pattern has a line for each, so this pattern has 24. Node's own interfaces have up to twenty.
 */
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
  ? DeclareSignatures<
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
  : DeclareConstructor<F>;

// The closed setting, and the types that depend on it. It exists only for the compiler, and changes nothing in a run.
//
// Each type that depends on the setting tests `IsClosed` first. The compiler settles that test once, where the type is
// declared, so a project without the setting pays nothing for it.

/**
 * Settings for the compiler, which hold for a whole project. With `closed: true`, a variable that is not known where it is
 * read does not compile. Rows must then come first, or have their type given as `feature<Row>`.
 *
 * @example
 * declare module 'blockspec' {
 *   interface Types { closed: true }
 * }
 */
export interface Types {}

export type IsClosed = Types extends { closed: true } ? true : false;

/** The type of a value that the compiler cannot know, such as a variable of whichever feature is running. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Untyped = IsClosed extends true ? unknown : any;

/** Columns or variables whose names and types are not known. */
export type Loose = Record<string, Untyped>;

/** The `Row` of a feature that is given none. It has no columns under the closed setting, and every column otherwise. */
export type DefaultRow = IsClosed extends true ? object : Loose;

/** This key exists only in the types. */
declare const advice: unique symbol;

/** What stands in for something that needs a `Row` and has none. Nothing can be read from it, and the compiler shows `Advice`. */
export interface NeedsRow<Advice> {
  readonly [advice]: Advice;
}

/** An alias for the whole of `NeedsRow<...>` would not do, as the compiler would show its name in place of this text. */
export type AdviceOnUntypedRows = 'A text table, a file or other untyped rows need a Row. Write feature<Row>(name).';

/** The `Row` of a text table or a file that is given none. */
export type DefaultTextRow = IsClosed extends true ? NeedsRow<AdviceOnUntypedRows> : Untyped;

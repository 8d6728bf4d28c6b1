/**
 * A condition passes if it returns `undefined`, as an assertion does. So one that returns, say, `string | undefined`
 * would pass when its value is missing. For such a `Value` this type is `Undecided`, which makes the condition a
 * compile error. For any other it is `unknown`, which changes nothing in an intersection:
 * `(() => Value) & Decisive<Value>`.
 */
export type Decisive<Value> =
  // Without strictNullChecks, every type includes `undefined`, so the compiler cannot tell.
  undefined extends number
    ? unknown
    : // Nor can it tell for `any` or `unknown`.
      unknown extends Awaited<Value>
      ? unknown
      : // A condition that never returns a value only asserts.
        [Awaited<Value>] extends [void]
        ? unknown
        : undefined extends Awaited<Value>
          ? Undecided
          : unknown;

/** The compiler shows this text in its error. */
export type Undecided =
  'This condition may give undefined, which passes. Compare it: value !== undefined, or value === true.';

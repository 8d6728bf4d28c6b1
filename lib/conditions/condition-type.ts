/**
 * Makes it a compile error for a condition to return a type such as `string | undefined`. A condition passes if it
 * returns `undefined`, as an assertion does, so that condition would pass when its value is missing.
 *
 * Use it in an intersection: `(() => Value) & Decisive<Value>`. If `Value` may or may not be `undefined`, this type is
 * `Undecided`, which no function fits. Otherwise it is `unknown`, which changes nothing in the intersection.
 */
export type Decisive<Value> =
  // Without strictNullChecks, every type includes `undefined`, so the check is turned off.
  undefined extends number
    ? unknown
    : // `any` and `unknown` do not show whether the value may be `undefined`.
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

/** A condition that may give `undefined` would pass when its value is missing, so it does not compile. */
export type Decisive<Value> =
  // Without strictNullChecks, the compiler cannot tell.
  undefined extends number
    ? unknown
    : unknown extends Awaited<Value>
      ? unknown
      : [Awaited<Value>] extends [void]
        ? unknown
        : undefined extends Awaited<Value>
          ? Undecided
          : unknown;

export type Undecided =
  'This condition may give undefined, which passes. Compare it: value !== undefined, or value === true.';

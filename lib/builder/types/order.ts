// The types of block methods that may not come next. A missing method would only make the compiler say that the property
// does not exist. With these types, its message explains the rule:
//
//   Type 'Misplaced<"An expect cannot follow a when. Write then.">' has no call signatures.

/** This key exists only in the types. */
declare const why: unique symbol;

/** A block in the wrong place. It cannot be called, and the compiler's message shows `Why`. */
export interface Misplaced<Why> {
  readonly [why]: Why;
}

/** Each stage of a chain picks the blocks that it forbids from here. */
export interface MisplacedBlocks {
  readonly given: Misplaced<'A given comes first. To go on with one, write and.'>;
  readonly when: Misplaced<'A when needs a then after it. To go on with one, write and.'>;
  readonly then: Misplaced<'A then needs a when before it. With no when, write expect.'>;
  readonly expect: Misplaced<'An expect cannot follow a when. Write then.'>;
  readonly and: Misplaced<'An and needs a block before it.'>;
}

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<number>()(value)` compiles only if `value` is a `number`, and not `any`. */
export declare function exactly<Wanted>(): <Got>(
  value: Got,
  ...mismatch: Same<Wanted, Got> extends true ? [] : [never]
) => true;

// Inline specs that generate their rows. Beside the names of the prelude, they may use `fc` and `forAll`.

import { bodyOf, withPrelude } from './runs/spec-source.js';

const IMPORTS = " import * as fc from 'fast-check'; import { forAll } from 'blockspec/fast-check';";

/** The body of `fn` as a spec for `scenario`, which adds the prelude itself. */
export function withFastCheck(fn) {
  return IMPORTS + bodyOf(fn);
}

/** The body of `fn` as a whole file, for `runMocha`. */
export function generatedSpec(fn) {
  return withPrelude(withFastCheck(fn));
}

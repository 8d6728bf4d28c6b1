import { withPrelude } from './run-mocha.js';

const IMPORTS = " import * as fc from 'fast-check'; import { forAll } from 'blockspec/fast-check';";

/** The body of `fn`, which may also use `fc` and `forAll`, for `scenario`. */
export const withFastCheck = (fn) => IMPORTS + String(fn).replace(/^[^{]*\{|\}$/g, '');

/** The same as a whole file. */
export const generatedSpec = (fn) => withPrelude(withFastCheck(fn));

import { SpecBuilder } from '../builder/spec-builder.js';
import type { Spec } from '../builder/types/spec-types.js';
import { MOCHA_REGISTRAR } from '../mocha/declaring/registrar.js';
import { Site } from '../support/site.js';

/**
 * Declares a spec: a Mocha suite whose fixtures, resources and modifiers apply to the features in it.
 *
 * @example
 * const carts = spec('Carts').setup(() => ({ cart: new Cart() }));
 * carts.feature('starts empty').expect(({ cart }) => cart.size === 0);
 */
export function spec(name: string): Spec;
export function spec(name: string, ...extra: unknown[]): unknown {
  return new SpecBuilder(MOCHA_REGISTRAR, name, new Site(spec)).refuseExtra(extra, spec);
}

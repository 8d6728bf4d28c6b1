import { FeatureBuilder } from '../builder/feature-builder.js';
import { SpecBuilder } from '../builder/spec-builder.js';
import type { Spec } from '../builder/types/spec-types.js';
import type { FeatureStart } from '../builder/types/stages.js';
import { MOCHA_REGISTRAR } from '../mocha/declaring/registrar.js';
import type { DefaultRow } from '../model/closed-types.js';
import { Site } from '../support/site.js';

/**
 * Declares a feature: a Mocha suite with one test, or one for each row of its `where`. Give `Row` to have the columns
 * typed in every block.
 *
 * @example
 * feature('a stack gives back what was pushed')
 *   .given('a stack', () => ({ stack: new Stack<number>() }))
 *   .when('1 is pushed', ({ stack }) => stack.push(1))
 *   .then('it is on top', ({ stack }) => stack.peek() === 1);
 */
export function feature<Row extends object = DefaultRow>(name: string): FeatureStart<Row>;
export function feature(name: string, ...extra: unknown[]): unknown {
  return new FeatureBuilder(MOCHA_REGISTRAR, name, new Site(feature)).refuseCallback(extra, feature);
}

/**
 * Declares a spec: a Mocha suite whose fixtures, resources and modifiers apply to the features in it.
 *
 * @example
 * const carts = spec('Carts').setup(() => ({ cart: new Cart() }));
 * carts.feature('starts empty').expect(({ cart }) => cart.size === 0);
 */
export function spec(name: string): Spec;
export function spec(name: string, ...extra: unknown[]): unknown {
  return new SpecBuilder(MOCHA_REGISTRAR, name, new Site(spec)).refuseCallback(extra, spec);
}

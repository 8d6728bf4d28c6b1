import type { DefaultRow } from '../../model/closed-types.js';
import type { Iteration, SpecInfo } from '../../model/events.js';
import type { Extension, Modifiable } from '../../model/extension.js';
import type { Resource } from '../../model/resource-model.js';
import type { FeatureStart } from './stages.js';
import type { Added, Merge, Nothing, Provided } from './variable-types.js';

/**
 * A suite that carries fixtures. `Vars` are the variables that every feature in it gets. `Shared` are those of them that
 * `setupSpec` and `cleanupSpec` get too. A function that takes a `Spec<{ subject: T }>` is a reusable contract.
 *
 * @example const isEmptyAtFirst = (bags: Spec<{ bag: Bag }>) => bags.feature('at first').expect(({ bag }) => bag.size === 0);
 */
export interface Spec<out Vars = Nothing, out Shared = Nothing> extends Modifiable {
  /** Runs only this spec, like Mocha's `.only`. */
  only(): this;
  /** Says what the spec is about, for the reports. */
  narrative(text: string): this;
  // A resource with the scope 'iteration' does not exist yet when `setupSpec` runs, so it is not added to `Shared`.
  /** Adds extensions, or resources, each of which becomes a variable. */
  use<Items extends (Extension | Resource)[]>(
    ...items: Items
  ): Spec<
    Merge<Vars, Provided<Items[number]>>,
    Merge<Shared, Provided<Exclude<Items[number], { scope: 'iteration' }>>>
  >;
  /** Runs once, before the first selected test. The properties of a plain object that it returns become variables. */
  setupSpec<Returned>(
    fixture: (vars: Shared, spec: SpecInfo) => Returned,
  ): Spec<Merge<Vars, Added<Awaited<Returned>>>, Merge<Shared, Added<Awaited<Returned>>>>;
  /** Runs before each iteration, outermost spec first. The properties of a plain object that it returns become variables. */
  setup<Returned>(
    fixture: (vars: Vars, iteration: Iteration) => Returned,
  ): Spec<Merge<Vars, Added<Awaited<Returned>>>, Shared>;
  /** Runs after each iteration, innermost spec first, also after a failure. */
  cleanup(fixture: (vars: Vars, iteration: Iteration) => unknown): this;
  /** Runs once, after the last test, if any ran. */
  cleanupSpec(fixture: (vars: Shared, spec: SpecInfo) => unknown): this;
  /** Declares a feature in this spec. */
  feature<Row extends object = DefaultRow>(name: string): FeatureStart<Row, Vars, Shared>;
  /** Declares a spec in this one, which inherits its fixtures and modifiers. */
  spec(name: string): Spec<Vars, Shared>;
}

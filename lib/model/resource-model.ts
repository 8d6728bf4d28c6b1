import type { Site } from '../support/site.js';
import { hasBrand } from '../support/type-guards.js';

/** The key that marks an object as a resource. */
export const RESOURCE = Symbol.for('blockspec.resource');

/** How long one started resource is shared. */
export type ResourceScope = 'run' | 'worker' | 'spec' | 'iteration';

/** This exists only for the compiler, to carry the type of a resource's value. */
declare const provides: unique symbol;

/**
 * Something that is started for the first test that needs it, and stopped once. It becomes the variable `Name`.
 *
 * @example const cache: Resource<'cache', Set<string>> = resource('cache', { scope: 'spec', start: () => new Set<string>() });
 */
export interface Resource<Name extends string = string, Value = unknown, Scope extends ResourceScope = ResourceScope> {
  readonly name: Name;
  readonly scope: Scope;
  readonly [provides]: Value;
}

/** A `Resource` as the runner sees it. */
export interface ResourceModel {
  readonly name: string;
  readonly scope: ResourceScope;
  /** Returns an id that is the same in the main process and in every worker. */
  readonly key: () => string;
  /** The other resources that this one needs. `start` and `stop` get their values as `used`. */
  readonly use: readonly ResourceModel[];
  readonly start: (used: Record<string, unknown>, place?: { readonly worker: number }) => unknown;
  readonly stop: ((value: unknown, used: Record<string, unknown>) => unknown) | undefined;
  readonly timeout: number;
  readonly site: Site;
}

export function isResource(value: unknown): value is ResourceModel {
  return hasBrand(value, RESOURCE);
}

/** Whether `resource` is `other`, or needs `other`, directly or through further resources. */
export function reliesOn(resource: ResourceModel, other: ResourceModel): boolean {
  return resource === other || resource.use.some((used) => reliesOn(used, other));
}

import { misuse } from '../model/errors.js';
import {
  isResource,
  type Resource,
  RESOURCE,
  type ResourceModel,
  type ResourceScope,
} from '../model/resource-model.js';
import { runResources } from '../runner/lifetimes/resources.js';
import { Site } from '../support/site.js';
import { checkOptions, checkValue, FUNCTION, MILLISECONDS, NAME, type Rule } from '../values/check-options.js';
import { declareOnce } from './repeated.js';
import type { Provided } from './types/variable-types.js';

const SCOPES: readonly unknown[] = ['iteration', 'spec', 'worker', 'run'];
const SCOPE: Rule = ["'run', 'worker', 'spec' or 'iteration'", (value) => SCOPES.includes(value)];
const RESOURCES: Rule = ['an array of resources', (value) => Array.isArray(value) && value.every(isResource)];

type Given = Pick<ResourceModel, 'scope' | 'start' | 'stop'> & Partial<Pick<ResourceModel, 'use' | 'timeout'>>;

/** The options of `resource`. */
export interface ResourceOptions<Value, Scope, Used extends readonly Resource[]> {
  /** Whether one is shared by the whole run, by each process that runs tests, by a spec, or by nothing but its iteration. */
  scope: Scope;
  /** Resources that this one needs. They start before it, and stop after it. */
  use?: Used;
  /** With the scope `'worker'`, it also gets a number from 0, which no two live workers share. */
  start: (
    used: Provided<Used[number]>,
    place: Scope extends 'worker' ? { readonly worker: number } : undefined,
  ) => Value | PromiseLike<Value>;
  /** Without it, the value's `Symbol.asyncDispose` or `Symbol.dispose` is called, if it has one. */
  stop?: (value: Value, used: Provided<Used[number]>) => unknown;
  /** For starting and for stopping, in milliseconds. 60,000 by default; 0 is no limit. */
  timeout?: number;
}

/**
 * Something that is started when the first selected test needs it, and stopped exactly once. A spec or feature that
 * `.use()`s it gets its value as the variable `name`.
 *
 * @example const server = resource('server', { scope: 'run', start: startServer, stop: stopServer });
 */
export function resource<
  Name extends string,
  Value,
  Scope extends ResourceScope,
  Used extends readonly Resource[] = [],
>(name: Name, options: ResourceOptions<Value, Scope, Used>): Resource<Name, Value, Scope> {
  const caller = `resource('${checkValue('resource()', name, NAME)}')`;
  const rules = { scope: SCOPE, use: RESOURCES, start: FUNCTION, stop: FUNCTION, timeout: MILLISECONDS };
  const { scope, use = [], start, stop, timeout = 60_000 } = checkOptions(caller, options as unknown as Given, rules);
  checkValue(`The scope of ${caller}`, scope, SCOPE);
  checkValue(`The start of ${caller}`, start, FUNCTION);
  const briefer = use.find((used) => SCOPES.indexOf(used.scope) < SCOPES.indexOf(scope));
  if (briefer) {
    throw misuse(
      `${caller} has the scope '${scope}', so it cannot use "${briefer.name}", which lasts only for its ${briefer.scope}. Change one of the scopes.`,
    );
  }
  const site = new Site(resource);
  // A factory may define several at one place.
  const twins = (): ResourceModel[] =>
    runResources.filter((other) => other.name === name && other.site.toString() === site.toString());
  const key = (): string => JSON.stringify([name, site.toString(), twins().indexOf(model)]);
  const model: ResourceModel = Object.freeze({
    [RESOURCE]: true,
    name,
    scope,
    key,
    use: [...use],
    start,
    stop,
    timeout,
    site,
  });
  if (scope !== 'run' && scope !== 'worker') return model as never;
  return declareOnce(resource, () => {
    if (scope === 'run') runResources.push(model);
    const withdraw = (): void => {
      if (scope === 'run') runResources.splice(runResources.indexOf(model), 1);
    };
    return { value: model as never, withdraw };
  });
}

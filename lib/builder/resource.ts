import { misuse } from '../model/errors.js';
import {
  isResource,
  type Resource,
  RESOURCE,
  type ResourceModel,
  type ResourceScope,
} from '../model/resource-model.js';
import { runResources } from '../runner/lifetimes/resources.js';
import { noop } from '../support/functions.js';
import { Site } from '../support/site.js';
import { checkOptions, checkValue, FUNCTION, MILLISECONDS, NAME, type Rule } from '../values/check-options.js';
import { type Declaration, declareOnce } from './declare-once.js';
import type { Provided } from './types/variable-types.js';

/** The scopes, from the shortest-lived to the longest-lived. */
const SCOPES: readonly unknown[] = ['iteration', 'spec', 'worker', 'run'];
const SCOPE: Rule = ["'run', 'worker', 'spec' or 'iteration'", (value) => SCOPES.includes(value)];
const RESOURCES: Rule = ['an array of resources', (value) => Array.isArray(value) && value.every(isResource)];
const OPTION_RULES = { scope: SCOPE, use: RESOURCES, start: FUNCTION, stop: FUNCTION, timeout: MILLISECONDS };
const DEFAULT_TIMEOUT = 60_000;

/** The options of `resource`. */
export interface ResourceOptions<Value, Scope, Used extends readonly Resource[]> {
  /** Says what shares one value: the whole run, each process that runs tests, a spec, or only one iteration. */
  scope: Scope;
  /** Resources that this one needs. They start before it, and stop after it. */
  use?: Used;
  /** Returns the value. With the scope `'worker'`, `place.worker` is a number from 0 that no other live worker has. */
  start: (
    used: Provided<Used[number]>,
    place: Scope extends 'worker' ? { readonly worker: number } : undefined,
  ) => Value | PromiseLike<Value>;
  /** If there is no `stop`, the value's `Symbol.asyncDispose` or `Symbol.dispose` method is called, if it has one. */
  stop?: (value: Value, used: Provided<Used[number]>) => unknown;
  /** The time limit for starting and for stopping, in milliseconds. The default is 60,000, and 0 means no limit. */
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
  checkValue('resource()', name, NAME);
  const { scope, use, start, stop, timeout } = checkResourceOptions(name, options);
  const model: ResourceModel = Object.freeze({
    [RESOURCE]: true,
    name,
    scope,
    key: () => keyOf(model),
    use: [...use],
    start,
    stop,
    timeout,
    site: new Site(resource),
  });
  // A process-wide resource must exist only once, even if the module that defines it is loaded twice.
  const isProcessWide = scope === 'run' || scope === 'worker';
  const declared = isProcessWide ? declareOnce(resource, () => register(model)) : model;
  return declared as never;
}

type CheckedOptions = Pick<ResourceModel, 'scope' | 'use' | 'start' | 'stop' | 'timeout'>;

function checkResourceOptions(name: string, options: unknown): CheckedOptions {
  const caller = `resource('${name}')`;
  const checked = checkOptions(caller, options as CheckedOptions, OPTION_RULES);
  const { scope, start, stop } = checked;
  const use = checked.use ?? [];
  const timeout = checked.timeout ?? DEFAULT_TIMEOUT;
  // `checkOptions` lets any option be missing, but these two are required.
  checkValue(`The scope of ${caller}`, scope, SCOPE);
  checkValue(`The start of ${caller}`, start, FUNCTION);

  const shorterLived = use.find((used) => SCOPES.indexOf(used.scope) < SCOPES.indexOf(scope));
  if (shorterLived) {
    throw misuse(
      `${caller} has the scope '${scope}', so it cannot use "${shorterLived.name}", ` +
        `which lasts only for its ${shorterLived.scope}. Change one of the scopes.`,
    );
  }
  return { scope, use, start, stop, timeout };
}

/** Adds a resource with the scope `'run'` to `runResources`, where the main process finds it when a worker asks for it. */
function register(model: ResourceModel): Declaration<ResourceModel> {
  if (model.scope !== 'run') return { value: model, undo: noop };
  runResources.push(model);
  const undo = (): void => {
    runResources.splice(runResources.indexOf(model), 1);
  };
  return { value: model, undo };
}

/** Returns a text that identifies the resource in every process of a run. */
function keyOf(model: ResourceModel): string {
  const place = model.site.toString();
  // A factory function may define several resources with one name at one place, so their order is part of the key.
  const siblings = runResources.filter((other) => other.name === model.name && other.site.toString() === place);
  return JSON.stringify([model.name, place, siblings.indexOf(model)]);
}

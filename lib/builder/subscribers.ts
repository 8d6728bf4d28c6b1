import { misuse } from '../model/errors.js';
import type { Listener } from '../model/events.js';
import type { Extension, Subscriber } from '../model/extension.js';
import { isResource, type Resource, type ResourceModel } from '../model/resource-model.js';
import { ACTIONS, EVENTS, NEWER_EVENTS, subscribe, wantsReport } from '../runner/listeners/subscriptions.js';
import { Site } from '../support/site.js';
import { type Dictionary, isFunction, isObject, isPlainObject } from '../support/type-guards.js';
import { checkValue, NAME, NAMES } from '../values/check-options.js';
import { show } from '../values/printing/print.js';
import { type Declaration, declareOnce } from './repeated.js';

/** A name that looks like one of ours. Other members are the listener's own business. */
const LOOKS_OURS =
  /^(?:(?:on)?(?:block|iteration|feature|spec|run)_?(?:enter|exit|start|finish|end|fail|pass)|around|visit)/i;

/** A misspelt method would stay silent for ever. */
function checkMethods(given: unknown, methods: readonly string[], caller: string): Dictionary {
  if (!isObject(given) || isFunction(given)) {
    const fix = isFunction(given) && caller.endsWith('use()') ? ' If it makes an extension, call it.' : '';
    throw misuse(`${caller} needs an object, such as { blockEntered(block) { ... } }, but got ${show(given)}.${fix}`);
  }
  const members = given as Dictionary;
  const known = `The ${methods === EVENTS ? 'events' : 'methods'} are: ${methods.join(', ')}.`;
  const action = ACTIONS.find((name) => !methods.includes(name) && members[name]);
  if (action)
    throw misuse(`${caller} was given ${action}(), but listeners only observe. Give it a name, and pass it to use().`);
  if (caller.startsWith('.') && wantsReport(members))
    throw misuse(
      `${caller} was given reportReady(), which is about the whole run. Pass it to the global ${caller.slice(1)}, in a module that is loaded with --require.`,
    );
  const misspelt =
    isPlainObject(given) &&
    Object.keys(given).find((key) => LOOKS_OURS.test(key) && isFunction(members[key]) && !methods.includes(key));
  if (misspelt) throw misuse(`${caller} was given ${misspelt}(), which is no event. ${known}`);
  const present = methods.filter((method) =>
    NEWER_EVENTS.includes(method) ? isFunction(members[method]) : members[method] !== undefined,
  );
  const broken = present.find((method) => !isFunction(members[method]));
  if (broken) throw misuse(`${caller} needs ${broken} to be a function, but it is ${show(members[broken])}.`);
  if (present.length === 0 && methods === EVENTS)
    throw misuse(`${caller} was given an object with no method for any event. ${known}`);
  return members;
}

/** A listener's own `name`, `before` or `after` must not make it an extension, so only its events are taken. */
export function checkListener(listener: unknown, caller: string): Subscriber {
  const members = checkMethods(listener, EVENTS, caller);
  return Object.fromEntries(
    EVENTS.flatMap((event) => (isFunction(members[event]) ? [[event, members[event].bind(listener)]] : [])),
  );
}

export function checkUsable(items: readonly unknown[], caller: string): (Subscriber | ResourceModel)[] {
  if (items.length === 0) throw misuse(`${caller} needs an extension or a resource.`);
  return items.map((item) => {
    if (isResource(item)) return item;
    const { name, before = [], after = [] } = checkMethods(item, [...EVENTS, ...ACTIONS], caller);
    checkValue(`An extension for ${caller}`, name, NAME);
    for (const names of [before, after]) checkValue(`The before or after of "${name as string}"`, names, NAMES);
    return item as Subscriber;
  });
}

/**
 * Subscribes `listener` to every feature in the process, and gives the function that unsubscribes it.
 *
 * @example listen({ blockEntered: (block) => console.log(block.keyword, block.label) });
 */
export function listen(listener: Listener): () => void {
  const site = new Site(listen);
  return declareOnce(listen, () => declarationOf(subscribe([checkListener(listener, 'listen()')], site)));
}

/**
 * Adds extensions or resources to every feature in the process, and gives the function that takes them away.
 *
 * @example use(captureOutput());
 */
export function use(...items: (Extension | Resource)[]): () => void {
  const site = new Site(use);
  return declareOnce(use, () => declarationOf(subscribe(checkUsable(items, 'use()'), site)));
}

function declarationOf(unsubscribe: () => void): Declaration<() => void> {
  return { value: unsubscribe, withdraw: unsubscribe };
}

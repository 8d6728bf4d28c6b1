// Checks the listeners and extensions that users pass in. A method with a wrong name would never be called, and nothing
// would show that. A listener has only events. An extension also has a name, and may have actions, such as `visitFeature`.

import { misuse } from '../model/errors.js';
import type { Subscriber } from '../model/extension.js';
import { isResource, type ResourceModel } from '../model/resource-model.js';
import { ACTIONS, EVENTS, NEWER_EVENTS, wantsReport } from '../runner/listeners/subscriptions.js';
import { type Dictionary, isFunction, isPlainObject } from '../support/type-guards.js';
import { checkValue, NAME, NAMES } from '../values/check-options.js';
import { show } from '../values/printing/print.js';

/** What the user called. `.use()`, with a dot, is the method of a feature or spec, and `use()` is the global function. */
type Caller = 'listen()' | '.listen()' | 'use()' | '.use()';

/** Matches a name that was probably meant as an event or an action, such as `onBlockEnter`, `run_end` or `aroundTest`. */
const LOOKS_LIKE_EVENT =
  /^(?:(?:on)?(?:block|iteration|feature|spec|run)_?(?:enter|exit|start|finish|end|fail|pass)|around|visit)/i;

/**
 * Returns a new object with only the listener's event methods. A listener may have a `name`, `before` or `after` for its
 * own use. Those members are left out, because they would make the listener look like an extension.
 */
export function checkListener(listener: unknown, caller: 'listen()' | '.listen()'): Subscriber {
  const members = checkIsObject(listener, caller);
  const action = ACTIONS.find((name) => members[name]);
  if (action) {
    throw misuse(`${caller} was given ${action}(), but listeners only observe. Give it a name, and pass it to use().`);
  }
  const validNamesHint = `The events are: ${EVENTS.join(', ')}.`;
  checkMethods(members, { caller, validNames: EVENTS, validNamesHint });

  const subscriber: Dictionary = {};
  for (const event of EVENTS) {
    const method = members[event];
    if (isFunction(method)) subscriber[event] = method.bind(listener);
  }
  if (Object.keys(subscriber).length === 0) {
    throw misuse(`${caller} was given an object with no method for any event. ${validNamesHint}`);
  }
  return subscriber;
}

export function checkExtensionsAndResources(
  items: readonly unknown[],
  caller: 'use()' | '.use()',
): (Subscriber | ResourceModel)[] {
  if (items.length === 0) throw misuse(`${caller} needs an extension or a resource.`);
  return items.map((item) => (isResource(item) ? item : checkExtension(item, caller)));
}

function checkExtension(extension: unknown, caller: Caller): Subscriber {
  const members = checkIsObject(extension, caller);
  const validNames = [...EVENTS, ...ACTIONS];
  checkMethods(members, { caller, validNames, validNamesHint: `The methods are: ${validNames.join(', ')}.` });

  const { name, before = [], after = [] } = members;
  checkValue(`An extension for ${caller}`, name, NAME);
  for (const names of [before, after]) checkValue(`The before or after of "${name as string}"`, names, NAMES);
  return extension as Subscriber;
}

function checkIsObject(value: unknown, caller: Caller): Dictionary {
  if (typeof value === 'object' && value !== null) return value as Dictionary;
  const mayBeFactory = isFunction(value) && (caller === 'use()' || caller === '.use()');
  const advice = mayBeFactory ? ' If it makes an extension, call it.' : '';
  throw misuse(`${caller} needs an object, such as { blockEntered(block) { ... } }, but got ${show(value)}.${advice}`);
}

interface MethodRules {
  readonly caller: Caller;
  readonly validNames: readonly string[];
  readonly validNamesHint: string;
}

function checkMethods(members: Dictionary, { caller, validNames, validNamesHint }: MethodRules): void {
  const isForFeatureOrSpec = caller.startsWith('.');
  if (isForFeatureOrSpec && wantsReport(members)) {
    const globalFunction = caller.slice(1);
    throw misuse(
      `${caller} was given reportReady(), which is about the whole run. ` +
        `Pass it to the global ${globalFunction}, in a module that is loaded with --require.`,
    );
  }

  const misspeltName = findMisspeltMethod(members, validNames);
  if (misspeltName) throw misuse(`${caller} was given ${misspeltName}(), which is no event. ${validNamesHint}`);

  for (const name of validNames) {
    const member = members[name];
    if (member === undefined || isFunction(member)) continue;
    // A listener that was written before an event existed may keep data under the name of that event.
    if (NEWER_EVENTS.includes(name)) continue;
    throw misuse(`${caller} needs ${name} to be a function, but it is ${show(member)}.`);
  }
}

/**
 * A listener may have helper methods, which must not be reported as misspelt. So only a name that looks like an event is
 * reported, and an instance of a class is not searched at all.
 */
function findMisspeltMethod(members: object, validNames: readonly string[]): string | undefined {
  if (!isPlainObject(members)) return undefined;
  return Object.keys(members).find(
    (key) => LOOKS_LIKE_EVENT.test(key) && isFunction(members[key]) && !validNames.includes(key),
  );
}

// The modifiers of the core, such as `.skip()` and `.timeout()`. Each entry checks the arguments of a call, and stores them
// in the modifiers of the feature or spec. An add-on defines its modifiers in its own folder.

import { misuse } from '../model/errors.js';
import type { RetryOptions } from '../model/extension.js';
import { checkTag, type Modifier, type Retry, type Tag } from '../model/modifiers.js';
import { isResource } from '../model/resource-model.js';
import { types } from '../support/built-ins.js';
import { isClass, isNative, sourceOf } from '../support/function-source.js';
import { type AnyFunction, isFunction, isPlainObject } from '../support/type-guards.js';
import {
  checkDoubtNames,
  checkOptions,
  checkReason,
  checkValue,
  isNonBlankString,
  MILLISECONDS,
  NAME,
  type Rule,
  TEXT,
  WHOLE_NUMBER,
} from '../values/check-options.js';
import { show } from '../values/printing/print.js';
import { checkExtensionsAndResources, checkListener } from './check-subscribers.js';

const ATTRIBUTES: Rule = [
  'its attributes as an object of strings, numbers or booleans',
  (value) => isPlainObject(value) && Object.values(value).every(isAttributeValue),
];
const CONDITION: Rule = [
  'true, false or a function of the row',
  (value) => typeof value === 'boolean' || isFunction(value),
];
const COUNT_OR_IGNORE: Rule = ["'count' or 'ignore'", (value) => value === 'count' || value === 'ignore'];
const ERROR_FILTER: Rule = [
  'an error class, an array of them, or a function of the error',
  (value) => (Array.isArray(value) ? value.every(isFunction) : isFunction(value)),
];
const LINK_URL: Rule = ['a URL', isNonBlankString];
const RETRY_RULES = { times: WHOLE_NUMBER, delay: MILLISECONDS, on: ERROR_FILTER };

export const MODIFIERS: Record<string, Modifier> = {
  skip(modifiers, [reason]) {
    modifiers.skip = checkReason('.skip()', reason);
  },

  skipIf: conditionalSkip('.skipIf()', { skipsOn: true }),

  requires: conditionalSkip('.requires()', { skipsOn: false }),

  timeout(modifiers, [milliseconds]) {
    modifiers.timeout = checkValue('.timeout()', milliseconds, MILLISECONDS);
  },

  retry(modifiers, [timesOrOptions]) {
    modifiers.retry = parseRetry(timesOrOptions);
  },

  skipSetup(modifiers) {
    modifiers.skipSetup = true;
  },

  leftoverCalls(modifiers, [mode]) {
    modifiers.leftoverCalls = checkValue('.leftoverCalls()', mode, COUNT_OR_IGNORE);
  },

  allow(modifiers, names: unknown[]) {
    // A call with no name is checked as `.allow(undefined)`, whose error lists the valid names.
    const namesToCheck = names.length > 0 ? names : [undefined];
    modifiers.allowed.push(...checkDoubtNames('.allow()', namesToCheck));
  },

  tag(modifiers, [name, attributes = {}]: [string, Tag['attributes']?]) {
    checkValue('.tag()', name, NAME);
    checkTag(name);
    checkValue(`.tag('${name}')`, attributes, ATTRIBUTES);
    modifiers.tags.push({ name, attributes: { ...attributes } });
  },

  link(modifiers, [url, title]) {
    checkValue('.link()', url, LINK_URL);
    if (title !== undefined) checkValue('The title of .link()', title, TEXT);
    modifiers.links.push({ url, title });
  },

  dirties(modifiers, resources: unknown[]) {
    if (resources.length === 0 || !resources.every(isResource)) {
      throw misuse(`.dirties() needs what resource() gave, but got ${show(resources[0])}.`);
    }
    modifiers.dirties.push(...resources);
  },

  listen(modifiers, [listener]) {
    modifiers.subscribers.push(checkListener(listener, '.listen()'));
  },

  use(modifiers, items) {
    for (const item of checkExtensionsAndResources(items, '.use()')) {
      if (isResource(item)) modifiers.resources.push(item);
      else modifiers.subscribers.push(item);
    }
  },
};

function isAttributeValue(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

/** `skipsOn` is the value of the condition that causes the skip. A condition that is a function is run later, for each row. */
function conditionalSkip(caller: string, { skipsOn }: { skipsOn: boolean }): Modifier {
  return (modifiers, [condition, reasonArgument], getSite) => {
    const { reason } = checkReason(`The reason of ${caller}`, reasonArgument);
    checkValue(caller, condition, CONDITION);
    if (typeof condition === 'function') {
      modifiers.skipRules.push({ reason, test: condition, skipsOn, site: getSite() });
    } else if (condition === skipsOn) {
      modifiers.skip ??= { reason };
    }
  };
}

function parseRetry(timesOrOptions: number | RetryOptions): Retry {
  const options = (isPlainObject(timesOrOptions) ? timesOrOptions : { times: timesOrOptions }) as RetryOptions;
  const { times, delay = 0, on } = checkOptions('.retry()', options, RETRY_RULES);
  // `checkOptions` lets any option be missing, but `times` is required.
  checkValue('.retry()', times, WHOLE_NUMBER);
  const filters = (Array.isArray(on) ? on : [on]).filter(isFunction);
  const retriesOnAnyError = on === undefined;
  const accepts = (error: unknown): boolean =>
    retriesOnAnyError || filters.some((filter) => matchesFilter(error, filter));
  return { times, delay, accepts };
}

function matchesFilter(error: unknown, classOrPredicate: AnyFunction): boolean {
  if (!isClass(classOrPredicate)) return Boolean(classOrPredicate(error));
  if (error instanceof classOrPredicate) return true;
  if (!isClassOnlyByName(classOrPredicate)) return false;
  // A function such as `HttpError` may make an error, which is no answer.
  const answer = classOrPredicate(error);
  return Boolean(answer) && !types.isNativeError(answer);
}

/** True for `function IsTransient(error) {…}`, where only the capital letter suggests a class. */
function isClassOnlyByName(candidate: AnyFunction): boolean {
  if (Object.hasOwn(candidate, Symbol.hasInstance)) return false;
  const prototype = candidate.prototype as object;
  const hasBarePrototype = isPlainObject(prototype) && Reflect.ownKeys(prototype).length <= 1;
  const hasCodeOfClass = /^class\b|\bthis\b|\bnew\.target\b/.test(sourceOf(candidate));
  return hasBarePrototype && !hasCodeOfClass && !isNative(candidate);
}

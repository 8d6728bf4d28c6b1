import { misuse } from '../model/errors.js';
import type { RetryOptions } from '../model/extension.js';
import { checkTag, type Modifier, type Retry, type Tag } from '../model/modifiers.js';
import { isResource } from '../model/resource-model.js';
import { isClass } from '../support/function-source.js';
import { isFunction, isPlainObject } from '../support/type-guards.js';
import {
  checkDoubtNames,
  checkOptions,
  checkReason,
  checkValue,
  MILLISECONDS,
  NAME,
  type Rule,
  WHOLE_NUMBER,
} from '../values/check-options.js';
import { show } from '../values/printing/print.js';
import { checkListener, checkUsable } from './subscribers.js';

const ATTRIBUTES: Rule = [
  'its attributes as an object of strings, numbers or booleans',
  (value) =>
    isPlainObject(value) && Object.values(value).every((item) => ['string', 'number', 'boolean'].includes(typeof item)),
];
const CONDITION: Rule = [
  'true, false or a function of the row',
  (value) => typeof value === 'boolean' || isFunction(value),
];
const COUNT_OR_IGNORE: Rule = ["'count' or 'ignore'", (value) => value === 'count' || value === 'ignore'];
const ERROR_FILTER: Rule = [
  'an error class, an array of them, or a function of the error',
  (value) => [value].flat().every(isFunction),
];

/** The core's own modifiers. Those of the add-ons are beside their hooks. */
export const MODIFIERS: Record<string, Modifier> = {
  skip: (own, [reason]) => (own.skip = checkReason('.skip()', reason)),
  skipIf: skipping(true, '.skipIf()'),
  requires: skipping(false, '.requires()'),
  timeout: (own, [ms]) => (own.timeout = checkValue('.timeout()', ms, MILLISECONDS)),
  retry: (own, [options]) => (own.retry = retryOf(options)),
  skipSetup: (own) => (own.skipSetup = true),
  leftoverCalls: (own, [how]) => (own.leftoverCalls = checkValue('.leftoverCalls()', how, COUNT_OR_IGNORE)),
  allow: (own, names: unknown[]) =>
    own.allowed.push(...checkDoubtNames('.allow()', names.length > 0 ? names : [undefined])),
  tag: (own, [name, attributes]) =>
    own.tags.push({
      name: checkTag(checkValue('.tag()', name, NAME)),
      attributes: {
        ...checkValue<Tag['attributes']>(
          `.tag('${String(name)}')`,
          attributes === undefined ? {} : attributes,
          ATTRIBUTES,
        ),
      },
    }),
  link: (own, [url, title]) =>
    own.links.push({
      url: checkValue('.link()', url, ['a URL', NAME[1]]),
      title: checkReason('The title of .link()', title).reason,
    }),
  dirties(own, resources: unknown[]) {
    if (resources.length === 0 || !resources.every(isResource))
      throw misuse(`.dirties() needs what resource() gave, but got ${show(resources[0])}.`);
    own.dirties.push(...resources);
  },
  listen: (own, [listener]) => own.subscribers.push(checkListener(listener, '.listen()')),
  use(own, items) {
    for (const item of checkUsable(items, '.use()')) {
      if (isResource(item)) own.resources.push(item);
      else own.subscribers.push(item);
    }
  },
};

function skipping(skipsOn: boolean, caller: string): Modifier {
  return (own, [condition, reason], site) => {
    const why = checkReason(`The reason of ${caller}`, reason);
    if (isFunction(checkValue(caller, condition, CONDITION)))
      own.skipRules.push({ ...why, test: condition, skipsOn, site: site() });
    else if (condition === skipsOn) own.skip ??= why;
  };
}

function retryOf(given: number | RetryOptions): Retry {
  const options = isPlainObject(given) ? (given as RetryOptions) : { times: given as number };
  const {
    times,
    delay = 0,
    on = [],
  } = checkOptions('.retry()', options, { times: WHOLE_NUMBER, delay: MILLISECONDS, on: ERROR_FILTER });
  const filters = [on].flat().filter(isFunction);
  const accepts = (error: unknown): boolean =>
    filters.length === 0 || filters.some((filter) => (isClass(filter) ? error instanceof filter : filter(error)));
  return { times: checkValue('.retry()', times, WHOLE_NUMBER), delay, accepts };
}

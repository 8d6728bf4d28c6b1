import { misuse } from '../model/errors.js';
import type { Declared } from '../model/events.js';
import type { RetryOptions } from '../model/extension.js';
import {
  type Modified,
  type Modifiers,
  noModifiers,
  type Reasoned,
  type Retry,
  type Tag,
  tagsOf,
} from '../model/modifiers.js';
import type { Problem } from '../model/problem.js';
import type { Registration } from '../model/registrar.js';
import { isResource } from '../model/resource-model.js';
import { checkTag } from '../model/tags.js';
import { hide, isClass, isFunction, isPlainObject } from '../support/kinds.js';
import { Site } from '../support/site.js';
import { checkOptions, checkValue, MILLISECONDS, NAME, type Rule, TEXT, TIMES, WHOLE_NUMBER } from '../text/options.js';
import { show } from '../text/print.js';
import { checkListener, checkUsable } from './subscribers.js';

type Method = (...args: never[]) => unknown;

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

const SOURCE = Symbol('source');
type Sourced = { readonly [SOURCE]: { readonly site: Site; readonly owner: Modified } };
/** One pair of getters for all, since an object with getters of its own is slow to make. */
const ON_DEMAND: Record<string, PropertyDescriptor & ThisType<Sourced>> = {
  line: {
    enumerable: true,
    get() {
      return this[SOURCE].site.position?.line;
    },
  },
  tags: {
    enumerable: true,
    get() {
      return tagsOf(this[SOURCE].owner);
    },
  },
};

/** The modifiers of features and specs, and the keeping of the first mistake for the test that will report it. */
export abstract class Builder {
  readonly modifiers: Modifiers = noModifiers();
  problem: Problem | undefined;
  protected isFinished = false;
  protected abstract readonly registration: Registration;

  /** Throws at once under --forbid-only and --parallel, as Mocha's own does. */
  only(): this {
    this.record(this.only, () => {});
    this.registration.markOnly();
    return this;
  }

  skip(reason?: string): this {
    return this.record(this.skip, () => (this.modifiers.skip = reasoned('.skip()', reason)));
  }

  skipIf(condition: unknown, reason?: string): this {
    return this.record(this.skipIf, (site) => this.#skipOn(true, '.skipIf()', condition, reason, site()));
  }

  requires(condition: unknown, reason?: string): this {
    return this.record(this.requires, (site) => this.#skipOn(false, '.requires()', condition, reason, site()));
  }

  failing(reason?: string): this {
    return this.record(this.failing, () => (this.modifiers.failing = reasoned('.failing()', reason)));
  }

  timeout(ms: number): this {
    return this.record(this.timeout, () => (this.modifiers.timeout = checkValue('.timeout()', ms, MILLISECONDS)));
  }

  retry(options: number | RetryOptions): this {
    return this.record(this.retry, () => (this.modifiers.retry = retryOf(options)));
  }

  repeat(times: number): this {
    return this.record(this.repeat, () => (this.modifiers.repeat = checkValue('.repeat()', times, TIMES)));
  }

  stepwise(): this {
    return this.record(this.stepwise, () => (this.modifiers.stepwise = true));
  }

  rollup(): this {
    return this.record(this.rollup, () => (this.modifiers.rollup = true));
  }

  skipSetup(): this {
    return this.record(this.skipSetup, () => (this.modifiers.skipSetup = true));
  }

  leftoverCalls(how: 'count' | 'ignore'): this {
    return this.record(
      this.leftoverCalls,
      () => (this.modifiers.leftoverCalls = checkValue('.leftoverCalls()', how, COUNT_OR_IGNORE)),
    );
  }

  tag(name: string, attributes: Tag['attributes'] = {}): this {
    return this.record(this.tag, () => {
      this.modifiers.tags.push({
        name: checkTag(checkValue('.tag()', name, NAME)),
        attributes: { ...checkValue(`.tag('${name}')`, attributes, ATTRIBUTES) },
      });
    });
  }

  link(url: string, title?: string): this {
    return this.record(this.link, () => {
      this.modifiers.links.push({
        url: checkValue('.link()', url, ['a URL', NAME[1]]),
        title: reasoned('The title of .link()', title).reason,
      });
    });
  }

  dirties(...resources: unknown[]): this {
    return this.record(this.dirties, () => {
      if (resources.length === 0 || !resources.every(isResource))
        throw misuse(`.dirties() needs what resource() gave, but got ${show(resources[0])}.`);
      this.modifiers.dirties.push(...resources);
    });
  }

  listen(listener: unknown): this {
    return this.record(this.listen, () => this.modifiers.subscribers.push(checkListener(listener, '.listen()')));
  }

  use(...items: unknown[]): this {
    return this.record(this.use, () => {
      for (const item of checkUsable(items, '.use()')) {
        if (isResource(item)) this.modifiers.resources.push(item);
        else this.modifiers.subscribers.push(item);
      }
    });
  }

  /** A callback, as `describe` and `it` take, would never be called. */
  refuseExtra(extra: readonly unknown[], caller: Method): this {
    if (!extra.some(isFunction)) return this;
    const example =
      caller.name === 'spec' ? "const carts = spec('Carts'); carts.feature(...)" : "feature('name').expect(() => ...)";
    return this.record(caller, () => {
      throw misuse(
        `${caller.name}() takes only a name, so its function would never run. Go on from what it gives: ${example}.`,
      );
    });
  }

  /** What listeners see of a feature or spec. */
  protected described<More>(name: string, site: Site, more: More): Declared & More {
    const info = { name, file: this.registration.file, links: this.modifiers.links, ...more };
    hide(info, SOURCE, { site, owner: this });
    return Object.defineProperties(info, ON_DEMAND) as Declared & More;
  }

  /** Makes one call of the chain. A mistake is kept rather than thrown, so that the rest of the file still loads. */
  protected record(method: Method, apply: (site: () => Site) => unknown): this {
    // Taking a stack is slow, and most modifiers need theirs only for a mistake.
    const site = (): Site => new Site(method);
    if (this.isFinished) throw this.registration.inside.tooLate(`A call of .${method.name}()`, site());
    try {
      if (!this.problem) apply(site);
    } catch (error) {
      this.problem = { error, site: site() };
    }
    return this;
  }

  #skipOn(skipsOn: boolean, caller: string, condition: unknown, reason: string | undefined, site: Site): void {
    const why = reasoned(`The reason of ${caller}`, reason);
    if (isFunction(checkValue(caller, condition, CONDITION)))
      this.modifiers.skipRules.push({ ...why, test: condition as never, skipsOn, site });
    else if (condition === skipsOn) this.modifiers.skip ??= why;
  }
}

function reasoned(caller: string, reason: string | undefined): Reasoned {
  return { reason: reason === undefined ? undefined : checkValue(caller, reason, TEXT) };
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

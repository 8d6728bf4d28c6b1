import { tooLate } from '../mocha/registry.js';

import type { Modifiers, Problem } from '../model/feature.js';
import { Site } from '../support/site.js';
import { checkValue, MILLISECONDS } from '../text/options.js';
import { checkListener } from './listen.js';

type Method = (...args: never[]) => unknown;

/** The modifiers, and the keeping of the first mistake for the test that will report it. */
export class Builder {
  protected readonly modifiers: Modifiers = { listeners: [] };
  protected problem: Problem | undefined;
  protected isFinished = false;

  timeout(ms: number): this {
    return this.record(this.timeout, () => (this.modifiers.timeout = checkValue('.timeout()', ms, MILLISECONDS)));
  }

  listen(listener: unknown): this {
    return this.record(this.listen, () => this.modifiers.listeners.push(checkListener(listener, '.listen()')));
  }

  /** Makes one call of the chain. A mistake is kept rather than thrown, so that the rest of the file still loads. */
  protected record(method: Method, apply: (site: Site) => unknown): this {
    const site = new Site(method);
    if (this.isFinished) throw tooLate(`A call of .${method.name}()`, site);
    try {
      if (!this.problem) apply(site);
    } catch (error) {
      this.problem = { error, site };
    }
    return this;
  }
}

import type { SinonSandbox } from 'sinon';
import type { InPlaceSpy } from '../../context/current.js';
import { ResourcePool } from '../lifetimes/resources.js';

/** What an iteration must run, put back or stop at its end. */
export class Releases {
  readonly #deferred: (() => unknown)[] = [];
  readonly #spies: InPlaceSpy[] = [];
  #sandbox: SinonSandbox | undefined;
  #resources: ResourcePool | undefined;

  get hasDeferred(): boolean {
    return this.#deferred.length > 0;
  }

  get sandbox(): SinonSandbox | undefined {
    return this.#sandbox;
  }

  /** Those of the scope `'iteration'`, if any was started. */
  get resources(): ResourcePool | undefined {
    return this.#resources;
  }

  deferred(action: () => unknown): void {
    this.#deferred.push(action);
  }

  spiedOn(spy: InPlaceSpy): void {
    this.#spies.push(spy);
  }

  openedSandbox(sandbox: SinonSandbox): SinonSandbox {
    return (this.#sandbox = sandbox);
  }

  neededResource(): ResourcePool {
    return (this.#resources ??= new ResourcePool());
  }

  /** Last deferred first. */
  takeDeferred(): (() => unknown) | undefined {
    return this.#deferred.pop();
  }

  /** Spies are asked twice, since the sandbox may have replaced a member before a spy did, or after. */
  restoreDoubles(): void {
    if (this.#spies.length === 0) return this.#sandbox?.restore();
    for (const spy of this.#spies.toReversed()) spy.restore(false);
    this.#sandbox?.restore();
    for (const spy of this.#spies.splice(0)) spy.restore(true);
  }
}

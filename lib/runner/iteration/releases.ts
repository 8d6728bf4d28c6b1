import type { SinonSandbox } from 'sinon';
import type { InPlaceSpy } from '../../context/current.js';
import type { ResourcePool } from '../lifetimes/resources.js';

/** What an iteration must run, put back or stop at its end. */
export class Releases {
  /** They run last first. */
  readonly deferred: (() => unknown)[] = [];
  readonly spies: InPlaceSpy[] = [];
  sandbox: SinonSandbox | undefined;
  /** Those of the scope `'iteration'`, if any was started. */
  resources: ResourcePool | undefined;

  /** Spies are asked twice, since the sandbox may have replaced a member before a spy did, or after. */
  restoreDoubles(): void {
    if (this.spies.length === 0) return this.sandbox?.restore();
    for (const spy of this.spies.toReversed()) spy.restore(false);
    this.sandbox?.restore();
    for (const spy of this.spies.splice(0)) spy.restore(true);
  }
}

import type { SinonSandbox } from 'sinon';
import type { InPlaceSpy } from '../../context/current.js';
import type { ResourcePool } from '../lifetimes/resources.js';

// The two values for the argument of a spy's `restore`.
const UNLESS_REPLACED_SINCE = false;
const EVEN_IF_REPLACED_SINCE = true;

/** What an iteration must run, put back or stop at its end. */
export class Releases {
  /** The functions of `iteration.defer()`. The last one runs first. */
  readonly deferred: (() => unknown)[] = [];
  readonly spies: InPlaceSpy[] = [];
  sandbox: SinonSandbox | undefined;
  /** The resources of the scope `'iteration'`, if any was started. */
  resources: ResourcePool | undefined;

  /**
   * A spy and the sandbox may have replaced the same member, in either order, and the later replacement must be undone
   * first. So the spies restore what they can before the sandbox does, and the rest after it.
   */
  restoreDoubles(): void {
    for (const spy of this.spies.toReversed()) spy.restore(UNLESS_REPLACED_SINCE);
    this.sandbox?.restore();
    for (const spy of this.spies.splice(0)) spy.restore(EVEN_IF_REPLACED_SINCE);
  }
}

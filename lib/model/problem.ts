import type { Site } from '../support/site.js';

/** A mistake in a declaration. It becomes one failing test, so that other features still run. */
export interface Problem {
  readonly error: unknown;
  readonly site: Site;
}

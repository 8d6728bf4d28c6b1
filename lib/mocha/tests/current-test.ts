import type { GeneratedRun } from '../../addons/generated/search.js';
import { perRun } from '../../context/run.js';
import type { Test } from '../mocha-types.js';

/** The generated rows of a test, and the command that runs it with a seed. */
export interface Search {
  readonly search: GeneratedRun;
  /** The rows that the tries before Mocha's retry had to show. */
  readonly earlier: GeneratedRun['shown'];
  readonly replay: (seed: number) => string | undefined;
}

/** The test whose iteration listeners are hearing of. */
export const currentTest = perRun(() => ({ test: undefined as Test | undefined }));

export const searches = new WeakMap<Test, Search>();

import type { Dictionary } from '../../support/type-guards.js';

/** A row, and where in its file it stands. */
export interface FileRow {
  readonly values: Dictionary;
  readonly place: () => string;
}

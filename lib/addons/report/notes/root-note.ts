// A worker has one root suite for each spec file. The note on it carries what the worker knows about that file as a
// whole.

import { type ReportedDoubt, takeDoubts } from '../../../context/doubts.js';
import type { RunContext } from '../../../mocha/add-on.js';
import { putNote } from './note.js';

export interface RootNote {
  readonly doubts: ReportedDoubt[];
  /** Whether some tests were left out, as by `--grep` or `.only`. */
  readonly isPartial: boolean;
}

export function noteRoot({ root, omissions }: RunContext): void {
  putNote(root, (): RootNote => ({
    doubts: takeDoubts(),
    isPartial: !omissions.holds('every test is reported'),
  }));
}

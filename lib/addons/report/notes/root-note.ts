// A worker has one root suite for each spec file. The note on the root suite carries the facts about the file that
// belong to no single test.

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

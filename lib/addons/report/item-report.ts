// Turns one of Mocha's suites, tests or hooks into the plain form that a report holds.

import type { SuiteReport, TestReport } from '../../model/report.js';
import type { Status } from '../../model/status.js';
import { portablePath } from '../../support/site.js';
import { reportError } from './error-report.js';
import { declaredOrderOf, type SuiteNote } from './notes/suite-note.js';

/** A suite, test or hook, as Mocha passes it to a reporter. Under --parallel, it is a plain copy from a worker. */
export interface MochaItem {
  readonly title: string;
  readonly type?: string;
  readonly root?: boolean;
  readonly file?: string | null | undefined;
  readonly duration?: number;
}

/** Returns the suite with nothing in it yet. A plain `describe` has a note with nothing but `order`, or an empty one. */
export function reportSuite(item: MochaItem, note: Partial<SuiteNote>): SuiteReport {
  return {
    kind: note.kind ?? 'suite',
    name: item.title,
    // The caller fills this in, from the suite's first test.
    file: undefined,
    line: note.line,
    order: note.order ?? declaredOrderOf(item),
    outline: note.details?.outline,
    narrative: note.narrative,
    table: note.table,
    tags: [...(note.tags ?? [])],
    links: [...(note.links ?? [])],
    tests: [],
    suites: [],
  };
}

/** Returns what Mocha itself knows of a test or hook, without what the notes add. */
export function reportTest(item: MochaItem, status: Status, error: unknown): TestReport {
  return {
    kind: item.type === 'test' ? 'test' : 'hook',
    title: item.title,
    file: item.file ? portablePath(item.file) : undefined,
    status,
    duration: item.duration ?? 0,
    reason: undefined,
    error: status === 'failed' ? reportError(error) : undefined,
    iterations: [],
  };
}

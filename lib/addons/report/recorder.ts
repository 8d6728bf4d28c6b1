// Listens to iterations, and records each in a note on its Mocha test. The reporter reads the records from that note.

import { originalOf } from '../../mocha/internals/running-test.js';
import type { Test } from '../../mocha/mocha-types.js';
import { currentTest } from '../../mocha/tests/feature-tests.js';
import type { Iteration, Listener } from '../../model/events.js';
import type { TestReport } from '../../model/report.js';
import { getOrCreate } from '../../support/collections.js';
import type { Dictionary } from '../../support/type-guards.js';
import { type IterationRecord, recordIteration, reportIteration } from './iteration-report.js';
import { putNote } from './notes/note.js';
import { type PrintedCell, printRow } from './print-row.js';
import { noteStepStart } from './step-report.js';

/** The note on a feature's test. */
export type TestNote = Pick<TestReport, 'iterations' | 'planned' | 'generated' | 'rerun'>;

/** The rows to report for a test that has too many to report them all, such as a test of generated rows. */
export interface ShownRows extends Pick<TestReport, 'generated' | 'rerun'> {
  /** The `data` object of each iteration to report. The report presents those iterations as attempts at one row. */
  readonly rows: readonly Dictionary[];
}

const printedRows = new WeakMap<Iteration, PrintedCell[]>();
const recordsByTest = new WeakMap<Test, IterationRecord[]>();

const shownRowsGetters = new WeakMap<Test, () => ShownRows>();
/**
 * For a test that shows only some rows, the record of each iteration, keyed by the iteration's `data` object. The map
 * is weak, so the records of rows that are not shown are garbage-collected.
 */
const recordsByRowData = new WeakMap<object, IterationRecord>();

/** Makes the report keep only some iterations of `test`. `getShownRows` is called when the test has ended. */
export function showOnlyRows(test: Test, getShownRows: () => ShownRows): void {
  shownRowsGetters.set(test, getShownRows);
}

export const ITERATION_RECORDER: Listener = {
  iterationStarted(iteration) {
    // The row is printed before the blocks can change a cell's value.
    printedRows.set(iteration, printRow(iteration));
  },

  stepEntered: noteStepStart,

  iterationFinished(result) {
    const { test } = currentTest();
    if (!test) return;
    const { iteration } = result;
    // A skipped iteration finishes without having started.
    const cells = printedRows.get(iteration) ?? printRow(iteration);
    const record = recordIteration(result, cells);

    const getShownRows = shownRowsGetters.get(test);
    if (getShownRows) {
      recordsByRowData.set(iteration.data, record);
      putNote(test, () => noteOfShownRows(getShownRows()));
    } else {
      addToNote(test, record);
    }
  },
};

function addToNote(test: Test, record: IterationRecord): void {
  // Mocha retries a test by running a copy of it. The original holds the records of all the attempts.
  const records = getOrCreate(recordsByTest, originalOf(test), () => []);
  // If a test is repeated, only its last repetition is reported.
  if (startsNewRepetition(record, records)) records.length = 0;
  records.push(record);

  // A row that is a test by itself has the same name as its test.
  const isInRollup = test.title !== record.name;
  putNote(test, (): TestNote => ({
    iterations: records.map((attempt) => reportIteration(attempt, { isInRollup })),
  }));
}

/**
 * Whether `record` is the start of a repetition of the test. The first row also runs again for a retry, but a retry
 * comes only after a failure.
 */
function startsNewRepetition(record: IterationRecord, earlierRecords: readonly IterationRecord[]): boolean {
  const isFirstRowAgain = earlierRecords[0]?.index === record.index;
  return isFirstRowAgain && earlierRecords.every(({ status }) => status !== 'failed');
}

function noteOfShownRows({ rows, ...details }: ShownRows): TestNote {
  const records = rows.map((data) => recordsByRowData.get(data)).filter((record) => record !== undefined);
  // Iterations with the same index count as attempts at one row. So they all get the index of the last one.
  const index = records.at(-1)?.index ?? 0;
  const iterations = records.map((record) => reportIteration({ ...record, index }, { isInRollup: false }));
  return { iterations, ...details };
}

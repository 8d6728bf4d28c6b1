import { callingIteration } from '../../context/current.js';
import { doubtsOf, type ReportedDoubt } from '../../context/doubts.js';
import { originalOf } from '../../mocha/internals/running-test.js';
import type { Test } from '../../mocha/mocha-types.js';
import { currentTest } from '../../mocha/tests/feature-tests.js';
import { briefing } from '../../mocha/workers/briefing.js';
import type {
  Attachment,
  BlockResult,
  Iteration,
  IterationResult,
  Listener,
  Step,
  StepResult,
} from '../../model/events.js';
import type { AttachmentReport, BlockReport, IterationReport, StepReport, TestReport } from '../../model/report.js';
import { errorFor } from '../../runner/failures/failure-message.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import { getOrCreate, groupBy } from '../../support/collections.js';
import type { Dictionary } from '../../support/type-guards.js';
import { describeError } from '../../values/printing/error-text.js';
import { clip, escapeControls, showBare, showInFull, showStably } from '../../values/printing/print.js';
import { reportError } from './error-report.js';
import { putNote } from './notes.js';

/** What a feature's test tells the reporter. */
export type TestNote = Pick<TestReport, 'iterations' | 'generated' | 'rerun'>;

/** Attachments and doubts are read last, since a later listener, or a late call, may still add some. */
type Recorded = Omit<IterationReport, 'attachments' | 'doubts'> & {
  readonly cause: Failure | undefined;
  readonly attachments: readonly Attachment[];
  readonly doubts: ReadonlyMap<string, ReportedDoubt>;
};

const LOOKS_LIKE_ANOTHER_VALUE = /^(?:-?[\d.]+(?:n|e[-+]?\d+)?|true|false|null|undefined|NaN|-?Infinity)$|^[[{'\s]|\s$/;

const IS_CUT_SHORT = /…$|\.\.\. \d+ more|\[(?:Object|Array)\]/;
const LONGEST_CELL = 10_000;

function rounded(ms: number): number {
  return Math.round(ms * 100) / 100;
}

/** What a test with too many rows to report has to show. */
export interface ShownRows extends Pick<TestReport, 'generated' | 'rerun'> {
  /** The values of each iteration to report. They count as attempts at one test, whichever row each had. */
  readonly rows: readonly Dictionary[];
}

const shownRowsOf = new WeakMap<Test, () => ShownRows>();

/** Makes the report keep only some iterations of `test`. `read` is called when the test has ended. */
export function showOnlyRows(test: Test, read: () => ShownRows): void {
  shownRowsOf.set(test, read);
}

const recordsByTest = new WeakMap<Test, Recorded[]>();
/** A record goes when the values of its row do, so only those of the rows to be shown are left. */
const recordsByRow = new WeakMap<object, Recorded>();
const printedRows = new WeakMap<Iteration, IterationReport['data']>();

/** Notes each iteration on its Mocha test. */
export const ITERATION_RECORDER: Listener = {
  iterationStarted(iteration) {
    // The row is printed before the blocks can change a cell's value.
    printedRows.set(iteration, printRow(iteration));
  },
  iterationFinished(result) {
    const { iteration } = result;
    const { test } = currentTest();
    if (!test) return;
    const recorded = record(result, printedRows.get(iteration) ?? printRow(iteration));
    const readShownRows = shownRowsOf.get(test);
    if (!readShownRows) return noteIteration(test, recorded);
    recordsByRow.set(iteration.data, recorded);
    putNote(test, () => noteOfShownRows(readShownRows()));
  },
};

function noteIteration(test: Test, recorded: Recorded): void {
  const records = getOrCreate(recordsByTest, originalOf(test), () => []);
  // Of a test that is repeated, only the last time is kept.
  const startsOver = records[0]?.index === recorded.index && records.every(({ status }) => status !== 'failed');
  if (startsOver) records.length = 0;
  records.push(recorded);
  const isRollup = test.title !== recorded.name;
  putNote(test, (): TestNote => ({ iterations: records.map((one) => reportIteration(one, isRollup)) }));
}

function reportIteration({ cause, ...one }: Recorded, isOfRollup: boolean = false): IterationReport {
  const isUntold = cause && (isOfRollup || one.status === 'skipped') && briefing().reporter === 'files';
  return {
    ...one,
    failure: isUntold ? reportError(errorFor({ failures: [cause], context: [] })) : undefined,
    doubts: one.doubts.size > 0 ? [...one.doubts.values()].map(({ place }) => place) : undefined,
    attachments: one.attachments.map(reportAttachment),
  };
}

function noteOfShownRows({ rows, ...details }: ShownRows): TestNote {
  const attempts = rows.flatMap((values) => recordsByRow.get(values) ?? []);
  const index = attempts.at(-1)?.index ?? 0;
  return { iterations: attempts.map((attempt) => reportIteration({ ...attempt, index })), ...details };
}

export function printRow({ data }: Iteration): IterationReport['data'] {
  return Object.entries(data).map(([column, value]) => {
    const isText = typeof value === 'string';
    const printed = isText ? showBare(value) : showStably(value, 200);
    const quoted = isText && LOOKS_LIKE_ANOTHER_VALUE.test(value) ? showStably(value, 200) : undefined;
    const whole = IS_CUT_SHORT.test(printed)
      ? isText
        ? escapeControls(clip(value, LONGEST_CELL))
        : showInFull(value)
      : printed;
    return { column, value: printed, quoted, whole: whole === printed ? undefined : whole };
  });
}

function record(
  { iteration, status, duration, reason, error, blocks, attachments, steps }: IterationResult,
  data: IterationReport['data'],
): Recorded {
  const { name, index, attempt, tags } = iteration;
  const { outcome } = (callingIteration() ?? {}) as Partial<IterationRun>;
  const failure = error ? describeError(error) : undefined;
  const inner = steps && groupBy(steps, ({ parent, block }) => parent ?? block?.index);
  return {
    name,
    index,
    attempt,
    status,
    duration: rounded(duration),
    reason,
    error: failure,
    cause: error ? (outcome?.failures[0] ?? outcome?.excused) : undefined,
    tags: [...tags],
    data,
    blocks: blocks.map((block) => reportBlock(block, reportSteps(inner, block.index))),
    steps: reportSteps(inner, undefined),
    attachments,
    doubts: doubtsOf(iteration),
  };
}

/** Where each step stands in its report. */
const paths = new WeakMap<Step, number[]>();

/** `inner` has the steps that are directly in each step, or in the block with an index. */
function reportSteps(
  inner: Map<unknown, StepResult[]> | undefined,
  owner: unknown,
  path: number[] = [],
): StepReport[] | undefined {
  return inner?.get(owner)?.map((step, index) => {
    const { label, status, duration, error } = step;
    paths.set(step, [...path, index]);
    return {
      label,
      status,
      duration: rounded(duration),
      error: status === 'failed' ? describeError(error) : undefined,
      steps: reportSteps(inner, step, paths.get(step)),
    };
  });
}

function reportBlock(
  { keyword, kind, label, template, status, duration, error }: BlockResult,
  steps: StepReport[] | undefined,
): BlockReport {
  const hasPlaceholders = template.includes('#') && !template.includes('=>');
  return {
    keyword,
    kind,
    label,
    template: hasPlaceholders ? template : undefined,
    status,
    duration: rounded(duration),
    error: error ? describeError(error) : undefined,
    steps,
  };
}

function reportAttachment({ name, mediaType, blockIndex: block, step, content }: Attachment): AttachmentReport {
  const about = { name, mediaType, block, step: step && paths.get(step) };
  if (typeof content === 'string') return { ...about, encoding: 'utf8', content };
  return { ...about, encoding: 'base64', content: Buffer.from(content).toString('base64') };
}

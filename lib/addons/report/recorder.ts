import { listen } from '../../builder/subscribers.js';
import { callingIteration } from '../../context/current.js';
import { doubtsOf, type ReportedDoubt } from '../../context/doubts.js';
import { originalOf } from '../../mocha/internals/running-test.js';
import { currentTest, type Search, searches } from '../../mocha/tests/current-test.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { putNote } from '../../mocha/workers/notes.js';
import type { Attachment, BlockResult, Iteration, IterationResult, Step, StepResult } from '../../model/events.js';
import type { AttachmentReport, BlockReport, IterationReport, StepReport, TestReport } from '../../model/report.js';
import { errorFor } from '../../runner/failures/failure-message.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import { getOrCreate, groupBy } from '../../support/collections.js';
import { describeError } from '../../values/printing/error-text.js';
import { clip, escapeControls, showBare, showInFull, showStably } from '../../values/printing/print.js';
import { reportError } from './error-report.js';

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

let isListening = false;

function rounded(ms: number): number {
  return Math.round(ms * 100) / 100;
}

/** Notes each iteration on its Mocha test, from the public events. */
export function recordIterations(): void {
  if (isListening) return;
  isListening = true;
  const byTest = new WeakMap<object, Recorded[]>();
  // A generated row's record goes when its values do, so only that of the row to be shown is left.
  const byRow = new WeakMap<object, Recorded>();
  // Printed before the blocks can change a cell's value.
  const printed = new WeakMap<Iteration, IterationReport['data']>();
  listen({
    iterationStarted: (iteration) => void printed.set(iteration, printRow(iteration)),
    iterationFinished(result) {
      const { test } = currentTest();
      if (!test || !briefing().reporter) return;
      const recorded = record(result, printed.get(result.iteration) ?? printRow(result.iteration));
      const search = searches.get(test);
      if (search) {
        byRow.set(result.iteration.data, recorded);
        return putNote(test, () => generatedNote(search, byRow));
      }
      const records = getOrCreate(byTest, originalOf(test), () => []);
      // Of a row that is repeated, only the last time is kept.
      if (records[0]?.index === result.iteration.index && records.every(({ status }) => status !== 'failed'))
        records.length = 0;
      records.push(recorded);
      const isRollup = test.title !== result.iteration.name;
      putNote(test, (): TestNote => ({ iterations: records.map((one) => reportIteration(one, isRollup)) }));
    },
  });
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

function generatedNote({ search, replay, earlier }: Search, byRow: WeakMap<object, Recorded>): TestNote {
  const { seed, rows, discarded, shrinks, ending, shown, hasFailed } = search;
  const attempts = [...earlier, ...shown].flatMap((values) => byRow.get(values) ?? []);
  // They are attempts at one test, whichever row each came to.
  const iterations = attempts.map((one) => reportIteration({ ...one, index: attempts.at(-1)?.index ?? 0 }));
  if (seed === undefined) return { iterations };
  const generated = { seed, rows, discarded, shrinks, flaky: ending === 'flaky' || undefined };
  return { iterations, generated, rerun: hasFailed ? replay(seed) : undefined };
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

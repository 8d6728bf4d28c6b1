import { listen } from '../dsl/subscribers.js';
import { currentTest } from '../mocha/current-test.js';
import { putNote } from '../mocha/internals/notes.js';
import { originalOf } from '../mocha/internals/running-test.js';
import type { Attachment, BlockResult, Iteration, IterationResult } from '../model/events.js';
import { processWide } from '../support/process-wide.js';
import { describeError } from '../text/error-text.js';
import { show, showBare } from '../text/print.js';
import type { AttachmentReport, BlockReport, IterationReport } from './model.js';

/** Tells Mocha's workers, which inherit the environment, that the reporter is in use. */
const VARIABLE = 'BLOCKSPEC_REPORTER';

/** Attachments are read last, since a listener that comes after this one may still add some. */
type Recorded = Omit<IterationReport, 'attachments'> & { readonly attachments: readonly Attachment[] };

function rounded(ms: number): number {
  return Math.round(ms * 100) / 100;
}

/** Notes each iteration on its Mocha test, from the public events. */
export function startRecording(): void {
  process.env[VARIABLE] = 'true';
  processWide('recorder', () => {
    const byTest = new WeakMap<object, Recorded[]>();
    // Printed before the blocks can change a cell's value.
    const printed = new WeakMap<Iteration, IterationReport['data']>();
    return listen({
      iterationStarted: (iteration) => void printed.set(iteration, printRow(iteration)),
      iterationFinished(result) {
        const { test } = currentTest;
        if (!test) return;
        const original = originalOf(test);
        const records = byTest.get(original) ?? [];
        byTest.set(original, records);
        records.push(record(result, printed.get(result.iteration) ?? printRow(result.iteration)));
        putNote(test, () =>
          records.map((one): IterationReport => ({ ...one, attachments: one.attachments.map(reportAttachment) })),
        );
      },
    });
  });
}

export function recordIfInWorker(): void {
  if (process.env[VARIABLE] && process.env['MOCHA_WORKER_ID']) startRecording();
}

export function printRow({ data }: Iteration): IterationReport['data'] {
  return Object.entries(data).map(([column, value]) => ({
    column,
    value: typeof value === 'string' ? showBare(value) : show(value, 200),
  }));
}

function record(
  { iteration, status, duration, reason, error, blocks, attachments }: IterationResult,
  data: IterationReport['data'],
): Recorded {
  const { name, index, attempt, tags } = iteration;
  const failure = error ? describeError(error) : undefined;
  return {
    name,
    index,
    attempt,
    status,
    duration: rounded(duration),
    reason,
    error: failure,
    tags: [...tags],
    data,
    blocks: blocks.map(reportBlock),
    attachments,
  };
}

function reportBlock({ keyword, kind, label, template, status, duration, error }: BlockResult): BlockReport {
  const hasPlaceholders = template.includes('#') && !template.includes('=>');
  return {
    keyword,
    kind,
    label,
    template: hasPlaceholders ? template : undefined,
    status,
    duration: rounded(duration),
    error: error ? describeError(error) : undefined,
  };
}

function reportAttachment({ name, mediaType, blockIndex: block, content }: Attachment): AttachmentReport {
  if (typeof content === 'string') return { name, mediaType, block, encoding: 'utf8', content };
  return { name, mediaType, block, encoding: 'base64', content: Buffer.from(content).toString('base64') };
}

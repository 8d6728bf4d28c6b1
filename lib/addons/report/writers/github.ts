// Marks failures and doubts at their lines in GitHub Actions, and adds to the job's summary.

import { relative, resolve } from 'node:path';
import type { Group, Report, SuiteReport } from '../../../model/report.js';
import { append } from '../../../support/files/file-work.js';
import { warn } from '../../../support/stderr.js';
import { counted, paragraphs } from '../../../support/words.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { messageOf } from '../../../values/printing/error-text.js';
import { clip } from '../../../values/printing/print.js';
import { describeTotals, untoldRerun } from '../queries.js';
import { codeBlock, plain } from './markdown-text.js';

/** A job's summary may have 1 MiB. */
const [MOST_FAILURES, LONGEST_MESSAGE] = [50, 4000];

/** GitHub obeys any line of output that starts with `::`, or has `##[`. */
export function withoutCommands(text: string): string {
  return text.replace(/^(\s*:)(?=:)|##(?=\[)/gm, '$&\u200b');
}

export function tellGithub(report: Report): void {
  const failures = [...failuresIn(report, [])];
  const commands = [
    ...failures.map(({ title, message, file, line }) => command('error', { file, line, title }, message)),
    ...(report.doubts ?? []).map(({ place, message, name }) => {
      const [, file, line] = /^(.*):(\d+)$/.exec(place) ?? [];
      return command('warning', { file, line, title: `Doubt: ${name}` }, message);
    }),
  ];
  for (const line of commands) console.log(line);

  const path = process.env['GITHUB_STEP_SUMMARY'];
  try {
    if (path) append(path, summaryOf(report, failures));
  } catch (error) {
    warn(`The job's summary could not be written to ${path}: ${messageOf(error)}`);
  }
}

interface Failed {
  readonly title: string;
  readonly message: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
}

function* failuresIn({ tests, suites }: Group, path: readonly SuiteReport[]): Generator<Failed> {
  for (const test of tests) {
    const { error, file, title } = test;
    if (!error) continue;
    const sides = error.actual !== undefined && `Actual:\n${error.actual}\n\nExpected:\n${error.expected}`;
    const message = paragraphs(
      clip(withoutColours(paragraphs(error.message, sides)), LONGEST_MESSAGE),
      untoldRerun(test) && `Rerun: ${test.rerun}`,
    );
    const place = error.source ?? { file, line: path.at(-1)?.line };
    yield { title: [...path.map(({ name }) => name), title].join(' › '), message, file: place.file, line: place.line };
  }
  for (const suite of suites) yield* failuresIn(suite, [...path, suite]);
}

function command(
  kind: string,
  { file, ...rest }: { file: string | undefined; line: string | number | undefined; title: string },
  message: string,
): string {
  const escaped = (text: string, signs: RegExp): string => text.replace(signs, encodeURIComponent);
  // The tests may run in a package of the repository.
  const path = file && relative(process.env['GITHUB_WORKSPACE'] ?? '', resolve(file)).replaceAll('\\', '/');
  const properties = Object.entries({ file: path, ...rest }).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${kind} ${properties.join(',')}::${escaped(message, /[%\r\n]/g)}`;
}

function summaryOf({ title = 'Tests', totals, doubts = [] }: Report, failures: readonly Failed[]): string {
  const rest = failures.length - MOST_FAILURES;
  const text = paragraphs(
    `## ${plain(title)}`,
    `${describeTotals(totals)}${doubts.length > 0 ? `, and ${counted(doubts.length, 'doubt')}` : ''}`,
    ...failures
      .slice(0, MOST_FAILURES)
      .flatMap((one) => [`### ${plain(clip(one.title, 500))}`, codeBlock(one.message)]),
    rest > 0 && `The log has ${counted(rest, 'more failure')}.`,
  );
  return `\n${text}\n`;
}

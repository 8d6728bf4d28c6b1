// In GitHub Actions, marks each place that has a failure or a doubt, and adds the results to the job's summary.

import { relative } from 'node:path';
import type { Report } from '../../../model/report.js';
import { append } from '../../../support/files/file-system.js';
import { fromStartFolder } from '../../../support/files/start-folder.js';
import { escapeGithubCommands } from '../../../support/github-commands.js';
import { warn } from '../../../support/stderr.js';
import { paragraphs, pluralize } from '../../../support/words.js';
import { messageOf } from '../../../values/printing/error-text.js';
import { clip } from '../../../values/printing/print.js';
import { describeTotals } from '../descriptions.js';
import {
  failuresIn,
  type Finding,
  findingOfDoubt,
  groupByPlace,
  type Mark,
  markOf,
  takeInTurns,
} from './github-marks.js';
import { codeBlock, escapeMarkdown } from './markdown-text.js';

// These limits, and that of a mark's message, keep a job's summary below the 1 MiB that GitHub allows.
const MAX_FAILURES_IN_SUMMARY = 50;
const MAX_TITLE_LENGTH = 500;

/** The characters that must be percent-encoded in each part of a command. */
const SPECIAL_IN_MESSAGE = /[%\r\n]/g;
const SPECIAL_IN_PROPERTY = /[%\r\n:,]/g;

type Level = 'error' | 'warning';

export class GithubWriter {
  // Both variables are read at the start, since a test may change them.
  readonly #repository = fromStartFolder(process.env['GITHUB_WORKSPACE'] ?? '');
  readonly #summaryPath = process.env['GITHUB_STEP_SUMMARY'];
  readonly #markedKeys: Record<Level, Set<Finding['key']>> = { error: new Set(), warning: new Set() };
  #isFinished = false;

  /** Marks the places that no earlier call has marked. */
  printNewMarks(report: Report): void {
    const { doubts = [] } = report;
    this.#printNewMarks('error', failuresIn(report));
    this.#printNewMarks('warning', doubts.map(findingOfDoubt));
  }

  /** Adds to the job's summary. Other programs add to the same file, so this is done only once, when no more failures can come. */
  finish(report: Report): void {
    if (this.#isFinished) return;
    this.#isFinished = true;
    this.printNewMarks(report);
    if (this.#summaryPath) appendToJobSummary(this.#summaryPath, report);
  }

  #printNewMarks(level: Level, findings: readonly Finding[]): void {
    const markedKeys = this.#markedKeys[level];
    for (const [first, ...others] of groupByPlace(findings)) {
      if (!first || markedKeys.has(first.key)) continue;
      markedKeys.add(first.key);
      const file = first.file && this.#pathInRepository(first.file);
      console.log(formatCommand(level, { ...markOf(first, others), file }));
    }
  }

  /** A report's paths are relative to the folder in which the run started, which may be a package deep in the repository. */
  #pathInRepository(file: string): string {
    return relative(this.#repository, fromStartFolder(file)).replaceAll('\\', '/');
  }
}

/** Returns a line such as `::error file=cart.spec.ts,line=12,title=Carts › adding::Condition not satisfied`. */
function formatCommand(level: Level, { title, message, file, line }: Mark): string {
  const values = { file, line, title };
  const properties: string[] = [];
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const encodedValue = String(value).replace(SPECIAL_IN_PROPERTY, encodeURIComponent);
    properties.push(`${name}=${encodedValue}`);
  }
  const encodedMessage = message.replace(SPECIAL_IN_MESSAGE, encodeURIComponent);
  // If a test has left its last line of output open, this command does not start a line. GitHub then looks for another in it.
  const command = escapeGithubCommands(`${level} ${properties.join(',')}::${encodedMessage}`);
  return `::${command}`;
}

function appendToJobSummary(path: string, report: Report): void {
  try {
    append(fromStartFolder(path), formatSummary(report));
  } catch (error) {
    warn(`The job's summary could not be written to ${path}: ${messageOf(error)}`);
  }
}

function formatSummary(report: Report): string {
  const { title = 'Tests', totals, doubts = [] } = report;
  let counts = describeTotals(totals);
  if (doubts.length > 0) counts += `, and ${pluralize(doubts.length, 'doubt')}`;
  const parts = [`## ${escapeMarkdown(title)}`, counts];

  const failures = failuresIn(report);
  for (const failure of chooseForSummary(failures)) {
    const heading = escapeMarkdown(clip(failure.title, MAX_TITLE_LENGTH));
    parts.push(`### ${heading}`, codeBlock(failure.message));
  }
  const omittedCount = failures.length - MAX_FAILURES_IN_SUMMARY;
  if (omittedCount > 0) parts.push(`The log has ${pluralize(omittedCount, 'more failure')}.`);
  return `\n${paragraphs(...parts)}\n`;
}

/** The places take turns, so that the rows of one large table cannot crowd out the other failures. The order is kept. */
function chooseForSummary(failures: readonly Finding[]): Finding[] {
  const inTurns = takeInTurns(groupByPlace(failures));
  const chosen = new Set(inTurns.slice(0, MAX_FAILURES_IN_SUMMARY));
  return failures.filter((failure) => chosen.has(failure));
}

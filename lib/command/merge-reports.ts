// `blockspec report` reads JSON reports, merges them into one, and writes that in the formats that were asked for.

import { resolve } from 'node:path';
import { merge, withFailure } from '../addons/report/assemble.js';
import { describeTotals } from '../addons/report/descriptions.js';
import { missingShards } from '../addons/report/queries.js';
import { readReport } from '../addons/report/read.js';
import { gitlabPathsFrom } from '../addons/report/writers/gitlab.js';
import { ReportWriter } from '../addons/report/writers/report-writer.js';
import { clashIn, discardResults, type Output } from '../addons/report/writers/write.js';
import type { Report, Totals } from '../model/report.js';
import { exists, realPath } from '../support/files/file-system.js';
import { expandGlob, looksLikeGlob } from '../support/files/glob.js';
import { warn } from '../support/stderr.js';
import { formatList, formatNumber, pluralize } from '../support/words.js';

export interface MergeRequest {
  /** The paths of the JSON reports, or patterns for them. */
  readonly sources: readonly string[];
  readonly outputs: readonly Output[];
  /** With `--check`, the command fails if the merged report has a failure, and whatever fails the command is in that report. */
  readonly isCheck: boolean;
  /** With `--gitlab`, each test case of the JUnit report names its file. */
  readonly isForGitlab: boolean;
}

interface Input {
  readonly file: string;
  readonly report: Report;
}

const STDOUT = 1;

/** Throws if the arguments are wrong. It reads no file. */
export function checkMergeArguments({ sources, outputs, isCheck, isForGitlab }: MergeRequest): void {
  if (sources.length === 0) throw new Error('Name at least one JSON report.');
  if (outputs.length === 0 && !isCheck)
    throw new Error('Say what to write, with --html, --junit or --json, or with --markdown.');
  if (isForGitlab && !outputs.some(({ kind }) => kind === 'junit'))
    throw new Error('--gitlab changes only the JUnit report. Add --junit PATH.');
  checkNoFileRepeats(sources);
  const clash = clashIn(outputs);
  if (clash) throw new Error(clash);
}

/** Returns whether the command has succeeded. It throws if an input cannot be used. */
export function mergeReports({ sources, outputs, isCheck, isForGitlab }: MergeRequest): boolean {
  if (isCheck) discardOldOutputs(outputs, sources);
  let report = merge(readInputs(sources));

  const missing = missingShards(report);
  if (missing.length > 0) warn(`The report is incomplete, as it lacks shard ${formatList(missing)}.`);
  for (const shard of isCheck ? missing : []) {
    const message = `The report of shard ${shard} is missing, so its tests may not have run. See the log of that shard's job.`;
    report = withFailure(report, `shard ${shard} is missing`, message);
  }

  let hasWrittenAll = true;
  const junitOptions = { gitlabPath: isForGitlab ? gitlabPathsFrom(process.cwd()) : undefined };
  const writer = new ReportWriter(outputs, junitOptions, {
    report: () => report,
    addProblem(message) {
      hasWrittenAll = false;
      warn(message);
      if (isCheck) report = withFailure(report, 'a report could not be written', message);
    },
  });
  writer.writeDocument();
  writer.writeFiles();
  writer.writeStreams();
  if (!hasWrittenAll) return false;

  const totals = isCheck ? describeTotals(report.totals) : describePlainTotals(report.totals);
  // The totals would spoil a report that is piped to another program.
  const isStdoutTaken = outputs.some(({ destination }) => destination.descriptor === STDOUT);
  if (isStdoutTaken) console.error(totals);
  else console.log(totals);
  return !isCheck || report.totals.failed === 0;
}

/** If an input turns out to be unusable, no earlier result must be left. But an output may be one of the inputs. */
function discardOldOutputs(outputs: readonly Output[], sources: readonly string[]): void {
  const inputPaths = sources.flatMap(filesNamedBy).map((file) => realPath(resolve(file)));
  discardResults(outputs.filter(({ destination }) => !inputPaths.includes(destination.path)));
}

function readInputs(sources: readonly string[]): Report[] {
  const files = sources.flatMap((source) => {
    const named = filesNamedBy(source);
    if (named.length === 0) throw new Error(`No file matches ${source}.`);
    return named;
  });
  checkNoFileRepeats(files);
  const inputs = files.map((file) => ({ file, report: readReport(file) }));
  checkNoShardRepeats(inputs);
  return inputs.map(({ report }) => report);
}

/** The shells of Windows pass a pattern on as it is. So do other shells, if it is in quotes or matches nothing. */
function filesNamedBy(source: string): string[] {
  const isPattern = looksLikeGlob(source) && !exists(source);
  return isPattern ? expandGlob(source) : [source];
}

/** Two paths may be spelt differently, and still name one file. */
function checkNoFileRepeats(files: readonly string[]): void {
  const seenPaths = new Set<string>();
  for (const file of files) {
    const absolutePath = resolve(file);
    if (seenPaths.has(absolutePath)) throw new Error(`${file} is named twice, so its tests would count twice.`);
    seenPaths.add(absolutePath);
  }
}

function checkNoShardRepeats(inputs: readonly Input[]): void {
  const filesByShard = new Map<string, string>();
  for (const { file, report } of inputs) {
    for (const shard of report.shards) {
      const earlierFile = filesByShard.get(shard);
      if (earlierFile !== undefined)
        throw new Error(`${earlierFile} and ${file} both hold shard ${shard}. Leave one out.`);
      filesByShard.set(shard, file);
    }
  }
}

/** Scripts may read this line, so it keeps its form. Its failures include hooks, but it does not say how many. */
function describePlainTotals({ tests, passed, failed, skipped }: Totals): string {
  return `${pluralize(tests, 'test')}: ${formatNumber(passed)} passed, ${formatNumber(failed)} failed, ${formatNumber(skipped)} skipped`;
}

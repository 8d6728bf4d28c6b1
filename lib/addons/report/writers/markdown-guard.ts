// The Markdown document is committed, so a run of only some tests must not overwrite it. The document ends with a
// comment that lists its spec files. From that list, a later run can tell that it has left out a whole file.

import type { Group, Report, SuiteReport } from '../../../model/report.js';
import type { Destination } from '../../../support/files/destination.js';
import { exists, readText } from '../../../support/files/file-system.js';
import { fromStartFolder } from '../../../support/files/start-folder.js';
import { tryOr } from '../../../support/functions.js';
import { formatList } from '../../../support/words.js';
import { missingShards, testsIn } from '../queries.js';

/** Matches what `sourcesComment` returns, and captures the list of files. */
const SOURCES_COMMENT = /^<!-- Written by blockspec from: (.*) -->$/m;
/** Mocha uses this title for a worker that crashed, or that could not load its file. */
const TITLE_OF_WORKER_FAILURE = 'Uncaught error outside test suite';

export function sourcesComment(files: readonly string[]): string {
  // A space would split the name of a file, and `--` could end the comment.
  const encodedFiles = files.map((file) => encodeURI(file).replaceAll('--', '-%2D'));
  return `<!-- Written by blockspec from: ${encodedFiles.join(' ')} -->`;
}

/**
 * If writing `report` to the document would lose specs, returns the reason. Otherwise returns `undefined`.
 */
export function reasonNotToOverwrite(report: Report, document: Destination): string | undefined {
  const missing = missingShards(report);
  if (missing.length > 0) return `the report lacks shard ${formatList(missing)}`;
  const reason = whyTestsAreMissing(report) ?? whyFeatureIsIncomplete(report);
  if (reason) return reason;
  // A stream has no earlier document, and reading from one could wait for ever.
  if (document.isStream) return undefined;
  const unrunFile = findUnrunFile(report, document.path);
  if (!unrunFile) return undefined;
  return `only some tests ran, and none of ${unrunFile}. If that file has no specs now, delete the document`;
}

function whyTestsAreMissing(report: Report): string | undefined {
  const hasFailedWorker = report.tests.some(({ title }) => title === TITLE_OF_WORKER_FAILURE);
  if (report.partial === true || hasFailedWorker) return 'only some tests ran';
  const blockingHook = [...testsIn(report)].find(({ unrun }) => unrun !== undefined);
  return blockingHook && `only some tests ran, after a failure in ${blockingHook.title}`;
}

function whyFeatureIsIncomplete(report: Report): string | undefined {
  for (const feature of featuresIn(report)) {
    if (isBroken(feature)) return `${describeFeature(feature)} failed before it could run`;
    if (feature.table?.kind === 'unread') {
      return (
        `${describeFeature(feature)} was skipped, and so its rows were not read. ` +
        'Write the document in a run that does not skip the feature, or give where() an array of the rows'
      );
    }
  }
  return undefined;
}

function featuresIn({ suites }: Group): SuiteReport[] {
  return suites.flatMap((suite) => (suite.kind === 'feature' ? [suite] : featuresIn(suite)));
}

/** Whether the feature failed before any iteration ran, as a malformed feature does. The report may lack its blocks or rows. */
function isBroken({ tests }: SuiteReport): boolean {
  return tests.some(
    ({ kind, status, iterations }) => kind === 'test' && status === 'failed' && iterations.length === 0,
  );
}

function describeFeature({ name, file }: SuiteReport): string {
  return file === undefined ? `the feature "${name}"` : `the feature "${name}" in ${file}`;
}

/** Finds a spec file that the document lists and that still exists, but of which `report` has no test. */
function findUnrunFile(report: Report, documentPath: string): string | undefined {
  const listedFiles = tryOr(() => readListedFiles(documentPath), []);
  const reportedFiles = new Set(Array.from(testsIn(report), (test) => test.file));
  return listedFiles.find((file) => !reportedFiles.has(file) && exists(fromStartFolder(file)));
}

function readListedFiles(documentPath: string): string[] {
  const list = SOURCES_COMMENT.exec(readText(documentPath))?.[1] ?? '';
  const encodedFiles = list.split(' ').filter((file) => file !== '');
  return encodedFiles.map(decodeURIComponent);
}

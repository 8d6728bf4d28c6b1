// Collects the text by which the search box finds an entry. In the lists here, `join` turns an `undefined` into an
// empty line.

import type { ErrorReport, IterationReport, SuiteReport } from '../../../model/report.js';
import { getOrCreate } from '../../../support/collections.js';
import { trailOf } from '../queries.js';
import { type Entry, errorOf } from './tree.js';

type Texts = (string | undefined)[];

const cache = new WeakMap<Entry, string>();

/** Returns the text in lower case. It is made at the first search, so that a large report opens quickly. */
export function searchTextOf(entry: Entry): string {
  return getOrCreate(cache, entry, () => textsOfEntry(entry).join('\n').toLowerCase());
}

export function searchTextOfSuite(name: string, suite: SuiteReport | undefined): string {
  if (!suite) return name;
  const { narrative, file, links, code = [] } = suite;
  const linkTexts = links.flatMap(({ url, title }) => [url, title]);
  return [name, narrative, file, ...linkTexts, ...code].join('\n');
}

function textsOfEntry(entry: Entry): Texts {
  const { iteration, earlierAttempts } = entry;
  const attempts = iteration ? [...earlierAttempts, iteration] : earlierAttempts;
  return [
    entry.textOfSuites,
    entry.title,
    ...textsOfError(errorOf(entry)),
    iteration?.reason,
    ...entry.tags,
    ...(entry.test.retried ?? []),
    ...entry.doubts.map((doubt) => doubt.message),
    ...attempts.flatMap(textsOfAttempt),
  ];
}

function textsOfError(error: ErrorReport | undefined): Texts {
  if (!error) return [];
  return [error.name, error.message, error.actual, error.expected];
}

function textsOfAttempt(attempt: IterationReport): Texts {
  const cells = attempt.data.map(({ column, value, quoted = '', whole }) => `${column}: ${whole ?? value} ${quoted}`);
  const blocksAndSteps = trailOf(attempt).map((line) => line.text);
  const attachmentNames = attempt.attachments.map((attachment) => attachment.name);
  return [attempt.error, ...cells, ...blocksAndSteps, ...attachmentNames];
}

// Turns failures and doubts into marks, which GitHub calls annotations. GitHub keeps only the first ten errors and the first ten
// warnings of a step. So all that happened at one place shares a mark, and no feature gets a second mark before each has one.

import type { DoubtReport, ErrorReport, Group, SuiteReport, TestReport } from '../../../model/report.js';
import { groupBy } from '../../../support/collections.js';
import { formatNumber, paragraphs } from '../../../support/words.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { clip } from '../../../values/printing/print.js';
import { describeActualAndExpected } from '../descriptions.js';
import { parsePlace, rerunToPrint } from '../queries.js';

const MAX_MESSAGE_LENGTH = 4000;
const MAX_LINE_LENGTH = 500;
const MAX_LISTED_OTHERS = 20;

/** One failure or doubt. */
export interface Finding {
  readonly title: string;
  readonly message: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** The line that stands for it in a mark that shows another finding in full. */
  readonly brief: string;
  /** Findings with the same key share a mark. It is the place, or the finding's own object if not even the file is known. */
  readonly key: string | object;
  /** The feature or suite of a failure, or the file of a doubt. */
  readonly owner: unknown;
}

export type Mark = Pick<Finding, 'title' | 'message' | 'file' | 'line'>;

/** `path` has the suites that lead to the group, outermost first. */
export function failuresIn({ tests, suites }: Group, path: readonly SuiteReport[] = []): Finding[] {
  const own = tests.flatMap((test) => (test.error ? [findingOfFailure(test, test.error, path)] : []));
  const nested = suites.flatMap((suite) => failuresIn(suite, [...path, suite]));
  return [...own, ...nested];
}

function findingOfFailure(test: TestReport, error: ErrorReport, path: readonly SuiteReport[]): Finding {
  const title = [...path.map((suite) => suite.name), test.title].join(' › ');
  const explanation = withoutColours(paragraphs(error.message, describeActualAndExpected(error)));
  const rerun = rerunToPrint(test);
  const message = paragraphs(clip(explanation, MAX_MESSAGE_LENGTH), rerun && `Rerun: ${rerun}`);
  const owner = path.at(-1);
  // If the place of the error is not known, the mark goes on the first line of the feature or spec.
  const { file, line } = error.source ?? { file: test.file, line: owner?.line };
  const key = file === undefined ? error : `${file}:${line}`;
  return { title, message, file, line, brief: title, key, owner };
}

export function findingOfDoubt(doubt: DoubtReport): Finding {
  const { name, place, message } = doubt;
  const { file, line } = parsePlace(place) ?? {};
  const title = name ? `Doubt: ${name}` : 'Doubt';
  const key = file === undefined ? doubt : place;
  return { title, message, file, line, brief: message, key, owner: file };
}

/** Returns the findings of each place. The first place of every owner comes before the second place of any. */
export function groupByPlace(findings: readonly Finding[]): Finding[][] {
  const places = groupBy(findings, ({ key }) => key).values();
  const placesByOwner = groupBy(places, ([first]) => first?.owner);
  return takeInTurns([...placesByOwner.values()]);
}

/** Returns the first item of each list, then the second of each, and so on. */
export function takeInTurns<Item>(lists: readonly (readonly Item[])[]): Item[] {
  const ranked = lists.flatMap((list) => list.map((item, turn) => ({ item, turn })));
  return ranked.toSorted((a, b) => a.turn - b.turn).map(({ item }) => item);
}

/** The mark for one place shows the first finding in full, and names the others. */
export function markOf(first: Finding, others: readonly Finding[]): Mark {
  if (others.length === 0) return first;
  const lines = others.slice(0, MAX_LISTED_OTHERS).map(({ brief }) => `  ${clip(brief, MAX_LINE_LENGTH)}`);
  const unlistedCount = others.length - lines.length;
  if (unlistedCount > 0) lines.push(`  … and ${formatNumber(unlistedCount)} more`);
  return {
    ...first,
    title: `${first.title} (and ${formatNumber(others.length)} more)`,
    message: paragraphs(first.message, ['Also at this place:', ...lines].join('\n')),
  };
}

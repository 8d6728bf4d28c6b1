// Turns a report into the tree that the page shows. Its types are in tree.ts.

import type { DoubtReport, Group, IterationReport, Report, SuiteReport, TestReport } from '../../../model/report.js';
import { getOrCreate } from '../../../support/collections.js';
import { quickHash } from '../../../support/hash.js';
import { finalAttempts, parsePlace, testsIn } from '../queries.js';
import { insertHeldUpTests } from './held-up-tests.js';
import { allEntries, type Badge, type Branch, type Entry } from './tree.js';

/** Matches the start of a doubt about a table, which is `Table line 3` or `prices.csv, line 3`. */
const DOUBT_ABOUT_TABLE = /^(?:Table|\S.*,) line \d/;

/** What a branch passes on to the entries and branches inside it. */
interface Parent {
  readonly id: string;
  readonly suite: SuiteReport | undefined;
}

/** The part of a test that one entry is for. */
interface TestPart extends Pick<Entry, 'title' | 'status'> {
  readonly kind: 'whole test' | 'rollup row';
  readonly iteration?: IterationReport;
}

const ROOT: Parent = { id: '', suite: undefined };

export function buildTree(report: Report): Branch {
  const hooksByHeldUpTest = insertHeldUpTests(report);
  const builder = new TreeBuilder(report.doubts ?? [], hooksByHeldUpTest);
  const branches: Branch[] = [];
  for (const [suiteOrFile, group] of topLevelGroups(report)) {
    if (typeof suiteOrFile === 'string') branches.push(builder.branchOfFile(suiteOrFile, group));
    else branches.push(builder.branchOfSuite(suiteOrFile, ROOT));
  }
  return { id: ROOT.id, name: '', suite: undefined, entries: [], branches };
}

/**
 * Each top-level spec or suite is a group by itself, keyed by that suite. The top-level features and tests are grouped
 * by file, and keyed by the file's path.
 */
function topLevelGroups({ tests, suites }: Report): Map<SuiteReport | string, Group> {
  const groups = new Map<SuiteReport | string, Group>();
  function groupOfFile(file: string = 'The run'): Group {
    return getOrCreate(groups, file, () => ({ tests: [], suites: [] }));
  }
  for (const suite of suites) {
    if (suite.kind === 'feature') groupOfFile(suite.file).suites.push(suite);
    else groups.set(suite, suite);
  }
  for (const test of tests) groupOfFile(test.file).tests.push(test);
  return groups;
}

class TreeBuilder {
  readonly #doubts: readonly DoubtReport[];
  readonly #hooksByHeldUpTest: ReadonlyMap<TestReport, TestReport>;
  readonly #hashCounts = new Map<string, number>();

  constructor(doubts: readonly DoubtReport[], hooksByHeldUpTest: ReadonlyMap<TestReport, TestReport>) {
    this.#doubts = doubts;
    this.#hooksByHeldUpTest = hooksByHeldUpTest;
  }

  branchOfFile(file: string, group: Group): Branch {
    return this.#branch(file, group, undefined, ROOT);
  }

  branchOfSuite(suite: SuiteReport, parent: Parent): Branch {
    return this.#branch(suite.name, suite, suite, parent);
  }

  #branch(name: string, contents: Group, suite: SuiteReport | undefined, parent: Parent): Branch {
    const id = this.#newId(parent, `${suite?.file} ${name}`);
    const asParent: Parent = { id, suite };
    const entries = contents.tests.flatMap((test) => this.#entriesOf(test, asParent));
    const branches = contents.suites.map((inner) => this.branchOfSuite(inner, asParent));
    return { id, name, suite, entries: withTagsOnHooks(entries, branches), branches };
  }

  #entriesOf(test: TestReport, parent: Parent): Entry[] {
    return partsOf(test).map((part) => this.#entry(test, part, parent));
  }

  #entry(test: TestReport, part: TestPart, parent: Parent): Entry {
    const { title, status, iteration } = part;
    const { suite } = parent;
    const heldUpBy = this.#hooksByHeldUpTest.get(test);
    const earlierAttempts = attemptsBefore(iteration, test);
    const doubts = this.#doubts.filter(
      (doubt) => iteration?.doubts?.includes(doubt.place) || isAboutTableOf(suite, doubt),
    );

    const badges: Badge[] = [];
    if (isFlaky(test, part, earlierAttempts)) badges.push('flaky');
    if (isKnownBug(part)) badges.push('known bug');
    if (doubts.length > 0) badges.push('doubt');
    if (heldUpBy) badges.push('not run');
    if (test.kind === 'hook') badges.push('failed hook');

    return {
      id: this.#newId(parent, title),
      title,
      status,
      test,
      heldUpBy,
      suite,
      iteration,
      earlierAttempts,
      isRollupRow: part.kind === 'rollup row',
      badges,
      doubts,
      tags: iteration?.tags ?? suite?.tags ?? [],
    };
  }

  /**
   * An id is a hash of names, so that a link also works in the report of a later run. If a hash has been used already,
   * a number is added, as in `k3x9-2`.
   */
  #newId(parent: Parent, name: string): string {
    const hash = quickHash(`${parent.id} ${name}`).toString(36);
    const count = (this.#hashCounts.get(hash) ?? 0) + 1;
    this.#hashCounts.set(hash, count);
    return count > 1 ? `${hash}-${count}` : hash;
  }
}

/**
 * A failed hook gets the tags of the tests in its suite, and of the tests that it held up. Otherwise a tag's tests would
 * look green under its filter, though a run of only that tag would fail.
 */
function withTagsOnHooks(entries: Entry[], branches: readonly Branch[]): Entry[] {
  if (!entries.some(({ test }) => test.kind === 'hook')) return entries;
  const tagsInSuite = [...entries, ...branches.flatMap(allEntries)].flatMap(({ tags }) => tags);
  return entries.map((entry) => {
    const { kind, heldUp } = entry.test;
    if (kind !== 'hook') return entry;
    const heldUpRows = heldUp ? [...testsIn(heldUp)].flatMap(rowsOf) : [];
    const tags = new Set([...tagsInSuite, ...heldUpRows.flatMap((row) => row.tags)]);
    return { ...entry, tags: [...tags] };
  });
}

function rowsOf(test: TestReport): IterationReport[] {
  return test.planned ?? finalAttempts(test);
}

/** Most tests have one entry. A rollup has an entry for each row. */
function partsOf(test: TestReport): TestPart[] {
  const rows = rowsOf(test);
  const wholeTest: TestPart = { kind: 'whole test', title: test.title, status: test.status };
  if (!isRollup(test, rows)) return [{ ...wholeTest, iteration: rows[0] }];

  const parts = rows.map((row): TestPart => ({
    kind: 'rollup row',
    title: row.name,
    status: row.status,
    iteration: row,
  }));
  // If the rollup failed though none of its rows did, the test itself needs an entry to show the error.
  const hasFailedRow = rows.some((row) => row.status === 'failed');
  if (test.status === 'failed' && !hasFailedRow) parts.push(wholeTest);
  return parts;
}

/** A report does not say which tests are rollups, so this infers it. */
function isRollup(test: TestReport, rows: readonly IterationReport[]): boolean {
  // Only a rollup has several rows.
  if (rows.length > 1) return true;
  // A rollup may also have just one row. In a failed test, the recorder sets a row's `failure` only for a rollup.
  return test.status === 'failed' && rows[0]?.failure !== undefined;
}

function attemptsBefore(iteration: IterationReport | undefined, test: TestReport): IterationReport[] {
  if (!iteration || iteration.attempt <= 1) return [];
  return test.iterations.filter((other) => other.index === iteration.index && other !== iteration);
}

function isFlaky(test: TestReport, { status }: TestPart, earlierAttempts: readonly IterationReport[]): boolean {
  if (test.generated?.flaky !== undefined) return test.generated.flaky;
  // A plain test has its earlier attempts in `retried`.
  const retries = test.retried ?? earlierAttempts;
  return status === 'passed' && retries.length > 0;
}

function isKnownBug({ status, iteration }: TestPart): boolean {
  return status === 'skipped' && iteration?.reason?.startsWith('Known to fail') === true;
}

/**
 * Whether the doubt is about the feature's table. A table is read before any iteration starts, so no iteration lists
 * such a doubt. It is matched to its feature by its line number instead.
 */
function isAboutTableOf(feature: SuiteReport | undefined, doubt: DoubtReport): boolean {
  const place = parsePlace(doubt.place);
  if (!place || feature?.lastLine === undefined) return false;
  const { file, line: firstLine = 0, lastLine } = feature;
  const isInFeature = place.file === file && place.line >= firstLine && place.line <= lastLine;
  return isInFeature && DOUBT_ABOUT_TABLE.test(doubt.message);
}

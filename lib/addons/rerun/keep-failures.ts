import { atExit } from '../../context/exit.js';
import { settings } from '../../context/settings.js';
import { isInWorker } from '../../mocha/internals/attach.js';
import { everyTestIn, hasOnly } from '../../mocha/internals/suite-tree.js';
import type { Options, Runnable, Runner, Suite } from '../../mocha/mocha-types.js';
import { noteOf, type SuiteNote } from '../../mocha/workers/notes.js';
import type { Status } from '../../model/events.js';
import type { RowModel } from '../../model/feature-model.js';
import { getOrCreate, groupBy } from '../../support/collections.js';
import type { Choices } from '../select/choices.js';
import { Selection } from '../select/selection.js';
import { cellsOf, FailureRecord, fileKey, type LastFailure, titlesOf } from './failure-record.js';
import { FileResults, type TestResult } from './remaining-failures.js';

/** What Mocha does not know of a feature's test. */
export interface RowFacts {
  /** One, or those of a rollup. */
  readonly rows?: readonly { readonly name: string; readonly row: RowModel; readonly status: Status }[];
  /** Those with which generated rows were tried. If the test failed, that was with the last. */
  readonly seeds?: readonly number[];
}

const rowFacts = new WeakMap<Runnable, RowFacts>();

export function keepsFailures(options: Options, choices: Choices | undefined): boolean {
  return (settings.hasPlugin || choices !== undefined) && !options['dryRun'];
}

export function noteRows(test: Runnable, facts: RowFacts): void {
  rowFacts.set(test, facts);
}

export function hasSkippedRows(test: Runnable): boolean {
  return rowFacts.get(test)?.rows?.some(({ status }) => status === 'skipped') === true;
}

/** Gives whether this run would see every test that a run with `selection` saw, as far as `--grep` lets it. */
export function sightOf(
  root: Suite,
  options: Options | undefined,
  choices: Choices | undefined,
): (selection?: string) => boolean {
  const [own, isFocused] = [new Selection(options), choices?.at !== undefined || hasOnly(root)];
  return (selection = '') => !isFocused && own.covers(selection);
}

/** Also for the plain copy that comes from a worker. */
export function isOutsideAnyTest({ type, parent, file }: Runnable): boolean {
  return type === 'test' ? !file : !parent || parent.root === true;
}

function resultsOf(test: Runnable, status: TestResult['status']): TestResult[] {
  const [titles, { rows, seeds } = {}] = [titlesOf(test), rowFacts.get(test)];
  const isRow = (noteOf(test.parent ?? test) as SuiteNote | undefined)?.kind === 'feature';
  // A rollup can also fail with no row to blame.
  if (!rows || status === 'not run' || (status === 'failed' && rows.every((one) => one.status !== 'failed')))
    return [{ titles, status, isRow, seeds }];
  return rows.map((one) => ({ titles: titles.with(-1, one.name), status: one.status, isRow, cells: cellsOf(one.row) }));
}

/** Records the failures of the tests that this process runs, and forgets the earlier ones that they show to be gone. True if there are any. */
export function keepFailures(runner: Runner, options: Options, choices: Choices | undefined): boolean {
  const [record, root, selection] = [new FailureRecord(), runner.suite, new Selection(options).key];
  // Now, as a test may change the working folder.
  const keys = new Map((options['files'] as (string | undefined)[] | undefined)?.map((file) => [file, fileKey(file)]));
  const earlier = record.read(isInWorker(options) ? [...keys.values()][0] : undefined);
  const seesAll = sightOf(root, options, choices);
  const twins = earlier.size > 0 && !seesAll(selection) ? twinsIn(root) : [];
  const failed = new Map<string, LastFailure[]>();
  const statuses = new WeakMap<Runnable, Status>();

  runner.prependListener('pass', (test) => statuses.set(test, 'passed'));
  runner.prependListener('pending', (test) => statuses.set(test, 'skipped'));
  runner.prependListener('fail', (failing) => {
    statuses.set(failing, 'failed');
    const file = keys.get(failing.file);
    if (file === undefined || isOutsideAnyTest(failing)) return;
    const list = getOrCreate(failed, file, () => []);
    if (failing.type !== 'test') list.push({ titles: titlesOf(failing).slice(0, -1), selection });
    else
      for (const { titles, status, cells, seeds } of resultsOf(failing, 'failed'))
        if (status === 'failed') list.push({ titles, cells, seed: seeds?.at(-1), selection });
  });

  const save = (): void => {
    withdraw();
    const results = new Map(
      [...keys.values()].flatMap((file) => (earlier.has(file) ? [[file, new FileResults()]] : [])),
    );
    for (const test of results.size > 0 ? everyTestIn(root) : []) {
      const own = results.get(keys.get(test.file) ?? '');
      if (own) for (const result of resultsOf(test, statuses.get(test) ?? 'not run')) own.add(result);
    }
    for (const twin of twins)
      results
        .get(keys.get(twin.file) ?? '')
        ?.add({ titles: titlesOf(twin), status: statuses.get(twin) ?? 'not run', isRow: false });
    for (const file of new Set([...results.keys(), ...failed.keys()])) {
      const standing = (one: LastFailure): LastFailure[] =>
        results.get(file)?.standing(one, seesAll(one.selection)) ?? [one];
      const own = failed.get(file) ?? [];
      // A failure with the seed that was asked for takes the place of those with other seeds.
      const isOverruled = ({ titles, seed }: LastFailure): boolean =>
        seed !== undefined &&
        choices?.seed !== undefined &&
        own.some((one) => one.titles.join('\0') === titles.join('\0'));
      record.change(file, (failures) => [...failures.filter((one) => !isOverruled(one)).flatMap(standing), ...own]);
    }
  };
  const withdraw = atExit(save);
  runner.prependListener('end', save);
  return earlier.size > 0;
}

/** The tests that share their full title. `--at` or `.only` may run one that passes, and leave out the one that failed. */
function twinsIn(root: Suite): Runnable[] {
  const byTitle = groupBy(everyTestIn(root), (test) => test.fullTitle());
  return [...byTitle.values()].filter((tests) => tests.length > 1).flat();
}

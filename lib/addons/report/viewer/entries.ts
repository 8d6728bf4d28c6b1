import type {
  DoubtReport,
  ErrorReport,
  Group,
  IterationReport,
  Report,
  SuiteReport,
  TestReport,
} from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { quickHash } from '../../../support/hash.js';
import { finalAttempts, trailIn } from '../queries.js';

export const MARKS = ['flaky', 'known bug', 'doubt', 'failed hook', 'not run'] as const;
export type Mark = (typeof MARKS)[number];

/** One thing that ran, or was to: a plain test, or a row, of which a rollup has many. */
export interface Entry {
  readonly id: string;
  readonly test: TestReport;
  readonly suite: SuiteReport | undefined;
  readonly iteration: IterationReport | undefined;
  readonly earlier: readonly IterationReport[];
  readonly title: string;
  readonly status: Status;
  readonly marks: readonly Mark[];
  readonly doubts: readonly DoubtReport[];
  readonly tags: readonly string[];
  readonly isRolledUp: boolean;
  /** Everything that a search may find it by, in lower case. */
  readonly text: () => string;
}

export interface Branch {
  readonly id: string;
  readonly name: string;
  /** Absent for the whole report, and for a file's features and tests that are in no suite. */
  readonly suite: SuiteReport | undefined;
  readonly entries: readonly Entry[];
  readonly branches: readonly Branch[];
  /** Under a filter, the branch with nothing left out. */
  readonly whole?: Branch;
}

/** Makes the tree that the page shows. */
class TreeMaker {
  readonly #doubts: readonly DoubtReport[];
  readonly #uses = new Map<string, number>();

  constructor(doubts: readonly DoubtReport[]) {
    this.#doubts = doubts;
  }

  branch(group: Group, name: string, suite: SuiteReport | undefined, outer: { id: string; context: string }): Branch {
    const links = suite?.links.flatMap(({ url, title }) => [url, title]) ?? [];
    const context = [outer.context, name, suite?.narrative, suite?.file, ...links, ...(suite?.code ?? [])].join('\n');
    const own = { id: this.#idOf(outer.id, `${suite?.file} ${name}`), context };
    return {
      id: own.id,
      name,
      suite,
      entries: group.tests.flatMap((test) => this.#entries(test, suite, own)),
      branches: group.suites.map((inner) => this.branch(inner, inner.name, inner, own)),
    };
  }

  /** From names, so that a link also holds in the report of a later run. */
  #idOf(outer: string, name: string): string {
    const id = quickHash(`${outer} ${name}`).toString(36);
    const uses = (this.#uses.get(id) ?? 0) + 1;
    this.#uses.set(id, uses);
    return uses > 1 ? `${id}-${uses}` : id;
  }

  /** Its own, and those about its feature's table, which come before any iteration. */
  #doubtsOf(iteration: IterationReport | undefined, suite: SuiteReport | undefined): DoubtReport[] {
    return this.#doubts.filter(({ place, message }) => {
      const [, file, line] = /^(.*):(\d+)$/.exec(place) ?? [];
      const isInChain =
        file === suite?.file && Number(line) >= (suite?.line ?? 0) && Number(line) <= (suite?.lastLine ?? -1);
      return iteration?.doubts?.includes(place) || (isInChain && /^(?:Table|\S.*,) line \d/.test(message));
    });
  }

  #entries(test: TestReport, suite: SuiteReport | undefined, outer: { id: string; context: string }): Entry[] {
    const attempts = finalAttempts(test);
    const isRollup = attempts.length > 1 || (attempts[0]?.failure !== undefined && test.status === 'failed');
    const entry = (iteration: IterationReport | undefined, unrun?: string): Entry => {
      const isRolledUp = isRollup && iteration !== undefined;
      const title = unrun ?? (isRolledUp ? iteration.name : test.title);
      const status = unrun === undefined ? (isRolledUp ? iteration.status : test.status) : 'skipped';
      const earlier =
        iteration && iteration.attempt > 1
          ? test.iterations.filter((other) => other.index === iteration.index && other !== iteration)
          : [];
      const tags = iteration?.tags ?? suite?.tags ?? [];
      const doubts = this.#doubtsOf(iteration, suite);
      const has: Record<Mark, unknown> = {
        flaky: test.generated?.flaky ?? (status === 'passed' && (test.retried ?? earlier).length > 0),
        'known bug': status === 'skipped' && iteration?.reason?.startsWith('Known to fail'),
        doubt: doubts.length > 0,
        'failed hook': test.kind === 'hook' && unrun === undefined,
        'not run': unrun !== undefined,
      };
      let text: string | undefined;
      const words = (): unknown[] => [
        outer.context,
        title,
        ...wordsOfError(isRolledUp ? iteration.failure : (test.error ?? iteration?.failure)),
        iteration?.reason,
        ...tags,
        ...(test.retried ?? []),
        ...doubts.map(({ message }) => message),
        ...[...earlier, ...(iteration ? [iteration] : [])].flatMap(wordsOfAttempt),
      ];
      const [id, marks] = [this.#idOf(outer.id, title), MARKS.filter((mark) => has[mark])];
      return {
        id,
        test,
        suite,
        iteration,
        earlier,
        title,
        status,
        marks,
        doubts,
        tags,
        isRolledUp,
        text: () => (text ??= words().join('\n').toLowerCase()),
      };
    };
    const isExplained = !isRollup || test.status !== 'failed' || attempts.some(({ status }) => status === 'failed');
    return [
      ...attempts.map((iteration) => entry(iteration)),
      ...(attempts.length === 0 || !isExplained ? [entry(undefined)] : []),
      ...(test.unrun ?? []).map((title) => entry(undefined, title)),
    ];
  }
}

function wordsOfError(error: ErrorReport | undefined): unknown[] {
  return [error?.name, error?.message, error?.actual, error?.expected];
}

function wordsOfAttempt(attempt: IterationReport): unknown[] {
  return [
    attempt.error,
    ...attempt.data.map(({ column, value, quoted = '', whole }) => `${column}: ${whole ?? value} ${quoted}`),
    ...trailIn(attempt).map(({ text }) => text),
    ...attempt.attachments.map(({ name }) => name),
  ];
}

/** Its top level is the specs and suites, and for each file whatever is in none. */
export function treeOf({ tests, suites, doubts = [] }: Report): Branch {
  const [maker, top] = [new TreeMaker(doubts), { id: '', context: '' }];
  const groups = new Map<SuiteReport | string, Group>();
  const looseIn = (file: string = 'The run'): Group =>
    groups.get(file) ?? (groups.set(file, { tests: [], suites: [] }).get(file) as Group);
  for (const suite of suites) {
    if (suite.kind === 'feature') looseIn(suite.file).suites.push(suite);
    else groups.set(suite, suite);
  }
  for (const test of tests) looseIn(test.file).tests.push(test);
  const branches = [...groups].map(([key, group]) =>
    typeof key === 'string' ? maker.branch(group, key, undefined, top) : maker.branch(group, key.name, key, top),
  );
  return { id: '', name: '', suite: undefined, entries: [], branches };
}

export function allEntries({ entries, branches }: Branch): Entry[] {
  return [...entries, ...branches.flatMap(allEntries)];
}

export function holds(item: Entry | Branch, id: string): boolean {
  return item.id === id || ('entries' in item && [...item.entries, ...item.branches].some((inner) => holds(inner, id)));
}

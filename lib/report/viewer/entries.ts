import {
  finalAttempts,
  type Group,
  type IterationReport,
  type Outcome,
  type SuiteReport,
  type TestReport,
} from '../model.js';

/** One thing that ran: a plain test, or a row, of which a rollup has many. */
export interface Entry {
  readonly test: TestReport;
  readonly iteration: IterationReport | undefined;
  readonly title: string;
  readonly status: Outcome;
  readonly tags: readonly string[];
  readonly isRolledUp: boolean;
  /** Everything that a search may find it by, in lower case. */
  readonly text: () => string;
}

export interface Branch {
  readonly suite: SuiteReport | undefined;
  readonly entries: readonly Entry[];
  readonly branches: readonly Branch[];
}

export interface Filter {
  readonly words: readonly string[];
  readonly status: Outcome | undefined;
  readonly tag: string;
}

function entriesOf(test: TestReport, suite: SuiteReport | undefined, context: string): Entry[] {
  const attempts = finalAttempts(test);
  const isRolledUp = attempts.length > 1;
  const entry = (iteration: IterationReport | undefined): Entry => {
    const { name: title, status } = isRolledUp && iteration ? iteration : { name: test.title, status: test.status };
    const tags = iteration?.tags ?? suite?.tags ?? [];
    let text: string | undefined;
    const words = (): unknown[] => [
      context,
      title,
      isRolledUp ? iteration?.error : test.error?.message,
      iteration?.reason,
      ...tags,
      ...(iteration?.data.map(({ value }) => value) ?? []),
      ...(iteration?.blocks.map(({ keyword, label }) => `${keyword} ${label}`) ?? []),
    ];
    return {
      test,
      iteration,
      title,
      status,
      tags,
      isRolledUp: isRolledUp && iteration !== undefined,
      text: () => (text ??= words().join('\n').toLowerCase()),
    };
  };
  const isExplained = !isRolledUp || test.status !== 'failed' || attempts.some(({ status }) => status === 'failed');
  return [...attempts.map(entry), ...(attempts.length === 0 || !isExplained ? [entry(undefined)] : [])];
}

export function branchOf(group: Group, suite?: SuiteReport, outer: string = ''): Branch {
  const context = `${outer}\n${suite?.name ?? ''}\n${suite?.narrative ?? ''}\n${suite?.file ?? ''}`;
  return {
    suite,
    entries: group.tests.flatMap((test) => entriesOf(test, suite, context)),
    branches: group.suites.map((inner) => branchOf(inner, inner, context)),
  };
}

export function allEntries({ entries, branches }: Branch): Entry[] {
  return [...entries, ...branches.flatMap(allEntries)];
}

/** The tree without what the filter leaves out. */
export function filtered(branch: Branch, filter: Filter): Branch {
  const { words, status, tag } = filter;
  const fits = (entry: Entry): boolean =>
    (!status || entry.status === status) &&
    (!tag || entry.tags.includes(tag)) &&
    words.every((word) => entry.text().includes(word));
  const branches = branch.branches
    .map((inner) => filtered(inner, filter))
    .filter((inner) => inner.entries.length + inner.branches.length > 0);
  return { suite: branch.suite, entries: branch.entries.filter(fits), branches };
}

export function statusOf(entries: readonly Entry[]): Outcome {
  return (
    (['failed', 'passed'] as const).find((status) => entries.some((entry) => entry.status === status)) ?? 'skipped'
  );
}

import type { Group, SuiteReport, TestReport } from '../../model/report.js';
import type { Status } from '../../model/status.js';
import { portablePath } from '../../support/site.js';
import { reportError } from './error-report.js';
import { declaredOrders, noteOf, type SuiteNote } from './notes.js';
import { finalAttempts } from './queries.js';
import type { TestNote } from './recorder.js';

/** A suite, test or hook as a reporter gets it, which from a worker is a plain copy. */
export interface Reported {
  readonly title: string;
  readonly type?: string;
  readonly root?: boolean;
  readonly file?: string | null;
  readonly duration?: number;
}

/** Builds the report's tree from Mocha's events. */
export class Collector {
  readonly root: Group = { tests: [], suites: [] };
  readonly notes = new Map<SuiteReport, SuiteNote>();
  readonly #open: SuiteReport[] = [];
  readonly #seen = new WeakSet<Reported>();
  /** Listeners hear of a skipped test after Mocha has reported it. */
  readonly #awaited = new Map<TestReport, Reported>();

  readonly #hooks = new Map<TestReport, Reported>();
  #retried: string[] = [];

  get current(): SuiteReport | undefined {
    return this.#open.at(-1);
  }

  get depth(): number {
    return this.#open.length;
  }

  openSuite(source: Reported): SuiteReport {
    const note = noteOf(source) as SuiteNote | undefined;
    const {
      kind = 'suite',
      order = declaredOrders.get(source),
      outline,
      line,
      narrative,
      tags = [],
      links = [],
    } = note ?? {};
    const suite: SuiteReport = {
      kind,
      name: source.title,
      file: undefined,
      line,
      order,
      outline,
      narrative,
      tags: [...tags],
      links: [...links],
      tests: [],
      suites: [],
    };
    (this.current ?? this.root).suites.push(suite);
    this.#open.push(suite);
    if (note?.kind) this.notes.set(suite, note);
    return suite;
  }

  closeSuite(): SuiteReport | undefined {
    if (this.current?.kind === 'feature') for (const test of this.current.tests) this.#readIterations(test);
    return this.#open.pop();
  }

  /** A feature's attempts are among its iterations. */
  noteRetry(error: unknown): void {
    if (this.current?.kind === 'feature') return;
    const { name, message } = reportError(error);
    this.#retried.push(`${name}: ${message}`);
  }

  add(source: Reported, status: Status, error?: unknown): TestReport {
    // A test that fails again after it has ended counts twice in Mocha's failures, and once in its tests.
    const kind = source.type === 'test' && !this.#seen.has(source) ? 'test' : 'hook';
    this.#seen.add(source);
    const file = source.file ? portablePath(source.file) : undefined;
    const failure = status === 'failed' ? reportError(error) : undefined;
    const test: TestReport = {
      kind,
      title: source.title,
      file,
      status,
      duration: source.duration ?? 0,
      reason: undefined,
      error: failure,
      iterations: [],
    };
    if (this.#retried.length > 0) [test.retried, this.#retried] = [this.#retried, []];
    if (source.type === 'hook') this.#hooks.set(test, source);
    (this.current ?? this.root).tests.push(test);
    for (const suite of this.#open) suite.file ??= file;
    if (kind === 'test' && this.current?.kind === 'feature') this.#awaited.set(test, source);
    return test;
  }

  finish(): Group {
    for (const test of this.#awaited.keys()) this.#readIterations(test);
    for (const [hook, source] of this.#hooks) {
      const unrun = noteOf(source) as string[] | undefined;
      if (unrun?.length) hook.unrun = unrun;
    }
    return this.root;
  }

  #readIterations(test: TestReport): void {
    const source = this.#awaited.get(test);
    const note = source && (noteOf(source) as TestNote | undefined);
    if (!note) return;
    this.#awaited.delete(test);
    Object.assign(test, note);
    if (test.status === 'skipped') test.reason = finalAttempts(test).find(({ reason }) => reason)?.reason;
  }
}

// The parts of Mocha 10 to 12 that are used. They are declared here so that users need no @types/mocha.

export interface Runnable {
  title: string;
  file?: string | undefined;
  parent?: Suite;
  fullTitle(): string;
  timeout(): number;
  timeout(ms: number): unknown;
}

export interface Test extends Runnable {
  pending: boolean;
  state?: string | undefined;
  currentRetry(): number;
  retries(): number;
  retries(count: number): void;
  retriedTest(): Test | undefined;
  markOnly(): void;
}

export interface Context {
  readonly test: Test;
  readonly _runnable?: Runnable;
}

export type TestFunction = (this: Context, done: (error?: unknown) => void) => unknown;

export interface Suite extends Runnable {
  readonly root: boolean;
  readonly ctx: Partial<Context>;

  tests: Test[];
  suites: Suite[];
  _onlyTests: Test[];
  _onlySuites: Suite[];
  isPending(): boolean | undefined;
  addTest(test: Test): unknown;
  beforeAll(title: string, fn: TestFunction): unknown;
  afterAll(title: string, fn: TestFunction): unknown;
  getHooks(name: 'beforeAll' | 'afterAll' | 'afterEach'): Runnable[];
  markOnly(): void;
  total(): number;
  on(
    event: 'pre-require' | 'post-require',
    listener: (context: unknown, file: string, mocha: MochaInstance) => void,
  ): unknown;
  prependListener(event: 'run', listener: () => void): unknown;
}

/** Mocha's options, with those of a .mocharc and the command line that it does not know. */
export type Options = Readonly<Record<string, unknown>>;

export interface MochaInstance {
  readonly options: Options;
}

type RunnerListener = (runnable: Test) => unknown;

export interface Runner {
  /** The root suite, before and after the run. */
  readonly suite: Suite;
  readonly failures: number;
  total: number;
  grepTotal(suite: Suite): number;
  isParallelMode(): boolean;
  fail(runnable: unknown, error: unknown): void;
  on(event: string, listener: RunnerListener): unknown;
  off(event: string, listener: RunnerListener): unknown;
  prependListener(event: string, listener: RunnerListener): unknown;
  rawListeners(event: string): RunnerListener[];
  removeAllListeners(event: string): unknown;
}

export type TestConstructor = new (title: string, fn?: TestFunction) => Test;

export interface SuiteConstructor {
  create(parent: Suite, title: string): Suite;
}

// The public parts of Mocha 10 to 12 that are used, declared here so that users need no @types/mocha. Its private
// members are left out on purpose: only the files in internals/ know of them.

export interface Runnable {
  readonly title: string;
  readonly type?: string;
  file?: string | undefined;
  readonly parent?: Suite;
  fullTitle(): string;
  timeout(): number;
  timeout(ms: number): unknown;
}

export interface Test extends Runnable {
  /** It is absent until the test has run. */
  readonly state?: 'passed' | 'failed' | 'pending';
  fn?: TestFunction;
  /** The source text of `fn`. */
  readonly body?: string;
  retries(): number;
  retries(count: number): void;
}

export interface Context {
  readonly test: Test;
}

export type TestFunction = (this: Context, done: (error?: unknown) => void) => unknown;

export interface Suite extends Runnable {
  readonly root: boolean;
  /** The `this` of its tests and hooks. It inherits from that of the suite around it. */
  readonly ctx: Record<string, unknown>;
  readonly tests: readonly Test[];
  readonly suites: readonly Suite[];
  isPending(): boolean | undefined;
  addTest(test: Test): unknown;
  beforeAll(title: string, fn: TestFunction): unknown;
  afterAll(title: string, fn: TestFunction): unknown;
  total(): number;
  on(
    event: 'pre-require' | 'post-require',
    listener: (context: unknown, file: string, mocha: MochaInstance) => void,
  ): unknown;
  prependListener(event: 'run', listener: () => void): unknown;
}

/** Mocha's options. They include the options from a .mocharc and the command line that Mocha does not know. */
export type MochaOptions = Readonly<Record<string, unknown>>;

export interface MochaInstance {
  readonly options: MochaOptions;
  readonly suite: Suite;
  files: readonly string[];
  loadFilesAsync(): Promise<void>;
}

export type RunnerListener = (runnable: Test) => unknown;

export interface Runner {
  /** The suite that is running. Before and after the run, it is the root suite. */
  readonly suite: Suite;
  readonly failures: number;
  readonly total: number;
  abort(): unknown;
  grepTotal(suite: Suite): number;
  isParallelMode(): boolean;
  on(event: string, listener: RunnerListener): unknown;
  off(event: string, listener: RunnerListener): unknown;
  prependListener(event: string, listener: RunnerListener): unknown;
}

export type TestConstructor = new (title: string, fn?: TestFunction) => Test;

export interface SuiteConstructor {
  create(parent: Suite, title: string): Suite;
}

/** Mocha calls this with the result of a run. */
export type RunDone = (failures: number) => void;

/** A test has ended when this is called. */
export type TestDone = (error?: unknown) => void;

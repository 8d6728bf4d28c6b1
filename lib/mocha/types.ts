// The parts of Mocha 10 to 12 that are used. They are declared here so that users need no @types/mocha.

export interface Runnable {
  title: string;
  file?: string | undefined;
  parent?: Suite;
  timeout(): number;
  timeout(ms: number): unknown;
}

export interface Test extends Runnable {
  pending: boolean;
  state?: string | undefined;
  currentRetry(): number;
  retries(): number;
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
  getHooks(name: 'beforeAll' | 'afterAll'): Runnable[];
  markOnly(): void;
  total(): number;
  on(event: 'post-require', listener: (context: unknown, file: string, mocha: MochaInstance) => void): unknown;
  prependListener(event: 'run', listener: () => void): unknown;
}

export interface MochaInstance {
  readonly isWorker?: boolean;
  readonly options: Readonly<Record<string, unknown>>;
}

export type TestConstructor = new (title: string, fn?: TestFunction) => Test;

export interface SuiteConstructor {
  create(parent: Suite, title: string): Suite;
}

// The list of the patches that blockspec makes to Mocha, Node and the globals, which the functions of patches.ts make.
// docs/reference/process.md describes each patch for users.
//
// These are the only changes to Node and the globals that are not in the list. spec/package/layers.spec.js checks that.
//
// The files of support/ cannot import this one:
// - support/built-ins.ts puts the real built-ins in place of a test's fakes while `withoutFakes()` runs.
// - support/inspection.ts adds a hidden global, `__blockspecBridge0` or the like, while an inspector session is open.
// - support/site.ts sets `Error.stackTraceLimit` while it captures a call site.
//
// Bookkeeping:
// - context/one-copy.ts adds the global `Symbol.for('blockspec.shared')`, through which two copies find each other.
// - context/exit.ts raises the process's limit of listeners by one, to make room for the patch `exit`.
// - mocks/sinon/callers.ts and mocks/sinon/sinon-spy.ts set `Error.stackTraceLimit` while they or sinon capture a stack.
// - mocha/loading/serial-watch.ts deletes set-up files from `require.cache` when one has changed.
// - mocha/ending/exit-code.ts and entries/cli.ts set `process.exitCode`.
//
// What a user asks for:
// - mocks/doubles/ replaces the members of whatever a test spies on, which may be a global.
// - mocks/events/ replaces the members through which the target of an `onEvent()` emits, and sets `Error.prepareStackTrace`
//   while it captures a call site.
// - addons/built-ins/capture-output.ts replaces the `write` method of stdout and stderr.
// - addons/fake-clock/ replaces the timers and clocks, and wraps some methods of WebAssembly, Web Crypto and sockets.
// - addons/built-ins/restore-env.ts puts `process.env` back.
//
// Mocha's data is not in the list either: the tests and suites of a run, its options, and a reporter's `useColors`.

interface Patch {
  /** The member that is changed, or the event that is listened to. `Suite#emit` is a method of the instances of `Suite`. */
  readonly target: string;
  /** The reason for the patch. It completes the sentence "blockspec needs it to …". */
  readonly purpose: string;
  /** What happens if a new version of Mocha or Node no longer has the target. */
  readonly ifChanged: string;
}

export const RUN_FAILS = 'The run fails, and names the version of Mocha.';
const RUN_IS_SLOWER = "Mocha's own way is used, which is slower.";
const PUBLIC_API = 'It is a public part of Node, or of JavaScript.';

export const PATCHES = {
  // These patches are made when blockspec is first imported.
  files: {
    target: 'Suite#emit',
    purpose: 'know when each spec file loads',
    ifChanged: RUN_FAILS,
  },
  created: {
    target: 'Mocha#ui',
    purpose: 'add the files of default-spec before Mocha looks for files',
    ifChanged: RUN_FAILS,
  },
  chooseFiles: {
    target: 'Mocha#loadFilesAsync',
    purpose: 'leave spec files out before they load',
    ifChanged: RUN_FAILS,
  },
  start: {
    target: 'Mocha#run',
    purpose: 'check its options before the run starts',
    ifChanged: RUN_FAILS,
  },
  run: {
    target: 'Runner#runAsync',
    purpose: 'see a run that ends early',
    ifChanged: RUN_FAILS,
  },
  teardown: {
    target: 'Mocha#runGlobalTeardown',
    purpose: 'see a process that ends during the teardown',
    ifChanged: RUN_FAILS,
  },
  describe: {
    target: 'globalThis.describe',
    purpose: 'wait for an async callback, also of context() and suite()',
    ifChanged: 'It is not waited for.',
  },

  // These patches are on the suites, tests and runner of one run.
  count: {
    target: 'Suite#total',
    purpose: 'make the tests of a feature once its chain has ended',
    ifChanged: RUN_FAILS,
  },
  plainTests: {
    target: 'Runner#runTest',
    purpose: 'tell which test started some code',
    ifChanged: RUN_FAILS,
  },
  repeats: {
    target: 'Runner#runTest',
    purpose: 'repeat a test',
    ifChanged: RUN_FAILS,
  },
  lastFailures: {
    target: 'Runner#runSuite',
    purpose: 'report a failure after the last hook',
    ifChanged: RUN_FAILS,
  },
  manyTests: {
    target: 'Runner#runTests',
    purpose: 'keep thousands of pending tests from overflowing the stack',
    ifChanged: 'An overflow fails the run.',
  },
  manySuites: {
    target: 'Runner#runSuite',
    purpose: 'keep thousands of suites from overflowing the stack',
    ifChanged: 'An overflow fails the run.',
  },
  hooksBefore: {
    target: 'Runner#hookDown',
    purpose: 'skip the wait for hooks where there are none',
    ifChanged: RUN_IS_SLOWER,
  },
  hooksAfter: {
    target: 'Runner#hookUp',
    purpose: 'skip the wait for hooks where there are none',
    ifChanged: RUN_IS_SLOWER,
  },
  hooksOfFeature: {
    target: 'Runner#hook',
    purpose: 'skip the wait for hooks where there are none',
    ifChanged: RUN_IS_SLOWER,
  },
  waitBeforeHooks: {
    target: 'Runner#hookDown',
    purpose: 'take a lock before the beforeEach hooks',
    ifChanged: RUN_FAILS,
  },
  releaseAfterHooks: {
    target: 'Runner#hookUp',
    purpose: 'hold a lock until after the afterEach hooks',
    ifChanged: RUN_FAILS,
  },
  spanStart: {
    target: 'Runner#hookDown',
    purpose: 'tell which test a stub or a spy from a beforeEach hook belongs to',
    ifChanged: RUN_FAILS,
  },
  spanEnd: {
    target: 'Runner#hookUp',
    purpose: 'put spies back after the afterEach hooks',
    ifChanged: RUN_FAILS,
  },
  uncaughtAfterTest: {
    target: 'Test#callback',
    purpose: 'fail a plain test for an uncaught exception that comes just before its counts are checked',
    ifChanged: RUN_FAILS,
  },
  lateRows: {
    target: 'Runner#listeners',
    purpose: 'let a progress bar survive rows that come late',
    ifChanged: 'The bar may throw.',
  },
  timer: {
    target: 'Test#resetTimeout',
    purpose: 'run cleanup after a timeout',
    ifChanged: RUN_FAILS,
  },
  overrun: {
    target: 'Test#_timeoutError',
    purpose: 'run cleanup after a timeout',
    ifChanged: RUN_FAILS,
  },
  notes: {
    target: 'Runnable#serialize',
    purpose: 'report blocks from a worker',
    ifChanged: RUN_FAILS,
  },
  failureList: {
    target: 'Base.consoleLog',
    purpose: 'add the rerun command to a failure',
    ifChanged: 'The command is left out.',
  },

  // These patches are on the process and on built-ins.
  exception: {
    target: 'process.uncaughtException',
    purpose: 'fail the iteration that caused one, and not the one that is running',
    ifChanged: 'Mocha fails the running test.',
  },
  rejection: {
    target: 'process.unhandledRejection',
    purpose: 'fail the iteration that caused one, which Mocha would let pass',
    ifChanged: PUBLIC_API,
  },
  crash: {
    target: 'process.uncaughtExceptionMonitor',
    purpose: 'put a crash after the last test into the reports',
    ifChanged: PUBLIC_API,
  },
  exit: {
    target: 'process.exit',
    purpose: 'fail a run that ended early, and write what is unsaved',
    ifChanged: PUBLIC_API,
  },
  lastAtExit: {
    target: 'process.newListener',
    purpose: "come after Mocha's own listener for the exit",
    ifChanged: PUBLIC_API,
  },
  interrupt: {
    target: 'process.SIGINT',
    purpose: 'end the run in order on Ctrl-C, while it has workers or a resource that outlasts a spec',
    ifChanged: PUBLIC_API,
  },
  terminate: {
    target: 'process.SIGTERM',
    purpose: 'end the run in order when it is told to terminate',
    ifChanged: PUBLIC_API,
  },
  hangUp: {
    target: 'process.SIGHUP',
    purpose: 'end the run in order when its terminal is closed',
    ifChanged: PUBLIC_API,
  },
  mochasInterrupt: {
    target: 'process.SIGINT',
    purpose: "take the place of Mocha's own listener in a watch or a parallel run, which would end it with no cleanup",
    ifChanged: "Mocha's listener ends the run.",
  },
  stacks: {
    target: 'Error.stackTraceLimit',
    purpose: "give a report as much of a worker's stack as Mocha keeps in a serial run",
    ifChanged: PUBLIC_API,
  },
  predicates: {
    target: 'Array#every',
    purpose:
      'see a promise from the callback of this, some(), filter() or find(), while a condition that names one runs',
    ifChanged: PUBLIC_API,
  },

  // These patches last for one synchronous step, while a part of a condition is evaluated again.
  date: {
    target: 'globalThis.Date',
    purpose: 'keep a later time from new Date() out of a diagram',
    ifChanged: PUBLIC_API,
  },
  dateNow: {
    target: 'Date.now',
    purpose: 'keep a later time out of a diagram',
    ifChanged: PUBLIC_API,
  },
  random: {
    target: 'Math.random',
    purpose: 'keep another random number out of a diagram',
    ifChanged: PUBLIC_API,
  },

  // These patches are for the plugin, and for loading spec files.
  workerPool: {
    target: 'BufferedWorkerPool.create',
    purpose: "hold back files after an interruption, and stop each worker's resources before the worker ends",
    ifChanged: "A resource of the scope 'worker' fails to start.",
  },
  commonJs: {
    target: 'Module#_compile',
    purpose: 'record the conditions of a CommonJS file',
    ifChanged: 'They are not recorded.',
  },
  importFirst: {
    target: 'Module#require',
    purpose: 'make Mocha import an ES module, and not require it',
    ifChanged: "Mocha's own choice stands.",
  },
  requireFirst: {
    target: 'Mocha#doImport',
    purpose: 'make Mocha require compiled CommonJS',
    ifChanged: "Mocha's own choice stands.",
  },
  freshModules: {
    target: 'module.register',
    purpose: 'load ES modules again in a serial watch',
    ifChanged: PUBLIC_API,
  },
  esModules: {
    target: 'module.register',
    purpose: 'record the conditions of an ES module',
    ifChanged: PUBLIC_API,
  },
  recorder: {
    target: 'globalThis.__blockspecRecord',
    purpose: 'let a rewritten condition start its recording',
    ifChanged: PUBLIC_API,
  },
  stripTypesWarning: {
    target: 'process.emitWarning',
    purpose: "strip a spec file's types without Node's warning that this is experimental",
    ifChanged: PUBLIC_API,
  },
} as const satisfies Record<string, Patch>;

export type PatchName = keyof typeof PATCHES;

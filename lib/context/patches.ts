import { misuse } from '../model/errors.js';
import { noop } from '../support/functions.js';
import { loadedMochas } from '../support/load.js';
import { tracer } from '../support/stderr.js';
import { type AnyFunction, isFunction } from '../support/type-guards.js';

// All that the library changes in Mocha, Node and the globals. Nothing is changed but through this file.

const FAILS = 'The run fails, and names the version of Mocha.';
const SLOWER = "Mocha's own way is used, which is slower.";
const PUBLIC = 'It is a public part of Node, or of JavaScript.';

/** What is wrapped or listened to, a reason that completes "needs it to …", and what happens if it has changed. */
type Patch = readonly [target: string, why: string, ifChanged: string];

const PATCHES = {
  // Mocha's classes, from the first import on.
  files: ['Suite#emit', 'know when each spec file loads', FAILS],
  created: ['Mocha#ui', 'add the files of default-spec before Mocha looks for files', FAILS],
  start: ['Mocha#run', 'check its options before the run starts', FAILS],
  run: ['Runner#runAsync', 'see a run that ends early', FAILS],
  teardown: ['Mocha#runGlobalTeardown', 'see a process that ends during the teardown', FAILS],
  describe: [
    'globalThis.describe',
    'wait for an async callback, also of context() and suite()',
    'It is not waited for.',
  ],

  // The suites, tests and runner of one run.
  count: ['Suite#total', 'make the tests of a feature once its chain has ended', FAILS],
  plainTests: ['Runner#runTest', 'tell which test started some code', FAILS],
  repeats: ['Runner#runTest', 'repeat a test', FAILS],
  lastFailures: ['Runner#runSuite', 'report a failure after the last hook', FAILS],
  manyTests: [
    'Runner#runTests',
    'keep thousands of pending tests from overflowing the stack',
    'An overflow fails the run.',
  ],
  manySuites: ['Runner#runSuite', 'keep thousands of suites from overflowing the stack', 'An overflow fails the run.'],
  hooksBefore: ['Runner#hookDown', 'skip the wait for hooks where there are none', SLOWER],
  hooksAfter: ['Runner#hookUp', 'skip the wait for hooks where there are none', SLOWER],
  lateRows: ['Runner#listeners', 'let a progress bar survive rows that come late', 'The bar may throw.'],
  timer: ['Test#resetTimeout', 'run cleanup after a timeout', FAILS],
  overrun: ['Test#_timeoutError', 'run cleanup after a timeout', FAILS],
  notes: ['Runnable#serialize', 'report blocks from a worker', FAILS],
  failureList: ['Base.consoleLog', 'add the rerun command to a failure', 'The command is left out.'],

  // The process.
  exception: [
    'process.uncaughtException',
    'fail the iteration that caused one, and not the one that is running',
    'Mocha fails the running test.',
  ],
  rejection: ['process.unhandledRejection', 'fail the iteration that caused one, which Mocha would let pass', PUBLIC],
  crash: ['process.uncaughtExceptionMonitor', 'put a crash after the last test into the reports', PUBLIC],
  exit: ['process.exit', 'fail a run that ended early, and write what is unsaved', PUBLIC],
  lastAtExit: ['process.newListener', "come after Mocha's own listener for the exit", PUBLIC],
  interrupt: ['process.SIGINT', "stop resources on Ctrl-C, while one of the scope 'run' or 'worker' is live", PUBLIC],
  terminate: ['process.SIGTERM', 'stop them on that signal too', PUBLIC],
  stacks: ['Error.stackTraceLimit', "give a report as much of a worker's stack as Mocha keeps in a serial run", PUBLIC],
  predicates: [
    'Array#every',
    'see a promise from the callback of this, some(), filter() or find(), while a condition that names one runs',
    PUBLIC,
  ],

  // With the plugin.
  workerEnd: [
    'BufferedWorkerPool#terminate',
    "stop each worker's resources before it ends",
    "A resource of the scope 'worker' fails to start.",
  ],
  commonJs: ['Module#_compile', 'record the conditions of a CommonJS file', 'They are not recorded.'],
  importFirst: ['Module#require', 'make Mocha import an ES module, and not require it', "Mocha's own choice stands."],
  requireFirst: ['Mocha#doImport', 'make Mocha require compiled CommonJS', "Mocha's own choice stands."],
  freshModules: ['module.register', 'load ES modules again in a serial watch', PUBLIC],
  esModules: ['module.register', 'record the conditions of an ES module', PUBLIC],
} as const satisfies Record<string, Patch>;

type PatchName = keyof typeof PATCHES;

const trace = tracer('patches');

/** Says that a patch is being made, and gives the name of the member or event that it is on. */
export function patching(name: PatchName): string {
  const [target, why] = PATCHES[name];
  trace?.('%s, to %s', target, why);
  return target.replace(/^\w+[#.]/, '');
}

/** Replaces a method of `holder` with what `wrapper` makes of it. Gives the function that puts it back. */
export function wrap<Method>(
  name: PatchName,
  holder: object,
  wrapper: (original: Method) => Method,
  key: string = patching(name),
): () => void {
  const [, why, ifChanged] = PATCHES[name];
  const original: unknown = Reflect.get(holder, key);
  if (!isFunction(original) && ifChanged === FAILS) throw lacking(key, why);
  if (!isFunction(original)) return noop;
  const set = (value: unknown): void =>
    void Object.defineProperty(holder, key, { value, writable: true, configurable: true });
  const replacement = wrapper(original as Method);
  set(replacement);
  // Something else may have replaced it since.
  return () => (Reflect.get(holder, key) === replacement ? set(original) : undefined);
}

/** As `wrap`, for a method of a prototype that is called with the arguments as they are. */
export function around<Self, Result>(
  name: PatchName,
  prototype: object,
  advice: (self: Self, args: unknown[], proceed: () => Result) => unknown,
): void {
  wrap<AnyFunction>(
    name,
    prototype,
    (original) =>
      function (this: Self, ...args) {
        return advice(this, args, () => original.apply(this, args) as Result);
      },
  );
}

/** Adds a listener to the process, or moves it to the end. Gives the function that takes it away. */
export function listenTo(
  name: PatchName,
  listener: (...args: never[]) => unknown,
  isFirst: boolean = false,
): () => void {
  const event = patching(name);
  process.off(event, listener as AnyFunction);
  if (isFirst) process.prependListener(event as 'exit', listener as AnyFunction);
  else process.on(event, listener as AnyFunction);
  return () => void process.off(event, listener as AnyFunction);
}

/** The error for a private member of Mocha that there is no doing without. */
export function lacking(member: string, purpose: string): Error {
  const [Mocha] = loadedMochas() as { prototype?: { version?: string } }[];
  return misuse(
    `Mocha ${Mocha?.prototype?.version ?? 'of an unknown version'} has no ${member}, and blockspec needs it to ${purpose}. ` +
      'Use Mocha 10, 11 or 12, or upgrade blockspec.',
  );
}

/** `target`, with private members that there is no doing without. `purpose` completes "needs it to …". */
export function essential<Members>(
  target: object,
  members: readonly (keyof Members & string)[],
  purpose: string,
): Members {
  const missing = members.find((member) => (target as Members)[member] === undefined);
  if (missing !== undefined) throw lacking(missing, purpose);
  return target as Members;
}

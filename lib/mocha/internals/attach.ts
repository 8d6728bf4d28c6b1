// Mocha gives a library no access to its runner or its options, so a few of its methods are wrapped to get at them.

import { dirname, relative } from 'node:path';
import { applyPatch, around } from '../../context/patches.js';
import { withoutFakes } from '../../support/built-ins.js';
import { realPath } from '../../support/files/file-system.js';
import { mochaMainFiles } from '../../support/load.js';
import type { MochaInstance, MochaOptions, RunDone, Runner, Suite } from '../mocha-types.js';

/** Observes each Mocha in this process. In an `around…` method, `proceed` calls Mocha's own method. */
export interface MochaObserver {
  created(mocha: MochaInstance): void;
  /** `proceed` makes the runner and the reporter, and starts the global set-up. It takes the function for the result. */
  aroundStart(
    mocha: MochaInstance,
    proceed: (done: RunDone | undefined) => unknown,
    done: RunDone | undefined,
  ): unknown;
  /** Mocha is about to load the spec files of a serial run, or the one file of a worker. */
  filesLoading(mocha: MochaInstance): void;
  fileStarted(root: Suite, file: string, mocha: MochaInstance): void;
  fileLoaded(root: Suite, mocha: MochaInstance, file?: string): void;
  aroundRun(runner: Runner, options: MochaOptions, proceed: () => Promise<unknown>): Promise<unknown>;
  aroundTeardown(runner: Runner | undefined, proceed: () => Promise<unknown>): Promise<unknown>;
}

interface MochaClass {
  readonly prototype: object;
  readonly Runner?: { readonly prototype: object };
  readonly Suite?: { readonly prototype: object };
}

/** Matches the path of one of Mocha's scripts within its package, such as `bin/mocha.js`. */
const MOCHAS_SCRIPT = /^(?:bin|lib)[\\/]/;
/** Matches `node_modules/mocha/lib/cli/cli.js`, which is the script of the child that Mocha starts. */
const CHILD_SCRIPT = /[\\/]lib[\\/]cli[\\/]cli\.c?js$/;

const attached = new WeakSet<MochaClass>();

/**
 * Makes this copy of Mocha call `observer`. Returns false if the copy is observed already, or if `candidate` is not
 * Mocha.
 */
export function attachTo(candidate: unknown, observer: MochaObserver): boolean {
  const Mocha = candidate as MochaClass | undefined;
  if (!Mocha?.Runner || !Mocha.Suite || attached.has(Mocha)) return false;
  attached.add(Mocha);

  // Runner#runAsync({ options })
  around('run', Mocha.Runner.prototype, (runner: Runner, args, proceed: () => Promise<unknown>) => {
    const [settings] = args as [{ options?: MochaOptions }?];
    return observer.aroundRun(runner, settings?.options ?? {}, proceed);
  });

  // Suite#emit(event, context, file, mocha)
  around('files', Mocha.Suite.prototype, (root: Suite, args, proceed) => {
    const [event, _context, file, mocha] = args as [string, unknown, string | undefined, MochaInstance];
    const hadListeners = proceed();
    if (event === 'pre-require' && file) observer.fileStarted(root, file, mocha);
    if (event === 'post-require') observer.fileLoaded(root, mocha, file);
    return hadListeners;
  });

  // Mocha#ui(). The constructor cannot be wrapped, but it calls this method.
  around('created', Mocha.prototype, (mocha: MochaInstance, _args, proceed) => {
    observer.created(mocha);
    return proceed();
  });

  // Mocha#loadFilesAsync()
  around('chooseFiles', Mocha.prototype, (mocha: MochaInstance, _args, proceed) => {
    observer.filesLoading(mocha);
    return proceed();
  });

  // Mocha#run(done)
  applyPatch<(done: RunDone | undefined) => unknown>('start', Mocha.prototype, (run) => {
    return function (this: MochaInstance, done) {
      return observer.aroundStart(this, (onResult) => run.call(this, onResult), done);
    };
  });

  // Mocha#runGlobalTeardown(runner)
  around('teardown', Mocha.prototype, (_mocha, [runner], proceed: () => Promise<unknown>) =>
    observer.aroundTeardown(runner as Runner, proceed),
  );
  return true;
}

/** Whether this process is Mocha's own command, which runs whatever it loads. Other programs may only list tests. */
export function isMochaCommand(): boolean {
  const script = realPath(process.argv[1] ?? '');
  const holdsScript = (mainFile: string): boolean => {
    const packageFolder = dirname(dirname(mainFile));
    return MOCHAS_SCRIPT.test(relative(packageFolder, script));
  };
  return withoutFakes(() => mochaMainFiles().some(holdsScript));
}

/**
 * Whether this is the child process that Mocha 10 and 11 start if they get a Node flag. They pass it `--name=value` as
 * two arguments.
 */
export function isRespawned(): boolean {
  return CHILD_SCRIPT.test(process.argv[1] ?? '');
}

/** The only sign of a worker is a private option that Mocha adds. */
export function isInWorker(options: MochaOptions | undefined): boolean {
  return options?.['isWorker'] === true;
}

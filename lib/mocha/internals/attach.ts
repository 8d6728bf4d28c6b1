// Mocha tells a library nothing of its runner or its options, so a few of its methods are wrapped.

import { dirname, relative } from 'node:path';
import { wrap } from '../../context/patches.js';
import { withoutFakes } from '../../support/built-ins.js';
import { realPath } from '../../support/files/file-work.js';
import type { AnyFunction } from '../../support/kinds.js';
import { mainModules } from '../../support/loaded-mochas.js';
import type { MochaInstance, Options, Runner, Suite } from '../mocha-types.js';

/** Hears of what any Mocha in this process does. */
export interface MochaObserver {
  /** `proceed` makes the runner and the reporter, and starts the global set-up. */
  aroundStart(mocha: MochaInstance, proceed: () => unknown): unknown;
  fileStarted(root: Suite, file: string, mocha: MochaInstance): void;
  fileLoaded(root: Suite, mocha: MochaInstance): void;
  aroundRun(runner: Runner, options: Options, proceed: () => Promise<unknown>): Promise<unknown>;
  aroundTeardown(runner: Runner | undefined, proceed: () => Promise<unknown>): Promise<unknown>;
}

interface MochaClass {
  readonly prototype: object;
  readonly Runner?: { readonly prototype: object };
  readonly Suite?: { readonly prototype: object };
}

const attached = new WeakSet<MochaClass>();

/** Tells `observer` what this copy of Mocha does. False if it is observed already, or is no Mocha. */
export function attachTo(candidate: unknown, observer: MochaObserver): boolean {
  const Mocha = candidate as MochaClass | undefined;
  if (!Mocha?.Runner || !Mocha.Suite || attached.has(Mocha)) return false;
  attached.add(Mocha);
  wrap<AnyFunction>(
    'run',
    Mocha.Runner.prototype,
    (runAsync) =>
      function (this: Runner, given) {
        const { options = {} } = (given ?? {}) as { options?: Options };
        return observer.aroundRun(this, options, () => runAsync.call(this, given) as Promise<unknown>);
      },
  );
  wrap<AnyFunction>(
    'files',
    Mocha.Suite.prototype,
    (emit) =>
      function (this: Suite, event, ...args) {
        const wasHeard = emit.call(this, event, ...args);
        if (event === 'pre-require' && args[1]) observer.fileStarted(this, args[1] as string, args[2] as MochaInstance);
        if (event === 'post-require') observer.fileLoaded(this, args[2] as MochaInstance);
        return wasHeard;
      },
  );
  wrap<AnyFunction>(
    'start',
    Mocha.prototype,
    (run) =>
      function (this: MochaInstance, ...args) {
        return observer.aroundStart(this, () => run.apply(this, args));
      },
  );
  wrap<AnyFunction>(
    'teardown',
    Mocha.prototype,
    (tearDown) =>
      function (this: MochaInstance, ...args) {
        return observer.aroundTeardown(args[0] as Runner, () => tearDown.apply(this, args) as Promise<unknown>);
      },
  );
  return true;
}

/** Whether this process is Mocha's own command, which runs whatever it loads. Other programs may only list tests. */
export function isMochaCommand(): boolean {
  const script = realPath(process.argv[1] ?? '');
  return withoutFakes(() =>
    mainModules().some((path) => /^(?:bin|lib)[\\/]/.test(relative(dirname(dirname(path)), script))),
  );
}

/** With a Node flag, Mocha 10 and 11 start a child, and pass `--name=value` on as two arguments. */
export function isRespawned(): boolean {
  return /[\\/]lib[\\/]cli[\\/]cli\.c?js$/.test(process.argv[1] ?? '');
}

/** Mocha says so only in an option that it adds itself. */
export function isInWorker(options: Options | undefined): boolean {
  return options?.['isWorker'] === true;
}

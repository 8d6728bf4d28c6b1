// Mocha tells a library nothing of its runner or its options, so a few of its methods are wrapped.

import { dirname, relative } from 'node:path';
import { around } from '../../context/patches.js';
import { withoutFakes } from '../../support/built-ins.js';
import { realPath } from '../../support/files/file-work.js';
import { mainModules } from '../../support/load.js';
import type { MochaInstance, MochaOptions, Runner, Suite } from '../mocha-types.js';

/** Hears of what any Mocha in this process does. */
export interface MochaObserver {
  created(mocha: MochaInstance): void;
  /** `proceed` makes the runner and the reporter, and starts the global set-up. Mocha calls `done` after the run. */
  aroundStart(mocha: MochaInstance, proceed: () => unknown, done: (failures: number) => void): unknown;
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

const attached = new WeakSet<MochaClass>();

/** Tells `observer` what this copy of Mocha does. False if it is observed already, or is no Mocha. */
export function attachTo(candidate: unknown, observer: MochaObserver): boolean {
  const Mocha = candidate as MochaClass | undefined;
  if (!Mocha?.Runner || !Mocha.Suite || attached.has(Mocha)) return false;
  attached.add(Mocha);
  around('run', Mocha.Runner.prototype, (runner: Runner, [given], proceed: () => Promise<unknown>) =>
    observer.aroundRun(runner, (given as { options?: MochaOptions } | undefined)?.options ?? {}, proceed),
  );
  around('files', Mocha.Suite.prototype, (root: Suite, [event, , file, mocha], proceed) => {
    const wasHeard = proceed();
    if (event === 'pre-require' && file) observer.fileStarted(root, file as string, mocha as MochaInstance);
    if (event === 'post-require') observer.fileLoaded(root, mocha as MochaInstance, file as string);
    return wasHeard;
  });
  // The constructor cannot be wrapped, but it calls this method.
  around('created', Mocha.prototype, (mocha: MochaInstance, _args, proceed) => {
    observer.created(mocha);
    return proceed();
  });
  around('start', Mocha.prototype, (mocha: MochaInstance, [done], proceed) =>
    observer.aroundStart(mocha, proceed, done as (failures: number) => void),
  );
  around('teardown', Mocha.prototype, (_mocha, [runner], proceed: () => Promise<unknown>) =>
    observer.aroundTeardown(runner as Runner, proceed),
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
export function isInWorker(options: MochaOptions | undefined): boolean {
  return options?.['isWorker'] === true;
}

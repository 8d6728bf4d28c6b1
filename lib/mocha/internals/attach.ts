// Mocha tells a library nothing of its runner or its options, so a few of its methods are wrapped.

import { dirname, relative } from 'node:path';
import { withoutFakes } from '../../support/built-ins.js';
import { realPath } from '../../support/files/file-work.js';
import { hide } from '../../support/kinds.js';
import { processWide } from '../../support/process-wide.js';
import type { MochaInstance, Options, Runner, Suite } from '../mocha-types.js';
import { essential, mainModules } from './essential.js';

/** Hears of what any Mocha in this process does. */
export interface MochaObserver {
  /** Before the global set-up. */
  runStarting(mocha: MochaInstance): void;
  fileStarted(root: Suite): void;
  fileLoaded(root: Suite, mocha: MochaInstance): void;
  aroundRun(runner: Runner, options: Options, proceed: () => Promise<unknown>): Promise<unknown>;
  aroundTeardown(runner: Runner | undefined, proceed: () => Promise<unknown>): Promise<unknown>;
}

interface MochaClass {
  readonly prototype: {
    run(this: MochaInstance, ...args: unknown[]): unknown;
    runGlobalTeardown(runner: Runner, ...rest: unknown[]): Promise<unknown>;
  };
  readonly Runner?: { prototype: { runAsync(this: Runner, given?: { options?: Options }): Promise<unknown> } };
  readonly Suite?: { prototype: { emit(this: Suite, event: string, ...args: unknown[]): boolean } };
}

const attached = processWide('attached', () => new WeakSet<MochaClass>());

/** Tells `observer` what this copy of Mocha does. False if it is observed already, or is no Mocha. */
export function attachTo(candidate: unknown, observer: MochaObserver): boolean {
  const Mocha = candidate as MochaClass | undefined;
  if (!Mocha?.Runner || !Mocha.Suite || attached.has(Mocha)) return false;
  attached.add(Mocha);
  essential<{ runAsync: unknown }>(Mocha.Runner.prototype, ['runAsync'], 'see a run that ends early');

  const { emit } = Mocha.Suite.prototype;
  hide(Mocha.Suite.prototype, 'emit', function (this: Suite, event: string, ...args: unknown[]): boolean {
    const wasHeard = emit.call(this, event, ...args);
    if (event === 'pre-require' && args[1]) observer.fileStarted(this);
    if (event === 'post-require') observer.fileLoaded(this, args[2] as MochaInstance);
    return wasHeard;
  });
  const { runAsync } = Mocha.Runner.prototype;
  Mocha.Runner.prototype.runAsync = function (given) {
    return observer.aroundRun(this, given?.options ?? {}, () => runAsync.call(this, given));
  };
  const { run, runGlobalTeardown } = Mocha.prototype;
  Mocha.prototype.run = function (...args) {
    observer.runStarting(this);
    return run.apply(this, args);
  };
  Mocha.prototype.runGlobalTeardown = function (runner, ...rest) {
    return observer.aroundTeardown(runner, () => runGlobalTeardown.call(this, runner, ...rest));
  };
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

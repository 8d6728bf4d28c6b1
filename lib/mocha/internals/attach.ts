// Mocha tells a library nothing of its runner or its options, so a few of its methods are wrapped.

import { dirname, relative } from 'node:path';
import { hide } from '../../support/kinds.js';
import { ownRequire } from '../../support/load.js';
import { processWide } from '../../support/process-wide.js';
import type { MochaInstance, Options, Runner, Suite } from '../mocha-types.js';

const MAIN_MODULE = /[\\/]lib[\\/]mocha\.c?js$/;

/** Hears of what any Mocha in this process does. */
export interface MochaObserver {
  fileStarted(root: Suite): void;
  fileLoaded(root: Suite, mocha: MochaInstance): void;
  aroundRun(runner: Runner, options: Options, proceed: () => Promise<unknown>): Promise<unknown>;
  aroundTeardown(runner: Runner | undefined, proceed: () => Promise<unknown>): Promise<unknown>;
}

interface MochaClass {
  readonly prototype: { runGlobalTeardown(runner: Runner, ...rest: unknown[]): Promise<unknown> };
  readonly Runner?: { prototype: { runAsync(this: Runner, given?: { options?: Options }): Promise<unknown> } };
  readonly Suite?: { prototype: { emit(this: Suite, event: string, ...args: unknown[]): boolean } };
}

const attached = processWide('attached', () => new WeakSet<MochaClass>());

function mainModules(): string[] {
  return Object.keys(ownRequire().cache).filter((path) => MAIN_MODULE.test(path));
}

/** The copies of Mocha that are loaded. Importing it could give one that runs nothing. */
export function loadedMochas(): unknown[] {
  return mainModules().map((path): unknown => ownRequire().cache[path]?.exports);
}

/** Tells `observer` what this copy of Mocha does. False if it is observed already, or is no Mocha. */
export function attachTo(candidate: unknown, observer: MochaObserver): boolean {
  const Mocha = candidate as MochaClass | undefined;
  if (!Mocha?.Runner || !Mocha.Suite || attached.has(Mocha)) return false;
  attached.add(Mocha);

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
  const { runGlobalTeardown } = Mocha.prototype;
  Mocha.prototype.runGlobalTeardown = function (runner, ...rest) {
    return observer.aroundTeardown(runner, () => runGlobalTeardown.call(this, runner, ...rest));
  };
  return true;
}

/** Whether this process is Mocha's own command, which runs whatever it loads. Other programs may only list tests. */
export function isMochaCommand(): boolean {
  try {
    const script = process.getBuiltinModule('node:fs').realpathSync(process.argv[1] ?? '');
    return mainModules().some((path) => /^(?:bin|lib)[\\/]/.test(relative(dirname(dirname(path)), script)));
  } catch {
    return false;
  }
}

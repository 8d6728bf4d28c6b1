// Makes and keeps the `RunContext` of each root suite, which is what add-ons know of a run.

import { getOrCreate } from '../../support/collections.js';
import { installedAddOns, type Role, type RunContext, type RunHooks } from '../add-on.js';
import { isInWorker } from '../internals/attach.js';
import type { MochaOptions, Suite } from '../mocha-types.js';
import { takeBriefing } from '../workers/briefing.js';
import { Omissions } from './omissions.js';
import { readOptions } from './options.js';
import type { Progress } from './progress.js';
import { noteStartFolder } from './start.js';

class Context implements RunContext {
  readonly root: Suite;
  readonly mochaOptions: MochaOptions;
  readonly options: RunContext['options'];
  readonly omissions: Omissions;
  readonly models: RunContext['models'] = new Map();
  readonly hooks: RunHooks[] = [];
  loadingFile: string | undefined;
  progress: Progress | undefined;

  constructor(root: Suite, mochaOptions: MochaOptions) {
    this.root = root;
    this.mochaOptions = mochaOptions;
    this.options = readOptions(mochaOptions);
    this.omissions = new Omissions(this);
  }

  get role(): Role {
    if (isInWorker(this.mochaOptions)) return 'worker';
    const isParallel = this.progress?.runner.isParallelMode() ?? asksForWorkers(this.mochaOptions);
    return isParallel ? 'main' : 'serial';
  }

  get files(): string[] {
    return (this.mochaOptions['files'] ?? []) as string[];
  }
}

const contexts = new WeakMap<Suite, RunContext>();

export function existingContextOf(root: Suite): RunContext | undefined {
  return contexts.get(root);
}

/** The first call for a root suite reads the options, which throws for a bad one, and attaches the add-ons. */
export function contextOf(root: Suite, mochaOptions: MochaOptions = {}, loadingFile?: string): RunContext {
  noteStartFolder(mochaOptions);
  return getOrCreate(contexts, root, () => {
    const run = new Context(root, mochaOptions);
    run.loadingFile = loadingFile;
    if (run.role === 'worker') takeBriefing(mochaOptions);
    for (const addOn of installedAddOns()) {
      const hooks = addOn.attach?.(run);
      if (hooks) run.hooks.push(hooks);
    }
    return run;
  });
}

/** Whether the options ask for a parallel run. With `--jobs=1`, Mocha runs serially in spite of `--parallel`. */
export function asksForWorkers(mochaOptions: MochaOptions): boolean {
  if (!mochaOptions['parallel']) return false;
  const jobs = mochaOptions['jobs'];
  const hasDefaultJobs = jobs === undefined || jobs === null;
  return hasDefaultJobs || Number(jobs) > 1;
}

// Says who started the running code. The core traces iterations, plain tests, fixtures, resources and listeners. This
// file adds Mocha's hooks, the loading of files, and the global fixtures.

import { AsyncLocalStorage } from 'node:async_hooks';
import { callingIteration, callingOutsideWork, callingTest, type RunningIteration } from '../../context/current.js';
import type { Runnable, Runner } from '../../mocha/mocha-types.js';
import { isOwnHook } from '../../mocha/tests/hooks.js';
import { shortPath } from '../../support/site.js';

export interface Opener {
  /** The attempt at a test, the run of a hook, or the like. All the blocks of an iteration have the same owner. */
  readonly owner: object;
  /** True if an iteration started the code, and has ended since. Then the block is not known. */
  readonly isLate?: boolean;
  /** Completes "opened by …". It is slow, so it is called only for what is printed. */
  describe(): string;
}

/** A stretch of Mocha's run, such as one hook. The code that starts in it stays traced to it. */
interface Stage {
  readonly test?: Runnable;
  describe(): string;
}

/** Matches what Mocha adds to a hook's title as it runs, such as ` for "adds an item"` or ` in "{root}"`. */
const HOOK_TITLE_SUFFIX = / (?:for|in) ".*"$/s;

const BEFORE_TESTS: Stage = { describe: () => 'a global setup or a reporter' };
const OUTSIDE_TESTS: Stage = { describe: () => 'a global teardown or a reporter' };

export class Openers {
  readonly #stages = new AsyncLocalStorage<Stage>();
  readonly #onNewStage: () => void;
  #isStopped = false;

  constructor(onNewStage: () => void) {
    this.#onNewStage = onNewStage;
  }

  enterFile(file: string): void {
    this.#enter({ describe: () => `the loading of ${shortPath(file)}` });
  }

  enterGlobalSetup(): void {
    this.#enter(BEFORE_TESTS);
  }

  /** Mocha emits each event just before the work that it names, so that work inherits the stage which is entered here. */
  follow(runner: Runner): void {
    let stageAroundHooks = OUTSIDE_TESTS;
    this.#enter(OUTSIDE_TESTS);
    runner.on('test', (test) => {
      stageAroundHooks = { test, describe: () => describeTest(test.fullTitle()) };
      this.#enter(stageAroundHooks);
    });
    runner.on('hook', (hook) => this.#enter(isOwnHook(hook) ? stageAroundHooks : stageOfHook(hook)));
    runner.prependListener('hook end', () => this.#enter(stageAroundHooks));
    runner.prependListener('test end', () => {
      stageAroundHooks = OUTSIDE_TESTS;
      this.#enter(OUTSIDE_TESTS);
    });
  }

  /** Returns `undefined` for code that was started before tracing began. */
  current(): Opener | undefined {
    const stage = this.#stages.getStore();
    if (!stage) return undefined;
    const work = callingOutsideWork();
    if (work) return { owner: work, describe: () => work.describe() };
    const plainTest = callingTest();
    if (plainTest) return { owner: plainTest, describe: () => describeTest(plainTest.plainTitle()) };
    // `callingIteration` would take the code that a hook or a file has left running for that of the active iteration.
    const run = stage.test && callingIteration();
    if (stage.test && run) return openerIn(run, stage.test);
    return { owner: stage, describe: () => stage.describe() };
  }

  stop(): void {
    this.#stages.disable();
    this.#isStopped = true;
  }

  #enter(stage: Stage): void {
    if (this.#isStopped) return;
    this.#stages.enterWith(stage);
    this.#onNewStage();
  }
}

function describeTest(title: string): string {
  return `the test "${title.trim()}"`;
}

function stageOfHook(hook: Runnable): Stage {
  const title = hook.title.replace(HOOK_TITLE_SUFFIX, '');
  const suite = hook.parent?.fullTitle().trim();
  return { describe: () => (suite ? `the ${title} in "${suite}"` : `the root ${title}`) };
}

function openerIn(run: RunningIteration, test: Runnable): Opener {
  // One test may run many rows, so the iteration's name takes the place of the test's own title.
  const nameTest = (): string => describeTest(`${test.parent?.fullTitle() ?? ''} ${run.iteration.name}`);
  if (run.ended) return { owner: run, isLate: true, describe: () => `code that ${nameTest()} left running` };
  const nameBlock = run.place();
  return { owner: run, describe: () => `${nameTest()}, in ${nameBlock()}` };
}

import { perRun } from '../../context/run.js';
import { strictness } from '../../context/settings.js';
import { type FeatureModel, isFeature } from '../../model/feature-model.js';
import { inherited, nearest } from '../../model/modifiers.js';
import type { SpecModel } from '../../model/spec-model.js';
import type { Failure } from '../../runner/failures/failure.js';
import { addLateFailure, takeLateFailures } from '../../runner/failures/late-failures.js';
import { lifetimeOf, type LifetimeOwner } from '../../runner/lifetimes/lifetime.js';
import { type Listeners, listenersOf } from '../../runner/listeners/subscriptions.js';
import { getOrCreate } from '../../support/collections.js';
import { warn } from '../../support/stderr.js';
import type { RunContext, RunHooks } from '../add-on.js';
import { reportLeftoversAtExit } from '../ending/exit-code.js';
import { catchStraysOf } from '../ending/strays.js';
import { type MakeTest, testMaker } from '../internals/lean-tests.js';
import type { Suite, Test, TestConstructor } from '../mocha-types.js';
import { briefing } from '../workers/briefing.js';
import { addClosingHook, addFirstHook, closingOnDemand } from './hooks.js';
import type { TestWrapper } from './test-wrapper.js';

/** The title of the hook that carries the failures which belong to no test. */
export const OUTSIDE_ANY_TEST = 'failures outside any test';

/** Calls the listeners for a skipped iteration, and returns their failures. */
type AnnounceSkip = () => Promise<readonly Failure[]>;

/** A root suite has a session only if it has features. */
export const sessions = new WeakMap<Suite, Session>();

/**
 * What the features of one root suite share: Mocha's classes, the root's hooks, and the lifetimes of the run and its
 * specs.
 */
export class Session {
  readonly run: RunContext;
  readonly Test: TestConstructor;
  readonly makeTest: MakeTest;
  readonly testWrapper: TestWrapper | undefined;
  /** The tests that are pending from the start. */
  readonly pendingTests = new WeakMap<Test, AnnounceSkip>();
  /** Mocha reports a pending test without waiting, so listeners hear of it at the next chance. */
  readonly #unannouncedSkips: AnnounceSkip[] = [];
  readonly #runOwner: LifetimeOwner;
  readonly #specOwners = new Map<SpecModel, LifetimeOwner>();

  constructor(run: RunContext, Test: TestConstructor, testWrapper: TestWrapper | undefined) {
    const { root } = run;
    sessions.set(root, this);
    this.run = run;
    this.Test = Test;
    this.makeTest = testMaker(Test);
    this.testWrapper = testWrapper;
    this.#runOwner = createRunOwner(run);
    // This throws for a bad value, which should stop the run now, and not at the first doubt.
    strictness();

    addFirstHook(root, 'beforeAll', 'blockspec', () => this.#open());
    addFirstHook(root, 'afterAll', 'blockspec', () => this.#close());
    addClosingHook(root, OUTSIDE_ANY_TEST, async () => takeLateFailures());
    reportLeftoversAtExit();
  }

  get hasUnannouncedSkips(): boolean {
    return this.#unannouncedSkips.length > 0;
  }

  async announceSkips(): Promise<void> {
    for (const announceSkip of this.#unannouncedSkips.splice(0)) {
      const failures = await announceSkip();
      failures.forEach(addLateFailure);
    }
  }

  async emitRunFinished(): Promise<void> {
    const failures = await lifetimeOf(this.#runOwner).finish();
    failures.forEach(addLateFailure);
  }

  /**
   * Describes a spec or a feature for its `Lifetime`. `close` is called after the suite's last test, if the lifetime
   * asks for that.
   */
  createOwner(
    model: SpecModel | FeatureModel,
    suite: Suite,
    listeners: () => Listeners,
    close: () => Promise<Failure[]>,
  ): LifetimeOwner {
    const { hooks } = this.run;
    const spec = isFeature(model) ? undefined : model;
    const kind = spec ? 'spec' : 'feature';
    const closeAndNotify = async (): Promise<Failure[]> => {
      const failures = await close();
      for (const addOn of hooks) addOn.suiteClosed?.(model, failures);
      return failures;
    };
    return {
      kind,
      info: model.info,
      site: model.site,
      modifiers: model.modifiers,
      spec,
      outer: this.#ownerOf(model.outer, suite.parent),
      listeners,
      timeout: () => nearest(spec, 'timeout') ?? suite.timeout(),
      beforeOpening: spec ? () => waitForAddOns(hooks, spec) : undefined,
      arrangeClose: closingOnDemand(suite, `end of the ${kind}`, closeAndNotify),
    };
  }

  /** With no spec, the owner is the run. */
  #ownerOf(spec: SpecModel | undefined, suite: Suite | undefined): LifetimeOwner {
    if (!spec || !suite) return this.#runOwner;
    return getOrCreate(this.#specOwners, spec, () => {
      const listeners = listenersOf(inherited(spec, 'subscribers'));
      const owner: LifetimeOwner = this.createOwner(spec, suite, listeners, () => lifetimeOf(owner).close());
      return owner;
    });
  }

  async #open(): Promise<void> {
    const runner = this.run.progress?.runner;
    // Listeners hear of a skipped test only if Mocha reports it as pending. So a test that `--grep` leaves out is not announced.
    runner?.on('pending', (test) => {
      const announceSkip = this.pendingTests.get(test);
      if (announceSkip) this.#unannouncedSkips.push(announceSkip);
    });
    catchStraysOf(runner, this.run.mochaOptions);
    await lifetimeOf(this.#runOwner).enter();
  }

  async #close(): Promise<void> {
    await this.announceSkips();
    const failures = await lifetimeOf(this.#runOwner).release();
    failures.forEach(addLateFailure);
    if (!endsWithReport(this.run)) await this.emitRunFinished();
  }
}

/** Whether a listener is to get `reportReady` in this process. `runFinished` must then wait until after that. */
export function endsWithReport(run: RunContext): boolean {
  if (run.role === 'worker' || run.progress === undefined) return false;
  const globalListeners = listenersOf([]);
  return globalListeners().reportReady.length > 0;
}

async function waitForAddOns(hooks: readonly RunHooks[], spec: SpecModel): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const addOn of hooks) {
    const waiting = addOn.specOpening?.(spec);
    if (waiting) failures.push(...(await waiting));
  }
  return failures;
}

function createRunOwner(run: RunContext): LifetimeOwner {
  const listeners = listenersOf([]);
  const owner: LifetimeOwner = {
    kind: 'run',
    info: { parallel: false },
    listeners,
    timeout: () => run.root.timeout(),
    poolFor: (resource) => run.hooks.map((hooks) => hooks.poolFor?.(resource)).find(Boolean),
  };
  if (run.role !== 'worker') return owner;
  // A worker sees one file at a time, so the run's events belong to the main process.
  const { runStarted, runFinished } = listeners();
  if (runStarted.length > 0 || runFinished.length > 0) warnOfUnheardEvents();
  return { ...owner, listeners: () => ({ ...listeners(), runStarted: [], runFinished: [] }) };
}

const warning = perRun(() => ({ isPrinted: false }));

function warnOfUnheardEvents(): void {
  if (briefing().link || warning().isPrinted) return;
  warning().isPrinted = true;
  warn(
    'Under --parallel, runStarted and runFinished fire only with --require blockspec/plugin, for listeners in a --require module.',
  );
}

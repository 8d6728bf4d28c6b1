import { lockFor } from '../../addons/locks/locks.js';
import { probing } from '../../addons/probe/tally.js';
import { aroundReport } from '../../addons/report/mocha/report-ready.js';
import { arrangementOf } from '../../addons/select/arrange-run.js';
import type { Arrangement } from '../../addons/select/arrangement.js';
import { Selection } from '../../addons/select/selection.js';
import { acquireFromMain } from '../../addons/worker-resources/run-scope.js';
import { workerPool } from '../../addons/worker-resources/worker-scope.js';
import { perRun } from '../../context/run.js';
import { strictness } from '../../context/settings.js';
import type { FeatureModel } from '../../model/feature-model.js';
import { inherited, nearest } from '../../model/modifiers.js';
import type { SpecModel } from '../../model/spec-model.js';
import type { Failure } from '../../runner/failures/failure.js';
import { addLateFailure, takeLateFailures } from '../../runner/failures/late-failures.js';
import { lifetimeOf, type LifetimeOwner } from '../../runner/lifetimes/lifetime.js';
import { type Listeners, listenersOf } from '../../runner/listeners/subscriptions.js';
import { getOrCreate } from '../../support/collections.js';
import { noop } from '../../support/functions.js';
import { warn } from '../../support/stderr.js';
import { isInWorker } from '../internals/attach.js';
import { type MakeTest, testMaker } from '../internals/lean-tests.js';
import type { Suite, Test, TestConstructor } from '../mocha-types.js';
import { reportLeftoversAtExit } from '../run/exit-code.js';
import type { Progress } from '../run/progress.js';
import { type RootState, stateOf } from '../run/roots.js';
import { catchExceptions, catchRejections } from '../run/strays.js';
import { briefing } from '../workers/briefing.js';
import { addClosingHook, addFirstHook, closingOnDemand } from './hooks.js';

export const OUTSIDE_ANY_TEST = 'failures outside any test';

type Announce = () => Promise<readonly Failure[]>;

export const sessions = new WeakMap<Suite, Session>();

/** The features of one root suite, which is the whole run, or under --parallel one file. Mocha may run it again. */
export class Session {
  readonly Test: TestConstructor;
  readonly makeTest: MakeTest;
  readonly isWorker: boolean;
  readonly selection: Selection;
  readonly arrangement: Arrangement | undefined;
  readonly probing: ReturnType<typeof probing>;
  /** How to tell listeners of each test that is pending from the start. */
  readonly pendingTests = new WeakMap<Test, Announce>();
  /** Skipped tests that Mocha has reported, and listeners have not yet heard of. */
  readonly dueSkips: Announce[] = [];
  /** The suites of the features and specs that have been compiled. */
  readonly suites = new WeakSet<Suite>();
  readonly state: RootState;
  readonly #owner: LifetimeOwner;
  readonly #specOwners = new Map<SpecModel, LifetimeOwner>();

  constructor(root: Suite, Test: TestConstructor) {
    const { options } = (this.state = stateOf(root));
    sessions.set(root, this);

    this.Test = Test;
    this.makeTest = testMaker(Test);
    this.isWorker = isInWorker(options);
    this.selection = new Selection(options);
    this.arrangement = arrangementOf(root);
    this.probing = probing(options);
    // A bad value stops the run now, not at the first doubt.
    strictness();
    const listeners = listenersOf([]);
    const run = { kind: 'run', info: { parallel: false }, listeners, timeout: () => root.timeout() } as const;
    // A worker sees one file at a time, so the run's events and resources belong to the main process.
    this.#owner = this.isWorker
      ? {
          ...run,
          listeners: () => ({ ...listeners(), runStarted: [], runFinished: [] }),
          remote: acquireFromMain,
          workerPool: workerPool(),
        }
      : run;
    if (this.isWorker && listeners().runStarted.length + listeners().runFinished.length > 0) warnOfUnheardEvents();

    addFirstHook(root, 'beforeAll', 'blockspec', async () => {
      // Mocha reports no test that it filters out.
      this.progress?.runner.on('pending', (test) => this.dueSkips.push(...[this.pendingTests.get(test) ?? []].flat()));
      catchRejections();
      const release = options?.['allowUncaught'] ? noop : catchExceptions();
      this.progress?.runner.prependListener('end', release);
      await lifetimeOf(this.#owner).enter();
    });
    addFirstHook(root, 'afterAll', 'blockspec', async () => {
      await this.announceSkips();
      const [lifetime, report] = [lifetimeOf(this.#owner), aroundReport()];
      if (report.isDue) report.after = () => lifetime.finish();
      (await (report.isDue ? lifetime.release() : lifetime.close())).forEach(addLateFailure);
    });
    addClosingHook(root, OUTSIDE_ANY_TEST, async () => takeLateFailures());
    reportLeftoversAtExit();
  }

  /** The run that is under way. */
  get progress(): Progress | undefined {
    return this.state.progress;
  }

  /** What has a lifetime for `spec`, whose suite is `suite`; with no spec, the run. */
  ownerOf(spec: SpecModel | undefined, suite: Suite | undefined): LifetimeOwner {
    if (!spec || !suite) return this.#owner;
    const close = (): Promise<Failure[]> => lifetimeOf(this.ownerOf(spec, suite)).close();
    return getOrCreate(this.#specOwners, spec, () =>
      this.newOwner(spec, suite, listenersOf(inherited(spec, 'subscribers')), close),
    );
  }

  newOwner(
    model: SpecModel | FeatureModel,
    suite: Suite,
    listeners: () => Listeners,
    close: () => Promise<Failure[]>,
  ): LifetimeOwner {
    const { info, site, modifiers } = model;
    const spec = 'blocks' in model ? undefined : model;
    const kind = spec ? 'spec' : 'feature';
    const outer = this.ownerOf(model.outer, suite.parent);
    const timeout = (): number => nearest(spec, 'timeout') ?? suite.timeout();
    const [steps, arrangeClose] = [spec?.modifiers.stepwise && [], closingOnDemand(suite, `end of the ${kind}`, close)];
    const owner: LifetimeOwner = {
      kind,
      info,
      site,
      modifiers,
      spec,
      outer,
      steps,
      listeners,
      timeout,
      arrangeClose,
      lock: this.isWorker ? lockFor(model) : undefined,
    };
    outer.steps?.push(owner);
    return owner;
  }

  /** Mocha reports a pending test without waiting, so listeners hear of it at the next chance. */
  async announceSkips(): Promise<void> {
    for (const announce of this.dueSkips.splice(0)) (await announce()).forEach(addLateFailure);
  }
}

const warnings = perRun(() => ({ isGiven: false }));

function warnOfUnheardEvents(): void {
  if (briefing().link || warnings().isGiven) return;
  warnings().isGiven = true;
  warn(
    'Under --parallel, runStarted and runFinished fire only with --require blockspec/plugin, for listeners in a --require module.',
  );
}

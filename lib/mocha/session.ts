import { isStrict } from '../context/settings.js';
import { inherited, nearest } from '../model/modifiers.js';
import type { SpecModel } from '../model/spec-model.js';
import type { Failure } from '../run/failures/failure.js';
import { describeFailure, testFailureOf } from '../run/failures/failure-message.js';
import { addLateFailure, takeLateFailures } from '../run/failures/late-failures.js';
import { Lifetime } from '../run/lifetimes/lifetime.js';
import { listenersOf } from '../run/listeners/subscriptions.js';
import { ignore } from '../support/kinds.js';
import { processWide } from '../support/process-wide.js';
import { warn } from '../support/stderr.js';
import { arrangementOf } from './arranging/arrange-run.js';
import type { Arrangement } from './arranging/arrangement.js';
import { failAtExit } from './guards/exit-code.js';
import type { Progress } from './guards/progress.js';
import { catchExceptions, catchRejections } from './guards/strays.js';
import { addClosingHook, addFirstHook } from './hooks.js';
import { isInWorker } from './internals/attach.js';
import { type MakeTest, testMaker } from './internals/lean-tests.js';
import type { Suite, Test, TestConstructor } from './mocha-types.js';
import { stateOf } from './roots.js';
import { Selection } from './selecting/selection.js';
import type { TestWrapper } from './test-wrapper.js';
import { acquireFromHost } from './workers/client.js';
import { HOST_VARIABLE } from './workers/protocol.js';

export const OUTSIDE_ANY_TEST = 'failures outside any test';

type Announce = () => Promise<readonly Failure[]>;

const sessions = processWide('sessions', () => new WeakMap<Suite, Session>());

export function sessionOf(root: Suite): Session | undefined {
  return sessions.get(root);
}

/** The features of one root suite, which is the whole run, or under --parallel one file. Mocha may run it again. */
export class Session {
  readonly Test: TestConstructor;
  readonly makeTest: MakeTest;
  readonly isWorker: boolean;
  readonly selection: Selection;
  readonly arrangement: Arrangement | undefined;
  /** How to tell listeners of each test that is pending from the start. */
  readonly pendingTests = new WeakMap<Test, Announce>();
  /** Skipped tests that Mocha has reported, and listeners have not yet heard of. */
  readonly dueSkips: Announce[] = [];
  /** The suites of the features and specs that have been compiled. */
  readonly suites = new WeakSet<Suite>();
  /** What must forget the run before, as each one starts. */
  readonly restarts: (() => void)[] = [];
  readonly #root: Suite;
  readonly #lifetime: Lifetime;
  readonly #specLifetimes = new Map<SpecModel, Lifetime>();

  constructor(root: Suite, Test: TestConstructor) {
    const { options } = stateOf(root);
    sessions.set(root, this);
    this.#root = root;
    this.Test = Test;
    this.makeTest = testMaker(Test);
    this.isWorker = isInWorker(options);
    this.selection = new Selection(options);
    this.arrangement = arrangementOf(root);
    // A bad value stops the run now, not at the first doubt.
    isStrict();
    const listeners = listenersOf([]);
    const run = { kind: 'run', info: { parallel: false }, listeners, timeout: () => root.timeout() } as const;
    // A worker sees one file at a time, so the run's events and resources belong to the main process.
    this.#lifetime = new Lifetime(
      this.isWorker
        ? { ...run, listeners: () => ({ ...listeners(), runStarted: [], runFinished: [] }), remote: acquireFromHost }
        : run,
    );
    if (this.isWorker && listeners().runStarted.length + listeners().runFinished.length > 0) warnOfUnheardEvents();

    addFirstHook(root, 'beforeAll', 'blockspec', async () => {
      for (const lifetime of [this.#lifetime, ...this.#specLifetimes.values()]) lifetime.restart();
      for (const restart of this.restarts) restart();
      // Mocha reports no test that it filters out.
      this.progress?.runner.on('pending', (test) => this.dueSkips.push(...[this.pendingTests.get(test) ?? []].flat()));
      catchRejections();
      const release = options?.['allowUncaught'] ? ignore : catchExceptions();
      this.progress?.runner.prependListener('end', release);
      await this.#lifetime.enter();
    });
    addFirstHook(root, 'afterAll', 'blockspec', async () => {
      await this.announceSkips();
      (await this.#lifetime.close()).forEach(addLateFailure);
    });
    addClosingHook(root, OUTSIDE_ANY_TEST, async () => takeLateFailures());
    reportLeftoversAtExit();
  }

  /** The run that is under way. */
  get progress(): Progress | undefined {
    return stateOf(this.#root).progress;
  }

  get hasEarlierFailures(): boolean {
    return stateOf(this.#root).hasEarlierFailures === true;
  }

  get testWrapper(): TestWrapper | undefined {
    return stateOf(this.#root).testWrapper;
  }

  /** The lifetime of `spec`, whose suite is `suite`; with no spec, that of the run. */
  lifetimeOf(spec: SpecModel | undefined, suite: Suite | undefined): Lifetime {
    if (!spec || !suite) return this.#lifetime;
    const known = this.#specLifetimes.get(spec);
    if (known) return known;
    const { info, site, modifiers } = spec;
    const lifetime: Lifetime = new Lifetime(
      {
        kind: 'spec',
        info,
        site,
        modifiers,
        spec,
        listeners: listenersOf(inherited(spec, 'subscribers')),
        timeout: () => nearest(spec, 'timeout') ?? suite.timeout(),
        arrangeClose: () => addClosingHook(suite, 'end of the spec', () => lifetime.close()),
      },
      this.lifetimeOf(spec.outer, suite.parent),
    );
    this.#specLifetimes.set(spec, lifetime);
    return lifetime;
  }

  /** Mocha reports a pending test without waiting, so listeners hear of it at the next chance. */
  async announceSkips(): Promise<void> {
    for (const announce of this.dueSkips.splice(0)) (await announce()).forEach(addLateFailure);
  }
}

function warnOfUnheardEvents(): void {
  if (process.env[HOST_VARIABLE]) return;
  const advice =
    'Under --parallel, runStarted and runFinished fire only with --require blockspec/plugin, for listeners in a --require module.';
  processWide('unheardEvents', () => warn(advice));
}

/** For late failures that come after the last hook. */
export function reportLeftoversAtExit(): void {
  processWide('leftovers', () =>
    failAtExit(() => {
      const failure = testFailureOf(takeLateFailures());
      return failure && describeFailure(failure);
    }),
  );
}

import { grantLocks } from '../../addons/locks/locks.js';
import { workerTallies } from '../../addons/probe/tally.js';
import { aroundReport, LISTENER_TIMEOUT } from '../../addons/report/mocha/report-ready.js';
import { arrangementOf } from '../../addons/select/arrange-run.js';
import { Selection } from '../../addons/select/selection.js';
import { valueForWorker } from '../../addons/worker-resources/run-scope.js';
import { admitWorker } from '../../addons/worker-resources/worker-scope.js';
import { isRecordingWanted } from '../../conditions/recording/load-hooks.js';
import { activity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import { Lifetime } from '../../runner/lifetimes/lifetime.js';
import { listenersOf } from '../../runner/listeners/subscriptions.js';
import { rootOf } from '../internals/insertion-point.js';
import type { Context, Suite } from '../mocha-types.js';
import { sessions } from '../tests/session.js';
import { openLink } from '../workers/link.js';
import { reportLeftoversAtExit } from './exit-code.js';
import { stateOf } from './roots.js';
import { catchRejections } from './strays.js';

interface Runner {
  isParallelMode?(): boolean;
  readonly suite?: Suite;
  readonly stats?: { readonly tests: number; readonly failures: number };
}

let endParallelRun: (() => Promise<void>) | undefined;

/** Mocha calls this once, in the main process. */
export async function mochaGlobalSetup(this: unknown): Promise<void> {
  // A bad option stops the run before it starts.
  new Selection();
  isRecordingWanted();
  reportLeftoversAtExit();
  // Under --watch there is no runner yet.
  if (!((this as Runner).isParallelMode?.() ?? process.argv.some((arg) => arg === '--parallel' || arg === '-p')))
    return;

  const lifetime = new Lifetime({
    kind: 'run',
    info: { parallel: true },
    listeners: listenersOf([]),
    timeout: () => LISTENER_TIMEOUT,
  });
  catchRejections();
  const closeLink = await openLink({
    resource: (key) => valueForWorker(key, lifetime.acquire),
    probed: (tally) => void workerTallies().push(tally),
    lock: grantLocks,
    join: (_none, line) => admitWorker(line),
    failure: (message) =>
      addLateFailure(failureOf(new Error(message), activity('worker', 'a worker, after its last file'))),
  });
  aroundReport().before = () => lifetime.release();
  endParallelRun = async () => {
    closeLink();
    (await lifetime.close()).forEach(addLateFailure);
  };
  await lifetime.enter();
}

/** Mocha calls this once, in the main process, also after a worker has crashed. */
export async function mochaGlobalTeardown(this: unknown): Promise<void> {
  await endParallelRun?.();
  const { stats, suite } = this as Runner;
  if (!suite || stats?.tests !== 0 || stats.failures > 0) return;
  const selection = new Selection(stateOf(suite).options);
  const error = selection.isSharded ? undefined : (arrangementOf(suite)?.emptyRunError() ?? selection.emptyRunError());
  if (error) addLateFailure(failureOf(error, activity('tags', 'the selection of tests')));
}

/** Applies tags and the shard to files that declare no feature. */
export const mochaHooks = {
  beforeAll(this: unknown): void {
    const { parent } = (this as Context).test;
    const root = parent && rootOf(parent);
    if (root && !sessions.get(root)) new Selection(stateOf(root).options).prune(root);
  },
};

import { onBehalfOf } from '../../context/current.js';
import { missingMemberError } from '../../context/patches.js';
import { isLoading, isRunning, perRun } from '../../context/run.js';
import { beforeWorkersEnd } from '../../mocha/internals/worker-pool.js';
import { askAndHold, askMain, type Connection, requireLink } from '../../mocha/workers/link.js';
import { describeFailure, testFailureOf } from '../../runner/failures/failure-message.js';
import { INTERRUPTED, stopEverything } from '../../runner/lifetimes/interruption.js';
import { ResourcePool } from '../../runner/lifetimes/resources.js';

// Mocha ends a worker with no warning. So the main process first tells each one that has resources to stop them.

/** `'now'` is for Ctrl-C. After `'soon'`, a worker that is in a file finishes that first. */
type Ending = 'soon' | 'now';

interface Joined {
  readonly worker: number;
  readonly isEnding: boolean;
}

// In a worker.

const own = perRun(() => {
  let joined: Promise<number> | undefined;
  const pool = new ResourcePool(() => (joined ??= join()));
  return { pool, isEnding: false, stopping: Promise.resolve() };
});

export function workerPool(): ResourcePool {
  return own().pool;
}

async function join(): Promise<number> {
  requireLink("a resource of the scope 'worker'");
  const [{ worker, isEnding }, line] = (await onBehalfOf(undefined, () => askAndHold('join', null))) as [
    Joined,
    Connection,
  ];
  own().isEnding = isEnding;
  void onBehalfOf(undefined, () => obey(line));
  return worker;
}

async function obey(line: Connection): Promise<void> {
  for (let ending; (ending = await line.receive());) {
    own().isEnding = true;
    if (ending === 'now') await stopEverything();
    else if (!isLoading() && !isRunning()) await stopIfEnding();
    line.send('done');
  }
}

/** After each file too, since under --bail the end may come while one runs. */
export function stopIfEnding(): Promise<void> {
  const state = own();
  const stop = async (): Promise<void> => {
    const failure = testFailureOf(await state.pool.stop());
    if (failure) await askMain('failure', describeFailure(failure));
  };
  return state.isEnding ? (state.stopping = state.stopping.then(stop)) : state.stopping;
}

// In the main process.

const workers = perRun(() => ({
  lines: new Map<number, Connection>(),
  ending: undefined as Ending | undefined,
  told: Promise.resolve() as Promise<unknown>,
}));
let canTell = false;

export function admitWorker(line: Connection): Joined {
  const { lines, ending } = workers();
  if (!canTell) throw missingMemberError('BufferedWorkerPool#terminate', "stop each worker's resources");
  if (ending === 'now') throw new Error(INTERRUPTED);
  let worker = 0;
  while (lines.has(worker)) worker++;
  lines.set(worker, line);
  void line.closed.then(() => lines.delete(worker));
  return { worker, isEnding: ending !== undefined };
}

export function stopResourcesWithWorkers(): void {
  canTell ||= beforeWorkersEnd(async (isForced) => {
    const state = workers();
    state.ending = isForced ? 'now' : (state.ending ?? 'soon');
    const tell = (line: Connection): Promise<unknown> => (line.send(state.ending), line.receive());
    state.told = Promise.all([state.told, ...[...state.lines.values()].map(tell)]);
    // The run's own resources may be what those of the workers stand on.
    await (isForced ? stopEverything(state.told) : state.told);
  });
}

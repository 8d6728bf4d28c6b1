// The main process's part in the end of a parallel run. It holds back the files that have not started, has each worker stop its
// resources before Mocha ends that worker, and notices a worker that has died.

import { interruptionError, type Signal } from '../../context/interruption.js';
import { timeoutError } from '../../runner/failures/failure.js';
import { settlesWithin } from '../../support/clock.js';
import type { PoolObserver } from '../internals/worker-pool.js';
import { failInWorker, JoinedWorker } from './joined-worker.js';
import type { Connection } from './link.js';
import type { Joined, Joining } from './messages.js';

/** What Mocha's pool returns for a file that has no test. */
const NO_RESULTS = { failureCount: 0, events: [] };
/** After an interruption, a worker that has stopped has this long to hand in its results, in milliseconds. */
const RESULTS_LIMIT = 2000;
/** Mocha's pool waits for ever for a worker that has died while it was idle. It gives a live one a second to exit. */
const EXIT_LIMIT = 10_000;
const EXIT_LIMIT_AFTER_DEATH = 1500;

const DIED =
  'A worker ended before it had stopped its resources, so they may still be running. ' +
  'Look for a call of process.exit(), or for something that kills the process, such as a lack of memory.';

/** Leads the workers of one parallel run. */
export class WorkerSupervisor implements PoolObserver {
  readonly #workers: JoinedWorker[] = [];
  readonly #afterWorkers: () => Promise<void>;
  /** Each file that waits for a free worker has a function here, which lets it go on. */
  readonly #waitingFiles: (() => void)[] = [];
  readonly #runningFiles = new Set<Promise<unknown>>();
  /** Makes each running file count as ended, with no results. */
  readonly #abandoners = new Set<() => void>();
  #busyWorkers = 0;
  /** The files for which Mocha has got an error. It reports those itself, also if their worker has died. */
  #failedFiles = 0;
  #startsFiles = true;
  #signal: Signal | undefined;
  #ending: Promise<void> | undefined;

  /** `afterWorkers` is called once all workers have ended, before Mocha's last event. */
  constructor(afterWorkers: () => Promise<void>) {
    this.#afterWorkers = afterWorkers;
  }

  admit(joining: Joining, connection: Connection): Joined {
    const taken = new Set(this.#workers.filter(({ isLive }) => isLive).map(({ number }) => number));
    let workerNumber = 0;
    while (taken.has(workerNumber)) workerNumber++;
    // The worker must get its reply before any message, so a worker that comes too late is refused.
    if (this.#signal) throw interruptionError();
    this.#workers.push(new JoinedWorker(workerNumber, joining, connection));
    return { workerNumber };
  }

  /** Mocha's pool has a queue of its own, from which a file could not be taken back. So the files wait here. */
  async runFile(maxWorkers: number, proceed: () => Promise<unknown>): Promise<unknown> {
    if (this.#startsFiles && this.#busyWorkers >= maxWorkers)
      await new Promise<void>((go) => this.#waitingFiles.push(go));
    else this.#busyWorkers++;
    if (!this.#startsFiles) return NO_RESULTS;

    const running = this.#runUnlessAbandoned(proceed);
    this.#runningFiles.add(running);
    try {
      return await running;
    } finally {
      this.#runningFiles.delete(running);
      // The next file takes over this one's worker.
      const next = this.#waitingFiles.shift();
      if (next) next();
      else this.#busyWorkers--;
    }
  }

  /** Mocha calls this after the last file, and after the first failure under --bail. It forces the end on Ctrl-C. */
  terminate(isForced: boolean, proceed: (isForced: boolean) => Promise<unknown>): Promise<void> {
    if (isForced) void this.interrupt('SIGINT');
    this.#ending ??= this.#end(proceed);
    return this.#ending;
  }

  async interrupt(signal: Signal): Promise<void> {
    if (this.#signal) return;
    this.#signal = signal;
    this.#stopStartingFiles();
    for (const worker of this.#workers) worker.interrupt(signal);
    await this.#stopWorkers();
    // A worker that has not joined, as none does without the plugin, cannot be asked to end its file.
    const canHaveResults = this.#workers.length > 0;
    await settlesWithin(canHaveResults ? RESULTS_LIMIT : 0, Promise.allSettled(this.#runningFiles));
    for (const abandon of this.#abandoners) abandon();
  }

  /** For a main process that exits at once, as on a second Ctrl-C. */
  killWorkers(): void {
    for (const worker of this.#workers) worker.kill();
  }

  #runUnlessAbandoned(proceed: () => Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#abandoners.add(() => resolve(NO_RESULTS));
      proceed().then(resolve, (error: unknown) => {
        this.#failedFiles++;
        // The signal of Ctrl-C also goes to the workers, and kills those that have nothing to stop.
        if (this.#signal) resolve(NO_RESULTS);
        else reject(error);
      });
    });
  }

  #stopStartingFiles(): void {
    this.#startsFiles = false;
    for (const go of this.#waitingFiles.splice(0)) go();
  }

  async #stopWorkers(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.stop()));
  }

  async #end(terminate: (isForced: boolean) => Promise<unknown>): Promise<void> {
    this.#stopStartingFiles();
    await Promise.allSettled(this.#runningFiles);
    await this.#stopWorkers();

    const deaths = this.#workers.filter(({ hasDied }) => hasDied).length;
    const isDeathReported = deaths <= this.#failedFiles || this.#signal !== undefined;
    if (!isDeathReported) failInWorker(new Error(DIED), 'a worker');

    const mayHaveDeadWorker = deaths > 0 || this.#signal !== undefined;
    const limit = mayHaveDeadWorker ? EXIT_LIMIT_AFTER_DEATH : EXIT_LIMIT;
    const hasEnded = await settlesWithin(limit, terminate(this.#signal !== undefined));
    if (!hasEnded && !mayHaveDeadWorker)
      failInWorker(timeoutError(limit, 'the wait for a worker to exit', 'It has probably died.'), 'a worker');
    await this.#afterWorkers();
  }
}

import { getOrCreate } from '../support/collections.js';

/**
 * One run of Mocha, from the loading of its first file until the next run begins. A worker's run is all the files that
 * it is given. Nothing in it is ever reset: the next run has parts of its own.
 */
class Run {
  readonly parts = new Map<() => unknown, unknown>();
  phase: 'waiting' | 'loading' | 'running' | 'ended' = 'waiting';
}

/** The last is the current one. There are several only while a test runs a Mocha of its own. */
const runs = [new Run()];

function currentRun(): Run {
  return runs[runs.length - 1] as Run;
}

/** Declares state that belongs to a run. Gives the function for the current run's, which `create` makes on first use. */
export function perRun<Part extends object>(create: () => Part): () => Part {
  return () => getOrCreate(currentRun().parts, create, create) as Part;
}

export function isLoading(): boolean {
  return currentRun().phase === 'loading';
}

export function isRunning(): boolean {
  return currentRun().phase === 'running';
}

/** Whether this process has not yet begun to load spec files. */
export function isFirstRunWaiting(): boolean {
  return currentRun().phase === 'waiting';
}

let reloads = 0;

/** How often a serial watch has begun to load the project's modules again. */
export function reloadCount(): number {
  return reloads;
}

export function noteReload(): void {
  reloads++;
}

/** Ends a run whose files could not be loaded. */
export function abandonRun(): void {
  end(currentRun(), 'ended');
}

/** A spec file begins the next run, if the last one has ended. */
export function noteLoading(): void {
  if (currentRun().phase === 'ended') runs[runs.length - 1] = new Run();
  if (currentRun().phase === 'waiting') currentRun().phase = 'loading';
}

function runToStart(): Run {
  if (currentRun().phase === 'ended') runs.pop();
  if (runs.length === 0 || currentRun().phase === 'running') runs.push(new Run());
  return currentRun();
}

function end(run: Run, phase: Run['phase']): void {
  run.phase = phase;
  if (runs.length > 1) runs.splice(runs.indexOf(run), 1);
}

/** `prepare` reads the options, and makes the reporter and the tests. */
export function preparingRun<T>(prepare: () => T): T {
  const run = runToStart();
  try {
    return prepare();
  } catch (error) {
    end(run, 'ended');
    throw error;
  }
}

/** `tests` are those of the whole run, or in a worker those of one file. */
export async function asRun<T>(isWorker: boolean, tests: () => Promise<T>): Promise<T> {
  const run = runToStart();
  run.phase = 'running';
  try {
    return await tests();
  } finally {
    end(run, isWorker ? 'waiting' : 'ended');
  }
}

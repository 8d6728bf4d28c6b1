// A process may have many runs of Mocha, as under --watch. This file knows which run is the current one, and holds its
// state.

import { getOrCreate } from '../support/collections.js';

/** A run goes through these in order. A worker's run goes back to `'waiting'` after each file. */
type RunPhase = 'waiting' | 'loading' | 'running' | 'ended';

/**
 * One run of Mocha, from the loading of its first file until the next run begins. A worker's run covers all the files
 * that it gets. Nothing in a run is ever reset: the next run has state of its own.
 */
class Run {
  /** Each piece of state. Its key is the function that created it. */
  readonly state = new Map<() => unknown, unknown>();
  phase: RunPhase = 'waiting';
}

/** A stack, whose last run is the current one. The stack has several runs only while a test runs a Mocha of its own. */
const runs = [new Run()];

function currentRun(): Run {
  return runs[runs.length - 1] as Run;
}

/**
 * Declares state that belongs to a run. Returns a function that returns the current run's state, which `create` makes
 * on first use.
 *
 * @example
 * const seen = perRun(() => new Set<string>());
 * seen().add(name);
 */
export function perRun<State extends object>(create: () => State): () => State {
  const key = create;
  return () => getOrCreate(currentRun().state, key, create) as State;
}

export function isLoading(): boolean {
  return currentRun().phase === 'loading';
}

export function isRunning(): boolean {
  return currentRun().phase === 'running';
}

/** Whether the current run has not yet begun to load spec files. */
export function isBeforeFirstRun(): boolean {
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
  leaveRun(currentRun(), 'ended');
}

/** Notes that a spec file begins to load. If the last run has ended, this begins the next. */
export function noteLoading(): void {
  if (currentRun().phase === 'ended') runs[runs.length - 1] = new Run();
  if (currentRun().phase === 'waiting') currentRun().phase = 'loading';
}

/**
 * Returns the run that Mocha is starting. Usually that is the current run. It is a new run if the current one has
 * ended, or if a test of the current one is starting a Mocha of its own.
 */
function runToStart(): Run {
  if (currentRun().phase === 'ended') runs.pop();
  if (runs.length === 0 || currentRun().phase === 'running') runs.push(new Run());
  return currentRun();
}

function leaveRun(run: Run, nextPhase: RunPhase): void {
  run.phase = nextPhase;
  // The outermost run stays on the stack even after its end, since code that it left running may still need its state.
  if (runs.length > 1) runs.splice(runs.indexOf(run), 1);
}

/**
 * Calls `prepare`, which reads the options, and makes the reporter and the tests. If `prepare` throws, the run has
 * ended.
 */
export function prepareRun<T>(prepare: () => T): T {
  const run = runToStart();
  try {
    return prepare();
  } catch (error) {
    leaveRun(run, 'ended');
    throw error;
  }
}

/**
 * Keeps the run in the phase `'running'` during `runAllTests`. In a worker, `runAllTests` runs the tests of only one
 * file.
 */
export async function asRun<T>({ isWorker }: { isWorker: boolean }, runAllTests: () => Promise<T>): Promise<T> {
  const run = runToStart();
  run.phase = 'running';
  try {
    return await runAllTests();
  } finally {
    leaveRun(run, isWorker ? 'waiting' : 'ended');
  }
}

/** Whether a test is running a Mocha of its own. */
export function isNestedRun(): boolean {
  return runs.length > 1;
}

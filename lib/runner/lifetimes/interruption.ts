import { activeIteration } from '../../context/current.js';
import { listenTo } from '../../context/patches.js';
import { namedError } from '../../model/errors.js';
import { now, sleep } from '../../support/clock.js';
import { warn } from '../../support/stderr.js';
import { describeFailure, testFailureOf } from '../failures/failure-message.js';
import type { Failure } from '../failures/failure.js';

// Ctrl-C ends a process with no hook and no exit event, which would leave a server or a database behind.

type Stop = () => Promise<Failure[]>;

/** Mocha's command passes one Ctrl-C on as several signals. A later one is a second Ctrl-C. */
const ECHO = 1000;
export const INTERRUPTED = 'The run has been interrupted.';

/** In the order of starting, each with whether it is worth catching a signal for. */
const held = new Map<Stop, boolean>();
let undos: (() => void)[] = [];
/** The one to die of. If that were the SIGINT, Mocha's command would exit with 0. */
let latest: NodeJS.Signals;
let interruption: { readonly at: number; readonly done: Promise<void> } | undefined;

/** Throws once the process is being interrupted. Gives the function that withdraws `stop`. */
export function stopIfInterrupted(stop: Stop, outlastsSpec: boolean): () => void {
  if (interruption) throw new Error(INTERRUPTED);
  held.set(stop, outlastsSpec);
  listenIfNeeded();
  return () => {
    held.delete(stop);
    if (!interruption) listenIfNeeded();
  };
}

export function isInterrupted(): boolean {
  return interruption !== undefined;
}

/** Its cleanup may need the resources, and they may not stop before it has let go of them. */
async function cleanUpIteration(): Promise<void> {
  const run = activeIteration();
  run?.interrupt(namedError('Interrupted', INTERRUPTED));
  while (run?.ended === false) await sleep(5);
}

/** Ends the running iteration, and stops every resource of this process, last started first. Nothing starts afterwards. */
export function stopEverything(after?: Promise<unknown>): Promise<void> {
  const stopAll = async (): Promise<void> => {
    await after;
    await cleanUpIteration();
    for (const stop of [...held.keys()].toReversed()) {
      const failure = testFailureOf(await stop());
      if (failure) warn(describeFailure(failure));
    }
    stopListening();
  };
  return (interruption ??= { at: now(), done: stopAll() }).done;
}

function listenIfNeeded(): void {
  if (![...held.values()].includes(true)) stopListening();
  else if (undos.length === 0)
    undos = (['interrupt', 'terminate'] as const).map((name) => listenTo(name, onSignal, true));
}

function stopListening(): void {
  for (const undo of undos.splice(0)) undo();
}

/** `number` is missing if a test has only emitted the event. */
function onSignal(signal: NodeJS.Signals, number?: number): void {
  if (number === undefined) return;
  latest = signal;
  if (interruption && now() - interruption.at < ECHO) return;
  const others = process.listeners(signal).filter((listener) => listener !== onSignal);
  // Mocha's own ends the workers, which stops everything. Meanwhile the next signal must not find the process unguarded.
  if (others.some(({ name }) => name === 'sigIntListener')) return;
  if (others.length > 0) {
    // The other listener decides, and may count the listeners to do so.
    stopListening();
    setImmediate(listenIfNeeded);
    return;
  }
  const die = (): void => {
    stopListening();
    process.kill(process.pid, latest);
  };
  if (interruption) die();
  else void stopEverything().then(die);
}

import { misuse } from '../model/errors.js';
import { processWide } from '../support/process-wide.js';
import type { Site } from '../support/site.js';
import { warn } from '../support/stderr.js';
import { callingRun, type RunningIteration } from './current.js';
import { isStrict } from './settings.js';

/** A sign that a passing test is wrong, though a correct one could look the same. */
export interface Doubt {
  /** Doubts of one kind at one place are told once. */
  readonly kind: string;
  readonly site: Site | undefined;
  /** What happened, the fix, and how to say that it is meant. */
  message(): string;
}

/** A doubt as stderr and the reports show it. */
export interface ToldDoubt {
  readonly place: string;
  readonly message: string;
}

const state = processWide('doubts', () => ({
  told: new Map<string, ToldDoubt>(),
  unreported: [] as ToldDoubt[],
  /** By the iteration as listeners see it, also those that were told for an earlier one. */
  raised: new WeakMap<object, Map<string, ToldDoubt>>(),
  /** One error for each doubt of an iteration, however often it comes up. */
  errors: new WeakMap<RunningIteration, Map<string, Error>>(),
}));

/** Tells of a doubt. In strict mode it also fails `run`, or is thrown if there is no iteration. */
export function raise(doubt: Doubt, run: RunningIteration | undefined = callingRun()): void {
  const place = String(doubt.site ?? run?.site ?? 'an unknown place');
  const key = `${doubt.kind} ${place}`;
  const message = (): string => doubt.message().replace(/\s*\n\s*/g, ' ');
  const told = state.told.get(key) ?? tell(key, { place, message: message() });
  if (run)
    state.raised.set(run.iteration, (state.raised.get(run.iteration) ?? new Map<string, ToldDoubt>()).set(key, told));
  if (!isStrict()) return;

  const errors = (run && state.errors.get(run)) ?? new Map<string, Error>();
  if (errors.has(key)) return;
  const error = misuse(`${message()}\n\nThis is a doubt, from ${place}. It fails the test because strict is on.`);
  if (!run) throw error;
  state.errors.set(run, errors.set(key, error));
  run.fail(error);
}

function tell(key: string, told: ToldDoubt): ToldDoubt {
  state.told.set(key, told);
  state.unreported.push(told);
  warn(`${told.place}: ${told.message}`);
  return told;
}

/** The doubts of one iteration so far. The map goes on to hold those that come late. */
export function doubtsOf(iteration: object): ReadonlyMap<string, ToldDoubt> {
  if (!state.raised.has(iteration)) state.raised.set(iteration, new Map());
  return state.raised.get(iteration) ?? new Map();
}

/** The doubts that no report has taken yet. */
export function takeDoubts(): ToldDoubt[] {
  return state.unreported.splice(0);
}

/** Lets a further run in this process tell its doubts anew. */
export function forgetDoubts(): void {
  state.told.clear();
}

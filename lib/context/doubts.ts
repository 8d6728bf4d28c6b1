import { misuse } from '../model/errors.js';
import { entryIn } from '../support/entry-in.js';
import type { Site } from '../support/site.js';
import { warn } from '../support/stderr.js';
import { callingIteration, type RunningIteration } from './current.js';
import { perRun } from './run.js';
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

const doubts = perRun(() => ({ told: new Map<string, ToldDoubt>(), unreported: [] as ToldDoubt[] }));
/** Each iteration's doubts, by its public `Iteration`. They include those that were printed for an earlier one. */
const raised = new WeakMap<object, Map<string, ToldDoubt>>();
/** Under strict, an iteration gets one error for each doubt, however often it comes up. */
const failed = new WeakMap<RunningIteration, Set<string>>();

/** Tells of a doubt. In strict mode it also fails `run`, or is thrown if there is no iteration. */
export function raise(doubt: Doubt, run: RunningIteration | undefined = callingIteration()): void {
  const place = String(doubt.site ?? run?.site ?? 'an unknown place');
  const key = `${doubt.kind} ${place}`;
  const message = (): string => doubt.message().replace(/\s*\n\s*/g, ' ');
  const told = doubts().told.get(key) ?? tell(key, { place, message: message() });
  if (run) doubtsOf(run.iteration).set(key, told);
  if (!isStrict()) return;

  if (run && failed.get(run)?.has(key)) return;
  const error = misuse(`${message()}\n\nThis is a doubt, from ${place}. It fails the test because strict is on.`);
  if (!run) throw error;
  entryIn(failed, run, () => new Set()).add(key);
  run.fail(error);
}

function tell(key: string, told: ToldDoubt): ToldDoubt {
  doubts().told.set(key, told);
  doubts().unreported.push(told);
  warn(`${told.place}: ${told.message}`);
  return told;
}

/** The doubts of one iteration so far. The map goes on to hold those that come late. */
export function doubtsOf(iteration: object): Map<string, ToldDoubt> {
  return entryIn(raised, iteration, () => new Map());
}

/** The doubts that no report has taken yet. */
export function takeDoubts(): ToldDoubt[] {
  return doubts().unreported.splice(0);
}

let holding: Doubt[] | undefined;

/** A doubt about one part of a match. It matters only if the whole matches. */
export function raiseIfMatched(doubt: Doubt): void {
  if (holding) holding.push(doubt);
  else raise(doubt);
}

/** What `compare` gives, and the doubts that it had. */
export function holdingDoubts<T>(compare: () => T): [T, Doubt[]] {
  const outer = holding;
  const held: Doubt[] = (holding = []);
  try {
    return [compare(), held];
  } finally {
    holding = outer;
  }
}

/** Runs `compare`, and raises its doubts only if it found no difference. */
export function keepingDoubtsIfEqual<T>(compare: () => T): T {
  const [outcome, held] = holdingDoubts(compare);
  if (held.length > 0 && outcome === undefined) held.forEach(raiseIfMatched);
  return outcome;
}

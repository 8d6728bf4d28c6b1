import { type Doubt, type DoubtName, DOUBTS } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';
import { getOrCreate } from '../support/collections.js';
import { warn } from '../support/stderr.js';
import { callingIteration, isInProbe, type RunningIteration } from './current.js';
import { perRun } from './run.js';
import { settings, strictness } from './settings.js';

/** A doubt as stderr and the reports show it. */
export interface ReportedDoubt {
  readonly name: DoubtName;
  readonly place: string;
  readonly message: string;
}

const doubts = perRun(() => ({
  told: new Map<string, ReportedDoubt>(),
  unreported: [] as ReportedDoubt[],
  allowedOutside: [] as readonly DoubtName[],
}));
/** Each iteration's doubts, by its public `Iteration`. They include those that were printed for an earlier one. */
const raised = new WeakMap<object, Map<string, ReportedDoubt>>();
/** Under strict, an iteration gets one error for each doubt, however often it comes up. */
const failed = new WeakMap<object, Set<string>>();

/** Tells of a doubt. In strict mode it also fails `run`, or is thrown if there is no iteration. */
export function raiseDoubt(
  doubt: Doubt,
  run: Pick<RunningIteration, 'allowed' | 'site' | 'iteration' | 'fail'> | undefined = callingIteration(),
): void {
  if (run?.iteration.isProbe || isInProbe()) return;
  const { name, variant = '' } = doubt;
  if (settings.allow.includes(name) || (run ? run.allowed : doubts().allowedOutside).includes(name)) return;
  const place = String(doubt.site ?? run?.site ?? 'an unknown place');
  const key = `${name} ${variant} ${place}`;
  const message = (): string => `${doubt.message().replace(/\s*\n\s*/g, ' ')} [${name}]`;
  const told = doubts().told.get(key) ?? tell(key, { name, place, message: message() });
  if (run) doubtsOf(run.iteration).set(key, told);
  if (strictness() !== 'all' && strictness() !== DOUBTS[name]) return;
  if (run && failed.get(run)?.has(key)) return;
  const error = misuse(
    `${message()}\n\nThis is a doubt, from ${place}. It fails the test because strict is on. If it is meant, add .allow('${name}').`,
  );
  if (!run) throw error;
  getOrCreate(failed, run, () => new Set()).add(key);
  run.fail(error);
}

/** For the doubts that come outside any iteration from now on, while a feature or spec does its own work. Gives the way back. */
export function allowOutside(names: readonly DoubtName[]): () => void {
  const [state, before] = [doubts(), doubts().allowedOutside];
  state.allowedOutside = names;
  return () => (state.allowedOutside = before);
}

function tell(key: string, told: ReportedDoubt): ReportedDoubt {
  doubts().told.set(key, told);
  doubts().unreported.push(told);
  warn(`${told.place}: ${told.message}`);
  return told;
}

/** The doubts of one iteration so far. The map goes on to hold those that come late. */
export function doubtsOf(iteration: object): Map<string, ReportedDoubt> {
  return getOrCreate(raised, iteration, () => new Map());
}

/** The doubts that no report has taken yet. */
export function takeDoubts(): ReportedDoubt[] {
  return doubts().unreported.splice(0);
}

let holding: Doubt[] | undefined;

/** A doubt about one part of a match. It matters only if the whole matches. */
export function raiseIfMatched(doubt: Doubt): void {
  if (holding) holding.push(doubt);
  else raiseDoubt(doubt);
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

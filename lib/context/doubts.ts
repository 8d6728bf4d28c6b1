// Raises doubts. A doubt is printed once in a run for each name and place, and under `strict` it also fails its iteration.

import { type Doubt, type DoubtName, DOUBTS } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';
import { getOrCreate } from '../support/collections.js';
import { userSite } from '../support/site.js';
import { warn } from '../support/stderr.js';
import { callingIteration, callingTest, type CountedTest, isInProbe } from './current.js';
import { perRun } from './run.js';
import { settings, strictness } from './settings.js';

/** A doubt as stderr and the reports show it. */
export interface ReportedDoubt {
  readonly name: DoubtName;
  readonly place: string;
  readonly message: string;
}

/** What raising a doubt needs of an iteration. */
type DoubtedIteration = Omit<CountedTest, 'failed'>;

const LINE_BREAK = /\s*\n\s*/g;

// In this file, a doubt's key is one text for its name, its variant and its place.
const state = perRun(() => ({
  printedByKey: new Map<string, ReportedDoubt>(),
  notYetInReport: [] as ReportedDoubt[],
  allowedOutsideIterations: [] as readonly DoubtName[],
}));
/**
 * Each iteration's doubts, keyed by its public `Iteration`. A doubt is listed even if only an earlier iteration printed
 * it.
 */
const doubtsByIteration = new WeakMap<object, Map<string, ReportedDoubt>>();
/**
 * For each iteration, the keys of the doubts that have failed it. So a doubt that comes up many times gives only one
 * error.
 */
const failedKeys = new WeakMap<object, Set<string>>();

/**
 * Prints a doubt, unless it is allowed. Under `strict`, the doubt also fails `run`, or is thrown if there is no
 * iteration.
 */
export function raiseDoubt(doubt: Doubt, run: DoubtedIteration | undefined = callingIteration()): void {
  if (run?.iteration.isProbe || isInProbe()) return;
  const { name, variant = '' } = doubt;
  if (isAllowed(name, run)) return;

  const place = String(doubt.site ?? run?.site ?? userSite());
  const key = `${name} ${variant} ${place}`;
  const reported = printOnce(doubt, key, place);
  if (run) doubtsOf(run.iteration).set(key, reported);

  if (!isStrictAbout(name)) return;
  if (!run) {
    const recordInPlainTest = callingTest()?.recordFailure;
    const thrown = strictError(doubt, place, recordInPlainTest !== undefined);
    recordInPlainTest?.(thrown);
    throw thrown;
  }
  const keys = getOrCreate(failedKeys, run, () => new Set());
  if (keys.has(key)) return;
  const error = strictError(doubt, place, run.isPlainTest === true);
  keys.add(key);
  run.fail(error);
}

function isAllowed(name: DoubtName, run: DoubtedIteration | undefined): boolean {
  if (settings.allow.includes(name)) return true;
  const allowedHere = run ? run.allowed : state().allowedOutsideIterations;
  return allowedHere.includes(name);
}

function isStrictAbout(name: DoubtName): boolean {
  const level = strictness();
  if (level === 'all') return true;
  const failsUnderStrictTrue = DOUBTS[name] === true;
  return level === true && failsUnderStrictTrue;
}

function printOnce(doubt: Doubt, key: string, place: string): ReportedDoubt {
  const earlier = state().printedByKey.get(key);
  if (earlier) return earlier;
  const reported = { name: doubt.name, place, message: oneLineMessage(doubt) };
  state().printedByKey.set(key, reported);
  state().notYetInReport.push(reported);
  warn(`${place}: ${reported.message}`);
  return reported;
}

function oneLineMessage(doubt: Doubt): string {
  const text = doubt.message().replace(LINE_BREAK, ' ');
  return `${text} [${doubt.name}]`;
}

function strictError(doubt: Doubt, place: string, isInPlainTest: boolean): Error {
  const allowance = isInPlainTest ? `'${doubt.name}' to the option allow of configure()` : `.allow('${doubt.name}')`;
  return misuse(
    `${oneLineMessage(doubt)}\n\nThis is a doubt, from ${place}. It fails the test because strict is on. ` +
      `If it is meant, add ${allowance}.`,
  );
}

/**
 * Allows these doubts outside any iteration, while a feature reads its rows or a spec runs a fixture of its own. Returns the
 * function that undoes this.
 */
export function allowDoubtsOutsideIterations(names: readonly DoubtName[]): () => void {
  const runState = state();
  const allowedBefore = runState.allowedOutsideIterations;
  runState.allowedOutsideIterations = names;
  return () => {
    runState.allowedOutsideIterations = allowedBefore;
  };
}

/** The doubts of one iteration so far. The map is live, so doubts that are raised later appear in it too. */
export function doubtsOf(iteration: object): Map<string, ReportedDoubt> {
  return getOrCreate(doubtsByIteration, iteration, () => new Map());
}

/** The doubts that no report has taken yet. */
export function takeDoubts(): ReportedDoubt[] {
  return state().notYetInReport.splice(0);
}

/** During `collectDoubts`, this collects the doubts of `raiseIfMatched`. */
let heldDoubts: Doubt[] | undefined;

/**
 * Raises a doubt about one part of a comparison, such as one argument of a call. Such a doubt matters only if the whole
 * comparison matches. So inside `collectDoubts` the doubt is only collected, and the caller of `collectDoubts` decides
 * whether to raise it.
 */
export function raiseIfMatched(doubt: Doubt): void {
  if (heldDoubts) heldDoubts.push(doubt);
  else raiseDoubt(doubt);
}

/**
 * Returns the result of `compare`, and the doubts that `compare` passed to `raiseIfMatched`. None of them has been
 * raised.
 */
export function collectDoubts<T>(compare: () => T): [result: T, doubts: Doubt[]] {
  const outerDoubts = heldDoubts;
  const doubts: Doubt[] = [];
  heldDoubts = doubts;
  try {
    return [compare(), doubts];
  } finally {
    heldDoubts = outerDoubts;
  }
}

/**
 * `compare` must return the difference between two values, or `undefined` if they are equal. This function returns that
 * result. The doubts of the comparison go on to `raiseIfMatched` if the values are equal, and are dropped if the values
 * differ.
 */
export function raiseDoubtsIfEqual<T>(compare: () => T): T {
  const [difference, doubts] = collectDoubts(compare);
  if (difference === undefined) doubts.forEach(raiseIfMatched);
  return difference;
}

import { isInWorker } from '../../mocha/internals/attach.js';
import { recount } from '../../mocha/internals/runner.js';
import type { MochaInstance, Options, Runner, Suite } from '../../mocha/mocha-types.js';
import { stateOf } from '../../mocha/run/roots.js';
import { warn } from '../../support/stderr.js';
import { counted, indent } from '../../support/words.js';
import { someLines } from '../../values/printing/line-differences.js';
import { repeatTests } from '../repeat/repeat.js';
import { keepIfBroken } from '../rerun/broken-runs.js';
import { FailureRecord } from '../rerun/failure-record.js';
import { keepFailures, keepsFailures, sightOf } from '../rerun/keep-failures.js';
import { Arrangement } from './arrangement.js';
import { choicesIn } from './choices.js';

/** `undefined` for a run that has none of the options. It throws for a bad one. */
export function arrangementOf(
  root: Suite,
  options: Options | undefined = stateOf(root).options,
): Arrangement | undefined {
  const state = stateOf(root);
  if (!('arrangement' in state)) {
    const choices = choicesIn(options);
    state.arrangement = choices && new Arrangement(choices, options);
  }
  return state.arrangement;
}

/** Before a run's options are read, which may be a rerun's. */
export function prepareRecord({ options, files }: MochaInstance): void {
  const choices = choicesIn(options);
  if (keepsFailures(options, choices) && !isInWorker(options))
    new FailureRecord().followRenames(files, choices?.rerun === true);
}

/** What a rerun leaves on record has not been shown to pass. */
export function warnOfStandingFailures(runner: Runner): void {
  if (!arrangementOf(runner.suite)?.choices.rerun || runner.failures > 0) return;
  const standing = [...new FailureRecord().read()].flatMap(([file, failures]) =>
    failures.flatMap(({ titles, isUnsure }) => (isUnsure ? [] : [file, ...titles].join(' › '))),
  );
  if (standing.length > 0)
    warn(
      `${counted(standing.length, 'failure')} did not run to a pass, and will be rerun:\n${indent(someLines(standing))}`,
    );
}

export function arrangeRun(runner: Runner, options: Options): void {
  const root = runner.suite;
  const arrangement = arrangementOf(root, options);
  const keeps = keepsFailures(options, arrangement?.choices);
  if (keeps && !isInWorker(options)) keepIfBroken(runner, options, arrangement?.choices);
  if (runner.isParallelMode()) return arrangement?.orderFiles(options['files'] as string[]);
  arrangement?.noteSight(sightOf(root, options, arrangement.choices));
  // Only now are all tests there, also under --delay, when Mocha has counted too early.
  runner.prependListener('start', () => {
    arrangement?.apply(root);
    if (arrangement || options['delay']) recount(runner);
    repeatTests(runner, arrangement?.choices.repeat);
  });
  if (keeps) stateOf(root).hasEarlierFailures = keepFailures(runner, options, arrangement?.choices);
}

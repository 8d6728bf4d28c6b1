import { recount } from '../internals/runner.js';
import type { Options, Runner, Suite } from '../mocha-types.js';
import { stateOf } from '../roots.js';
import { Arrangement } from './arrangement.js';
import { choicesIn } from './choices.js';
import { keepFailures } from './keep-failures.js';
import { repeatTests } from './repeat.js';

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

export function arrangeRun(runner: Runner, options: Options): void {
  const root = runner.suite;
  const arrangement = arrangementOf(root, options);
  if (runner.isParallelMode()) return arrangement?.orderFiles(options['files'] as string[]);
  // Only now are all tests there, also under --delay, when Mocha has counted too early.
  runner.prependListener('start', () => {
    arrangement?.apply(root);
    if (arrangement || options['delay']) recount(runner);
    repeatTests(runner, arrangement?.choices.repeat);
  });
  keepFailures(runner, options, arrangement?.choices);
}

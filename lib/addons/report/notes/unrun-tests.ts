// When a hook fails, Mocha drops the remaining tests of its suite, and reports nothing about them. So that a report can
// list those tests, their titles are put in a note on the hook.

import { isSelectedBy } from '../../../mocha/internals/runner.js';
import { originalOf } from '../../../mocha/internals/running-test.js';
import { everyTestIn } from '../../../mocha/internals/suite-tree.js';
import type { Runner, Suite, Test } from '../../../mocha/mocha-types.js';
import { titlesOf } from '../../../mocha/test-tree.js';
import { putNote } from './note.js';

/** For each test that did not run, its titles from the hook's suite downwards, such as `inner suite › a test`. */
export type HookNote = string[];

export function noteUnrunTests(runner: Runner): void {
  /** The tests that have ended, and those that the note of some hook lists already. */
  const accountedFor = new WeakSet<Test>();

  function claimUnrunTests(suite: Suite): HookNote {
    const unrun = everyTestIn(suite).filter((test) => !accountedFor.has(test) && isSelectedBy(runner, test));
    for (const test of unrun) accountedFor.add(test);
    const depth = titlesOf(suite).length;
    return unrun.map((test) => titlesOf(test).slice(depth).join(' › '));
  }

  runner.prependListener('test end', (test) => accountedFor.add(originalOf(test)));

  runner.prependListener('fail', (runnable) => {
    const suite = runnable.parent;
    if (runnable.type !== 'hook' || !suite) return;
    // The note is first read when the file or the run has ended. The titles are kept, because a second call of
    // `claimUnrunTests` would find no tests left.
    let titles: HookNote | undefined;
    putNote(runnable, () => {
      titles ??= claimUnrunTests(suite);
      return titles;
    });
  });
}

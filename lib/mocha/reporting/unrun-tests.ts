import { isSelectedBy } from '../internals/runner.js';
import { originalOf } from '../internals/running-test.js';
import { everyTestIn } from '../internals/suite-tree.js';
import type { Runner, Suite, Test } from '../mocha-types.js';
import { titlesOf } from '../rerunning/last-failures.js';
import { putNote } from '../workers/notes.js';

/** Mocha says nothing of the tests that a failed hook holds up. This notes their titles on the hook, for the reports. */
export function noteUnrunTests(runner: Runner): void {
  const accounted = new WeakSet<Test>();
  const unrunIn = (suite: Suite): Test[] =>
    everyTestIn(suite).filter((test) => !accounted.has(test) && isSelectedBy(runner, test));
  runner.prependListener('test end', (test) => accounted.add(originalOf(test)));
  runner.prependListener('fail', (hook) => {
    const { parent, type } = hook;
    if (type !== 'hook' || !parent) return;
    let titles: string[] | undefined;
    // Asked only when the file or the run has ended.
    const read = (): string[] =>
      unrunIn(parent).map((test) => (accounted.add(test), titlesOf(test).slice(titlesOf(parent).length).join(' › ')));
    putNote(hook, () => (titles ??= read()));
  });
}

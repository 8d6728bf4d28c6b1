import { isSelectedBy } from '../../../mocha/internals/runner.js';
import { originalOf } from '../../../mocha/internals/running-test.js';
import { everyTestIn } from '../../../mocha/internals/suite-tree.js';
import type { Runner, Suite, Test } from '../../../mocha/mocha-types.js';
import { putNote } from '../../../mocha/workers/notes.js';
import { titlesOf } from '../../rerun/failure-record.js';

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

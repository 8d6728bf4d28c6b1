import { type ReportedDoubt, takeDoubts } from '../../../context/doubts.js';
import { isSelectedBy } from '../../../mocha/internals/runner.js';
import { originalOf } from '../../../mocha/internals/running-test.js';
import { everyTestIn, hasOnly } from '../../../mocha/internals/suite-tree.js';
import type { Options, Runner, Suite, Test } from '../../../mocha/mocha-types.js';
import { sessions } from '../../../mocha/tests/session.js';
import { briefing } from '../../../mocha/workers/briefing.js';
import { orders, putNote } from '../../../mocha/workers/notes.js';
import { titlesOf } from '../../rerun/failure-record.js';
import { arrangementOf } from '../../select/arrange-run.js';
import { Selection } from '../../select/selection.js';

// What a report needs to know of a file's tests, to put them in their order and to tell whether they are all there.

/** What the root suite tells a report. A worker sends one with each file. */
export interface RootNote {
  readonly doubts: ReportedDoubt[];
  readonly isPartial: boolean;
}

export function noteRoot(root: Suite, options: Options): void {
  putNote(root, (): RootNote => ({ doubts: takeDoubts(), isPartial: leavesOut(root, options) }));
}

/** A shard is not counted, as the others make up for it. */
export function leavesOut(root: Suite, options: Options): boolean {
  const { choices } = arrangementOf(root) ?? {};
  const isChosen = options['grep'] ?? options['fgrep'] ?? choices?.at ?? (choices?.rerun || options['dryRun']);
  const selection = sessions.get(root)?.selection ?? new Selection(options);
  return Boolean(isChosen) || hasOnly(root) || selection.hasLeftOut;
}

/** Once `file` has loaded, and before anything is shuffled or dropped. */
export function noteOrder(root: Suite, file: string): void {
  const number = (suites: readonly Suite[]): void => {
    for (const [order, suite] of suites.entries()) {
      orders.set(suite, order);
      if (briefing().reporter) putNote(suite, () => ({ order }));
      number(suite.suites);
    }
  };
  number(root.suites.slice(root.suites.findLastIndex((suite) => suite.file !== file) + 1));
}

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

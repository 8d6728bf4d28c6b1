// Keeps a record of what failed, for `--rerun=failed` and `--sequence=failed-first`.

import { settings } from '../../context/settings.js';
import type { AddOn } from '../../mocha/add-on.js';
import { warn } from '../../support/stderr.js';
import { indent, pluralize } from '../../support/words.js';
import { clipLines } from '../../values/printing/line-differences.js';
import { recordIfBroken, recordIfNeverRun } from './broken-runs.js';
import { EarlierFailures } from './earlier-failures.js';
import { FailureRecord } from './failure-record.js';
import { FailureRecorder } from './failure-recorder.js';

/** A run without the plugin keeps the record only if it has one of these options. */
const OPTIONS_THAT_RECORD = ['at', 'rerun', 'sequence', 'seed', 'repeat'];

export const rerun: AddOn = {
  options: {
    rerun: { form: { pattern: /^failed$/, example: '--rerun=failed' } },
  },

  attach(run) {
    const { options } = run;
    const isWanted = settings.hasPlugin || OPTIONS_THAT_RECORD.some((name) => options[name] !== undefined);
    if (!isWanted) return undefined;
    const isRerun = options['rerun'] !== undefined;
    const putsFailedFirst = options['sequence'] === 'failed-first';
    const recordsFailures = !run.mochaOptions['dryRun'];
    let earlier: EarlierFailures | undefined;
    let recorder: FailureRecorder | undefined;

    if (recordsFailures && run.role !== 'worker') recordIfNeverRun(run);
    if (isRerun)
      run.omissions.add({ kind: 'history', applies: () => true, explainEmptyRun: () => earlier?.emptyRunError() });

    return {
      beforeStart({ files }) {
        if (recordsFailures && run.role !== 'worker')
          new FailureRecord().followRenames(files, { dropsUnmatched: isRerun });
        if (isRerun || putsFailedFirst) earlier ??= new EarlierFailures(run, files, { isRerun, putsFailedFirst });
      },
      chooseRows: (feature, rows) => earlier?.chooseRows(feature, rows) ?? rows,
      runStarted(runner) {
        earlier?.applyTo(runner);
        if (recordsFailures && run.role !== 'worker') recordIfBroken(run, runner);
        if (recordsFailures && run.role !== 'main') recorder = new FailureRecorder(run, runner);
      },
      chooseSeeds(test) {
        // `--seed` takes the place of the seeds that are on record.
        if (options['seed'] !== undefined) return [];
        return earlier?.seedsOf(test) ?? [];
      },
      testEnded: (ended) => recorder?.noteTest(ended),
      runEnded(runner) {
        if (isRerun && run.role !== 'worker' && runner.failures === 0) warnOfRemainingFailures();
      },
    };
  },
};

/** A green rerun may leave failures on record, if their tests were skipped or left out. */
function warnOfRemainingFailures(): void {
  const names: string[] = [];
  for (const [file, failures] of new FailureRecord().read()) {
    for (const { titles, isUnsure } of failures) {
      if (!isUnsure) names.push([file, ...titles].join(' › '));
    }
  }
  if (names.length === 0) return;
  const list = indent(clipLines(names));
  warn(`${pluralize(names.length, 'failure')} did not run to a pass, and will be rerun:\n${list}`);
}

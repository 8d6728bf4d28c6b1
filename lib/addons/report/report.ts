// The add-on behind reports. While the tests run, it notes what a report needs and Mocha's events do not carry. At the
// end, it passes the report to each `reportReady` listener. The reporter, which prints and writes files, is in
// mocha-reporter.ts.

import { announcePatch } from '../../context/patches.js';
import type { AddOn, RunContext } from '../../mocha/add-on.js';
import type { Runner } from '../../mocha/mocha-types.js';
import { endsWithReport } from '../../mocha/tests/session.js';
import { subscriptions } from '../../runner/listeners/subscriptions.js';
import { noteRowsRead } from './declared-tables.js';
import { watchForDroppedFeatures } from './dropped-features.js';
import { noteTestsSkippedByHooks, rememberRows } from './notes/planned-iterations.js';
import { noteRoot } from './notes/root-note.js';
import { noteDeclaredOrder, noteSuite } from './notes/suite-note.js';
import { noteUnrunTests } from './notes/unrun-tests.js';
import { removeOldReports } from './old-reports.js';
import { ITERATION_RECORDER } from './recorder.js';
import { isFullReportWanted, isReportWanted } from './report-mode.js';
import { checkListenersInMain, checkListenersInWorker, prepareReportForListeners } from './report-ready.js';

export const reportAddOn: AddOn = {
  commandStarting: removeOldReports,

  attach(run) {
    const isWorker = run.role === 'worker';
    // `loadingFile` is known only if blockspec was loaded before the spec file began to load. Otherwise the spec file
    // itself has imported blockspec, and so every subscription counts as made by that file.
    const isAttachedBeforeFile = run.loadingFile !== undefined;
    const subscribedBeforeFile = isAttachedBeforeFile ? subscriptions() : [];
    if (isWorker && isReportWanted()) keepWholeStacks();
    let deliverReport: (() => Promise<void>) | undefined;

    return {
      fileLoaded: (file) => noteDeclaredOrder(run.root, file),

      rowsRead: ({ model }, table) => noteRowsRead(model, table),

      beforeStart() {
        if (isWorker) checkListenersInWorker(subscribedBeforeFile);
        else if (run.role === 'main') checkListenersInMain();
      },

      chooseRows(feature, rows) {
        rememberRows(feature.suite, rows);
        return rows;
      },

      runStarted(runner) {
        deliverReport = endsWithReport(run) ? prepareReportForListeners(runner) : undefined;
        const runsTests = run.role !== 'main';
        if (runsTests && isReportWanted()) startTakingNotes(run, runner);
      },

      featureStarting: () => (isReportWanted() ? { listener: ITERATION_RECORDER } : undefined),

      runEnded: () => deliverReport?.(),
    };
  },
};

/**
 * Mocha sets `Error.stackTraceLimit` to `Infinity` in a serial run, but not in a worker. A report must be the same
 * either way.
 */
function keepWholeStacks(): void {
  const propertyName = announcePatch('stacks');
  Reflect.set(Error, propertyName, Infinity);
}

function startTakingNotes(run: RunContext, runner: Runner): void {
  watchForDroppedFeatures(run, runner);
  if (run.role === 'worker') noteRoot(run);
  noteUnrunTests(run, runner);
  if (isFullReportWanted()) noteTestsSkippedByHooks(run, runner);
  // Under --delay, the features do not exist until Mocha's `start` event.
  runner.prependListener('start', () => {
    for (const [suite, model] of run.models) noteSuite(suite, model);
  });
}

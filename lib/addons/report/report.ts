// Collects what a report needs beyond Mocha's own events, and hands the whole run to the listeners that ask for it. The reporter
// itself is in mocha-reporter.ts.

import { patching } from '../../context/patches.js';
import type { AddOn } from '../../mocha/add-on.js';
import { endsWithReport } from '../../mocha/tests/session.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { subscriptions } from '../../runner/listeners/subscriptions.js';
import { noteOrder, noteRoot, noteSuite, noteUnrunTests } from './notes.js';
import { ITERATION_RECORDER } from './recorder.js';
import { checkListenersInMain, checkListenersInWorker, prepareReportForListeners } from './report-ready.js';

export const report: AddOn = {
  attach(run) {
    const isWorker = run.role === 'worker';
    // If no file is known to be loading, this file has imported blockspec, and so has made all the subscriptions.
    const subscribedBeforeFile = run.loadingFile === undefined ? [] : subscriptions();
    // Mocha lifts this limit in a serial run, but not in a worker.
    if (isWorker && briefing().reporter) Reflect.set(Error, patching('stacks'), Infinity);
    let deliverReport: (() => Promise<void>) | undefined;

    return {
      fileLoaded: (file) => noteOrder(run.root, file),

      beforeStart() {
        if (isWorker) checkListenersInWorker(subscribedBeforeFile);
        else if (run.role === 'main') checkListenersInMain();
      },

      runStarted(runner) {
        deliverReport = endsWithReport(run) ? prepareReportForListeners(runner) : undefined;
        if (run.role === 'main' || !briefing().reporter) return;
        if (isWorker) noteRoot(run);
        noteUnrunTests(runner);
        // Under --delay, the features are there only when the run starts.
        runner.prependListener('start', () => run.models.forEach((model, suite) => noteSuite(suite, model)));
      },

      featureStarting: () => (briefing().reporter ? { listener: ITERATION_RECORDER } : undefined),

      runEnded: () => deliverReport?.(),
    };
  },
};

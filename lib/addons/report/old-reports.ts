// Removes the reports of an earlier run before any spec file loads. Mocha makes its reporter only after they have loaded, so a spec
// file with a syntax error would otherwise leave a green report.

import type { StartingCommand } from '../../mocha/add-on.js';
import { toArray } from '../../support/collections.js';
import { tryOr } from '../../support/functions.js';
import { safeGet } from '../../support/objects.js';
import { isFunction } from '../../support/type-guards.js';
import { discardResults, locateOutputs } from './writers/write.js';

/** The methods by which mocha-multi-reporters reads its configuration. */
interface MultiReporters {
  getOptions(mochaOptions: { reporterOptions: object }): { reporterEnabled?: string | string[] };
  getReporterOptions(configuration: object, reporterName: string): object;
}

/** Matches `blockspec/reporter`, and a path such as `./node_modules/blockspec/dist/reporter.cjs`. */
const OWN_REPORTER_NAME = /blockspec[\\/](?:dist[\\/])?reporter(?:\.c?js)?$/;

let ownReporter: unknown;

/** The reporter's entry point passes in its class, so that a run with another reporter need not load it. */
export function setOwnReporter(reporterClass: unknown): void {
  ownReporter = reporterClass;
}

/** The options have not been checked yet. A wrong one fails the run later, and the old reports must be gone then too. */
export function removeOldReports(command: StartingCommand): void {
  for (const options of optionsForOwnReporter(command)) discardResults(locateOutputs(options, command.folder));
}

function optionsForOwnReporter({ reporter, reporterOptions }: StartingCommand): object[] {
  if (reporter === undefined) return [];
  if (reporter === ownReporter) return [reporterOptions];
  const prototype = safeGet(reporter, 'prototype');
  if (!isFunction(safeGet(prototype, 'getReporterOptions'))) return [];
  // If the configuration cannot be read, mocha-multi-reporters fails the run as it starts.
  return tryOr(() => optionsFromMultiReporters(prototype as MultiReporters, reporterOptions), []);
}

function optionsFromMultiReporters(multiReporters: MultiReporters, reporterOptions: object): object[] {
  const configuration = multiReporters.getOptions({ reporterOptions });
  const names = toArray(configuration.reporterEnabled).join(',').split(',');
  const ownNames = names.map((name) => name.trim()).filter((name) => OWN_REPORTER_NAME.test(name));
  return ownNames.map((name) => multiReporters.getReporterOptions(configuration, name));
}

// Texts that several kinds of report share. The viewer uses them too, so this file must not import anything of Node's.

import type { ErrorReport, GeneratedReport, Totals } from '../../model/report.js';
import { formatNumber, pluralize } from '../../support/words.js';

/** Returns a text such as `30 generated rows, 2 discarded, seed 1`. */
export function describeGenerated({ seed, rows, discarded, shrinks, flaky }: GeneratedReport): string {
  const parts = [pluralize(rows, 'generated row')];
  if (discarded > 0) parts.push(`${formatNumber(discarded)} discarded`);
  if (shrinks > 0) parts.push(`shrunk ${pluralize(shrinks, 'time')}`);
  if (flaky) parts.push('flaky');
  parts.push(`seed ${seed}`);
  return parts.join(', ');
}

/** Returns a text such as `9 tests: 5 passed, 3 failed (with 1 hook), 2 skipped`. */
export function describeTotals({ tests, passed, failed, skipped }: Totals): string {
  // Mocha counts a failed hook among the failures, but not among the tests. So the hooks are the difference between the
  // two totals.
  const hooks = passed + failed + skipped - tests;
  const withHooks = hooks > 0 ? ` (with ${pluralize(hooks, 'hook')})` : '';
  const counts = [
    `${formatNumber(passed)} passed`,
    `${formatNumber(failed)} failed${withHooks}`,
    `${formatNumber(skipped)} skipped`,
  ];
  return `${pluralize(tests, 'test')}: ${counts.join(', ')}`;
}

/** This is for the formats that cannot draw a diff. Returns `undefined` if the error compares no values. */
export function describeActualAndExpected({ actual, expected }: ErrorReport): string | undefined {
  if (actual === undefined) return undefined;
  return `Actual:\n${actual}\n\nExpected:\n${expected}`;
}

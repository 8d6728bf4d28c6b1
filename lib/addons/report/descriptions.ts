// Texts that several kinds of report share. The viewer uses them too, so this file must not import anything of Node's.

import type { ErrorReport, GeneratedReport } from '../../model/report.js';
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

/** This is for the formats that cannot draw a diff. Returns `undefined` if the error compares no values. */
export function describeActualAndExpected({ actual, expected }: ErrorReport): string | undefined {
  if (actual === undefined) return undefined;
  return `Actual:\n${actual}\n\nExpected:\n${expected}`;
}

import { misuse } from '../../model/errors.js';
import { FORMAT, type Report, type Totals, VERSION } from '../../model/report.js';
import { readBytes } from '../../support/files/file-system.js';
import { isPlainObject } from '../../support/type-guards.js';
import { messageOf } from '../../values/printing/error-text.js';
import { decodeText } from '../data-files/decode.js';
import { testsIn, totalsOf } from './queries.js';
import { findInvalidMember } from './report-schema.js';

/** Reads a JSON report. If the file is not a valid report, this throws an error that names the file and the problem. */
export function readReport(file: string): Report {
  const content = readJson(file);
  checkFormatAndVersion(content, file);
  const invalidMember = findInvalidMember(content);
  if (invalidMember !== undefined) throw misuse(`${file} is damaged: ${invalidMember} is missing or wrong.`);
  const report = content as Report;
  if (!hasCorrectTotals(report)) throw misuse(`${file} is damaged: its totals do not match its tests.`);
  return report;
}

function readJson(file: string): unknown {
  try {
    const text = decodeText(readBytes(file), file);
    return JSON.parse(text);
  } catch (error) {
    const problem = error instanceof SyntaxError ? 'is damaged, as it is not valid JSON' : 'cannot be read';
    throw misuse(`${file} ${problem}: ${messageOf(error)}`);
  }
}

function checkFormatAndVersion(content: unknown, file: string): void {
  if (!isPlainObject(content) || content['format'] !== FORMAT) {
    throw misuse(
      `${file} is not a blockspec report. Write one with: mocha --reporter blockspec/reporter --reporter-option json=PATH`,
    );
  }
  const version = Number(content['version']);
  if (version > VERSION) {
    throw misuse(
      `${file} has format version ${version}, and this blockspec reads up to version ${VERSION}. Upgrade blockspec.`,
    );
  }
}

function hasCorrectTotals(report: Report): boolean {
  const recounted = totalsOf(testsIn(report));
  const keys = Object.keys(recounted) as (keyof Totals)[];
  return keys.every((key) => report.totals[key] === recounted[key]);
}

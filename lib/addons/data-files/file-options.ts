// The options of `fromFile`, and the rules that check them.

import { misuse } from '../../model/errors.js';
import { safeGet } from '../../support/objects.js';
import { hasMethod } from '../../support/type-guards.js';
import { BOOLEAN, checkOptions, isNonBlankString, NAME, NAMES, type Rule, TEXT } from '../../values/check-options.js';
import type { StandardSchema } from '../../values/standard-schema.js';

/** The options of `fromFile` for CSV and TSV files. */
export interface CsvOptions {
  /** Columns to leave as text, even if they look like numbers or booleans. */
  text?: readonly string[];
  /** Columns in which each cell is read by itself, as a number, a boolean or text. */
  mixed?: readonly string[];
  /** The separator between cells, if it cannot be detected. */
  separator?: string;
  /** The decimal mark. With it, numbers such as `+5` and `1,234.50` are read too. */
  decimal?: '.' | ',';
  /** Whether a row whose cells are all blank is kept or skipped. */
  blankRows?: 'keep' | 'skip';
  /** Reads `""` as an empty string. A cell with nothing in it is still `undefined`. */
  keepEmptyQuotes?: boolean;
  /** The number of the header's line, if it cannot be detected. */
  header?: number;
  /** The names of the columns, for a file that has no header. */
  columns?: readonly string[];
  /** What a comment line starts with, such as `'#'`. Those lines are skipped. */
  comment?: string;
}

/** The options of `fromFile`. */
export interface FileOptions<Row> extends CsvOptions {
  /** In a JSON or YAML object, the key of the rows. The default is the feature's name. */
  key?: string;
  /** Checks each row, and gives the rows their type. */
  schema?: StandardSchema<Row>;
  /** Needed only if the file is not UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
}

/** A separator may be any text that has no quote and no line break. */
const VALID_SEPARATOR = /^[^"\r\n]+$/;

/** The mark of a comment may be any text that has no quote and no white space. */
const VALID_COMMENT = /^[^"\s]+$/;

const COLUMNS: Rule = ['an array of one or more different names', areColumnNames];

const SCHEMA: Rule = [
  'a Standard Schema, such as one from zod or valibot',
  (value) => hasMethod(safeGet(value, '~standard'), 'validate'),
];

const CSV_RULES: Record<keyof CsvOptions, Rule> = {
  text: NAMES,
  mixed: NAMES,
  separator: ['a character, such as ";"', (value) => typeof value === 'string' && VALID_SEPARATOR.test(value)],
  decimal: ['"." or ","', (value) => value === '.' || value === ','],
  blankRows: ['"keep" or "skip"', (value) => value === 'keep' || value === 'skip'],
  keepEmptyQuotes: BOOLEAN,
  header: ["a line's number, from 1", (value) => Number.isInteger(value) && (value as number) > 0],
  columns: COLUMNS,
  comment: [
    'what a comment line starts with, such as "#"',
    (value) => typeof value === 'string' && VALID_COMMENT.test(value),
  ],
};

function areColumnNames(value: unknown): boolean {
  if (!Array.isArray(value) || value.length === 0) return false;
  const names: unknown[] = Array.from(value);
  return names.every(isNonBlankString) && new Set(names).size === names.length;
}

export function checkFileOptions(options: unknown): FileOptions<unknown> {
  const rules = { key: TEXT, schema: SCHEMA, encoding: NAME, ...CSV_RULES };
  const checked = checkOptions('fromFile()', options as FileOptions<unknown>, rules);
  if (checked.columns && checked.header) {
    throw misuse(
      'fromFile() got both { columns } and { header }, but { columns } is for a file with no header. Leave one out.',
    );
  }
  return checked;
}

/** For a file in another format than CSV: throws if one of the options is only for CSV. */
export function refuseCsvOptions(options: FileOptions<unknown>, file: string): void {
  const csvOption = Object.keys(CSV_RULES).find((name) => name in options);
  if (csvOption) throw misuse(`${file}: { ${csvOption} } is for CSV and TSV files. Leave it out.`);
}

import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { settings } from '../../context/settings.js';
import { checkRow, tooManyRows } from '../../data/collect.js';
import { doubtsAt } from '../../data/data-doubts.js';
import { misuse } from '../../model/errors.js';
import type { FeatureInfo, Untyped } from '../../model/events.js';
import { readBytes, statsOf } from '../../support/files/file-work.js';
import { safeGet } from '../../support/objects.js';
import { shortPath, Site } from '../../support/site.js';
import { hasMethod, isPlainObject } from '../../support/type-guards.js';
import { BOOLEAN, checkOptions, checkValue, NAME, NAMES, type Rule, TEXT } from '../../values/check-options.js';
import { messageOf } from '../../values/printing/error-text.js';
import { clip, show } from '../../values/printing/print.js';
import { type CsvOptions, csvRows } from './csv/csv.js';
import { decode } from './decode.js';
import type { FileRow } from './file-row.js';
import { isJsonLines, jsonLinesRows, parseJson } from './json.js';
import { type StandardSchema, validateRows } from './schema.js';
import { parseYaml } from './yaml.js';

const MOST_BYTES = 100 * 1024 * 1024;
const SCHEMA: Rule = [
  'a Standard Schema, such as one from zod or valibot',
  (value) => hasMethod(safeGet(value, '~standard'), 'validate'),
];

const CSV_RULES: Record<keyof CsvOptions, Rule> = {
  text: NAMES,
  mixed: NAMES,
  separator: ['a character, such as ";"', (value) => typeof value === 'string' && /^[^"\r\n]+$/.test(value)],
  decimal: ['"." or ","', (value) => value === '.' || value === ','],
  blankRows: ['"keep" or "skip"', (value) => value === 'keep' || value === 'skip'],
  keepEmptyQuotes: BOOLEAN,
  header: ["a line's number, from 1", (value) => Number.isInteger(value) && (value as number) > 0],
};
const FORMATS = {
  csv: /\.(?:csv|tsv|psv|txt)$/i,
  json: /\.jsonc?$/i,
  lines: /\.(?:jsonl|ndjson)$/i,
  yaml: /\.ya?ml$/i,
};

/** The options of `fromFile`. */
export interface FileOptions<Row> extends CsvOptions {
  /** In a JSON or YAML object, the key of the rows. The feature's name by default. */
  key?: string;
  /** Checks each row, and gives the rows their type. */
  schema?: StandardSchema<Row>;
  /** Needed only if the file is not UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
}

type Provider<Row> = (feature: FeatureInfo) => Row[] | Promise<Row[]>;

/** The features of a spec file mostly read one file, one after the other. */
let last: { readonly file: string; readonly text: string; readonly content: unknown } | undefined;

/**
 * Rows from a CSV, TSV, JSON, JSON Lines or YAML file, relative to the spec file. With no path, `login.spec.ts` reads `login.spec.json`.
 *
 * @example .where(fromFile('prices.csv', { text: ['sku'] }))
 */
export function fromFile<Row extends object = Untyped>(
  path?: string | { readonly href: string },
  options?: FileOptions<Row>,
): Provider<Row>;
/** Rows from the JSON file beside the spec file. */
export function fromFile<Row extends object = Untyped>(options: FileOptions<Row>): Provider<Row>;
export function fromFile(...args: unknown[]): Provider<unknown> {
  const [path, given] = isPlainObject(args[0]) && args.length === 1 ? [undefined, args[0]] : args;
  const site = new Site(fromFile);
  return (feature) => {
    const options = checkOptions('fromFile()', given as FileOptions<unknown>, {
      key: TEXT,
      schema: SCHEMA,
      encoding: NAME,
      ...CSV_RULES,
    });
    const rows = readRows(locate(path, feature), options, feature, site);
    return options.schema ? validateRows(rows, options.schema) : rows.map(({ values }) => values);
  };
}

function locate(path: unknown, { file }: FeatureInfo): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (path !== undefined)
    return resolve(dirname(file ?? ''), checkValue('fromFile()', path, ["a file's path", NAME[1]]) as string);
  if (!file) throw misuse('fromFile() needs a path here, because Mocha did not say which spec file this is.');
  return `${file.slice(0, file.length - extname(file).length)}.json`;
}

function readRows(path: string, options: FileOptions<unknown>, feature: FeatureInfo, site: Site): FileRow[] {
  const { key, encoding, schema } = options;
  const file = shortPath(path);
  const [format] = Object.entries(FORMATS).find(([, ending]) => ending.test(path)) ?? [];
  if (!format)
    throw misuse(`${file}: fromFile() reads .csv, .tsv, .json, .jsonl and .yaml files. Export it as one of those.`);
  const misplaced = format === 'csv' ? undefined : Object.keys(CSV_RULES).find((name) => name in options);
  if (misplaced) throw misuse(`${file}: { ${misplaced} } is for CSV and TSV files. Leave it out.`);
  const doubt = doubtsAt('ambiguous-file', site, file);
  const text = decode(readData(path, file), file, encoding, doubt);
  const isList = format === 'csv' || format === 'lines' || (format === 'json' && isJsonLines(text));
  if (isList && key !== undefined)
    throw misuse(`${file}: { key } is for JSON files and YAML files with several lists. Leave it out.`);
  if (isList)
    return format === 'csv' ? csvRows(text, file, options, schema !== undefined, doubt) : jsonLinesRows(text, file);
  if (last?.file !== file || last.text !== text)
    last = { file, text, content: (format === 'yaml' ? parseYaml : parseJson)(text, file) };
  return documentRows(last.content, file, key, feature.name);
}

function readData(path: string, file: string): Buffer {
  let problem: string;
  try {
    const stats = statsOf(path);
    if (stats.isFile() && stats.size <= MOST_BYTES) return readBytes(path);
    problem = stats.isFile()
      ? 'is larger than 100 MB, which is the limit. Split it, or test a sample of it'
      : 'is not a file';
  } catch (error) {
    const isMissing = safeGet(error, 'code') === 'ENOENT';
    problem = isMissing
      ? 'does not exist. A path for fromFile() is relative to the spec file'
      : `cannot be read: ${messageOf(error)}`;
  }
  throw misuse(`${file} ${problem}.`);
}

const MOST_KEYS = 30;

/** The rows of a JSON or YAML file: all of an array, or those of an object that stand under `key`, or else under the feature's name. */
export function documentRows(content: unknown, file: string, key: string | undefined, featureName: string): FileRow[] {
  if (Array.isArray(content) && key !== undefined)
    throw misuse(`${file} is an array of rows, so it has no key "${key}". Leave out { key }.`);
  const name = key ?? featureName;
  if (isPlainObject(content) && !Object.hasOwn(content, name)) {
    const keys = Object.keys(content).map((other) => `\n  ${JSON.stringify(clip(other, 200))}`);
    const listing =
      keys.length > 0
        ? `Its keys are:${keys.slice(0, MOST_KEYS).join('')}${keys.length > MOST_KEYS ? '\n  …' : ''}`
        : 'It has no keys.';
    throw misuse(
      `${file} has no rows under the key ${JSON.stringify(name)}. Add them, or pick a key with fromFile(path, { key }). ${listing}`,
    );
  }
  const [rows, place] = isPlainObject(content)
    ? [content[name], `${JSON.stringify(name)} in ${file}`]
    : [content, file];
  if (!Array.isArray(rows)) throw misuse(`${place} is ${show(rows)}, but must be an array of rows.`);
  if (rows.length > settings.maxRows) throw tooManyRows(`${place} has`);
  // Copied, since several features may read the same parsed file, and YAML's aliases share their value.
  return rows.map((row: unknown, index) => ({
    values: checkRow(structuredClone(row), index, place),
    place: () => `Row #${index} of ${place}`,
  }));
}

import { readFileSync, statSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { misuse } from '../../model/errors.js';
import type { FeatureInfo, Untyped } from '../../model/events.js';
import { hasMethod, isPlainObject } from '../../support/kinds.js';
import { shortPath } from '../../support/site.js';
import { messageOf, peek } from '../../text/error-text.js';
import { checkOptions, checkValue, NAME, NAMES, type Rule, TEXT } from '../../text/options.js';
import { csvRows } from './csv.js';
import { decode } from './decode.js';
import type { FileRow } from './file-row.js';
import { jsonRows, parseJson } from './json.js';
import { type StandardSchema, validateRows } from './schema.js';

const MOST_BYTES = 100 * 1024 * 1024;
const SCHEMA: Rule = [
  'a Standard Schema, such as one from zod or valibot',
  (value) => hasMethod(peek(value, '~standard'), 'validate'),
];

/** The options of `fromFile`. */
export interface FileOptions<Row> {
  /** In a JSON object, the key of the rows. The feature's name by default. */
  key?: string;
  /** Checks each row, and gives the rows their type. */
  schema?: StandardSchema<Row>;
  /** CSV columns to leave as text, even if they look like numbers or booleans. */
  text?: readonly string[];
  /** Needed only if the file is not UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
}

type Provider<Row> = (feature: FeatureInfo) => Row[] | Promise<Row[]>;

/** The features of a spec file mostly read one file, one after the other. */
let lastJson: { readonly text: string; readonly content: unknown } | undefined;

/**
 * Rows from a JSON, CSV or TSV file, relative to the spec file. With no path, `login.spec.ts` reads `login.spec.json`.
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
  return (feature) => {
    const options = checkOptions('fromFile()', given as FileOptions<unknown>, {
      key: TEXT,
      schema: SCHEMA,
      text: NAMES,
      encoding: NAME,
    });
    const rows = readRows(locate(path, feature), options, feature);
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

function readRows(
  path: string,
  { key, text: textColumns, encoding }: FileOptions<unknown>,
  feature: FeatureInfo,
): FileRow[] {
  const file = shortPath(path);
  const isJson = /\.json$/i.test(path);
  if (!isJson && !/\.(?:csv|tsv|txt)$/i.test(path))
    throw misuse(`${file}: fromFile() reads .json, .csv and .tsv files. Export it as one of those.`);
  if (isJson ? textColumns : key !== undefined)
    throw misuse(`${file}: { key } is for JSON files, and { text } for CSV and TSV files. Leave it out.`);
  const text = decode(readBytes(path, file), file, encoding);
  if (!isJson) return csvRows(text, file, textColumns ?? []);
  if (lastJson?.text !== text) lastJson = { text, content: parseJson(text, file) };
  return jsonRows(lastJson.content, file, key, feature.name);
}

function readBytes(path: string, file: string): Buffer {
  let complaint: string;
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MOST_BYTES) return readFileSync(path);
    complaint = stats.isFile()
      ? 'is larger than 100 MB, which is the limit. Split it, or test a sample of it'
      : 'is not a file';
  } catch (error) {
    const isMissing = peek(error, 'code') === 'ENOENT';
    complaint = isMissing
      ? 'does not exist. A path for fromFile() is relative to the spec file'
      : `cannot be read: ${messageOf(error)}`;
  }
  throw misuse(`${file} ${complaint}.`);
}

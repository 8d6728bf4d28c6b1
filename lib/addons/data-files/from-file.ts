import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { DefaultTextRow } from '../../model/closed-types.js';
import { misuse } from '../../model/errors.js';
import type { FeatureInfo } from '../../model/events.js';
import { Site } from '../../support/site.js';
import { isPlainObject } from '../../support/type-guards.js';
import { checkValue, type Rule } from '../../values/check-options.js';
import { checkFileOptions, type FileOptions } from './file-options.js';
import { readFileRows } from './read-file-rows.js';
import { validateRows } from './schema.js';

/** `where()` calls this function when it needs the rows. */
type RowProvider<Row> = (feature: FeatureInfo) => Row[] | Promise<Row[]>;

const FILE_PATH: Rule = ["a file's path", (value) => typeof value === 'string' && value.trim() !== ''];

/**
 * Rows from a CSV, TSV, JSON, JSON Lines or YAML file, relative to the spec file. With no path, `login.spec.ts` reads `login.spec.json`.
 *
 * @example .where(fromFile('prices.csv', { text: ['sku'] }))
 */
export function fromFile<Row extends object = DefaultTextRow>(
  path?: string | { readonly href: string },
  options?: FileOptions<Row>,
): RowProvider<Row>;
/** Rows from the JSON file beside the spec file. */
export function fromFile<Row extends object = DefaultTextRow>(options: FileOptions<Row>): RowProvider<Row>;
export function fromFile(...args: unknown[]): RowProvider<unknown> {
  const hasOnlyOptions = args.length === 1 && isPlainObject(args[0]);
  const pathArgument = hasOnlyOptions ? undefined : args[0];
  const optionsArgument = hasOnlyOptions ? args[0] : args[1];
  const site = new Site(fromFile);

  return (feature) => {
    const options = checkFileOptions(optionsArgument);
    const path = resolveDataPath(pathArgument, feature.file);
    const rows = readFileRows(path, options, feature.name, site);
    if (options.schema) return validateRows(rows, options.schema);
    return rows.map(({ values }) => values);
  };
}

function resolveDataPath(path: unknown, specFile: string | undefined): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (path === undefined) return defaultDataPath(specFile);
  checkValue('fromFile()', path, FILE_PATH);
  return resolve(dirname(specFile ?? ''), path as string);
}

function defaultDataPath(specFile: string | undefined): string {
  if (!specFile) throw misuse('fromFile() needs a path here, because Mocha did not say which spec file this is.');
  const withoutExtension = specFile.slice(0, specFile.length - extname(specFile).length);
  return `${withoutExtension}.json`;
}

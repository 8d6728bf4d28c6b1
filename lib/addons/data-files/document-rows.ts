import { settings } from '../../context/settings.js';
import { checkRow, tooManyRows } from '../../data/collect.js';
import { misuse } from '../../model/errors.js';
import { isPlainObject } from '../../support/type-guards.js';
import { clip, show } from '../../values/printing/print.js';
import type { FileRow } from './file-row.js';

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

// Finds the rows in a parsed JSON or YAML file, which is an array of rows, or an object of such arrays.

import { settings } from '../../context/settings.js';
import { checkRow, tooManyRows } from '../../data/collect.js';
import { misuse } from '../../model/errors.js';
import { type Dictionary, isPlainObject } from '../../support/type-guards.js';
import { clip, show } from '../../values/printing/print.js';
import type { FileRow } from './file-row.js';

const MAX_LISTED_KEYS = 30;
const MAX_SHOWN_KEY_LENGTH = 200;

/** In an object, the rows are under `key`, or else under the feature's name. */
export function documentRows(content: unknown, file: string, key: string | undefined, featureName: string): FileRow[] {
  if (isPlainObject(content)) return rowsUnderKey(content, key ?? featureName, file);
  if (Array.isArray(content) && key !== undefined) {
    throw misuse(`${file} is an array of rows, so it has no key "${key}". Leave out { key }.`);
  }
  return toFileRows(content, file);
}

function rowsUnderKey(content: Dictionary, key: string, file: string): FileRow[] {
  const quotedKey = JSON.stringify(key);
  if (!Object.hasOwn(content, key)) {
    throw misuse(
      `${file} has no rows under the key ${quotedKey}. Add them, or pick a key with fromFile(path, { key }). ` +
        describeKeys(content),
    );
  }
  return toFileRows(content[key], `${quotedKey} in ${file}`);
}

function describeKeys(content: Dictionary): string {
  const keys = Object.keys(content);
  if (keys.length === 0) return 'It has no keys.';
  const lines = keys.slice(0, MAX_LISTED_KEYS).map((key) => JSON.stringify(clip(key, MAX_SHOWN_KEY_LENGTH)));
  if (keys.length > MAX_LISTED_KEYS) lines.push('…');
  return ['Its keys are:', ...lines].join('\n  ');
}

function toFileRows(rows: unknown, place: string): FileRow[] {
  if (!Array.isArray(rows)) throw misuse(`${place} is ${show(rows)}, but must be an array of rows.`);
  if (rows.length > settings.maxRows) throw tooManyRows(`${place} has`);
  // Each row is copied, since several features may read the same parsed file, and YAML's aliases share their value.
  return rows.map((row: unknown, index) => ({
    values: checkRow(structuredClone(row), index, place),
    place: () => `Row #${index} of ${place}`,
  }));
}

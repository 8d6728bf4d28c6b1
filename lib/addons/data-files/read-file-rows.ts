// Reads a data file, and hands its text to the parser for its format.

import { createDataDoubtRaiser } from '../../data/data-doubts.js';
import { misuse } from '../../model/errors.js';
import { readBytes, statsOf } from '../../support/files/file-system.js';
import { safeGet } from '../../support/objects.js';
import { shortPath, type Site } from '../../support/site.js';
import { messageOf } from '../../values/printing/error-text.js';
import { csvRows } from './csv/csv.js';
import { decodeText } from './decode.js';
import { documentRows } from './document-rows.js';
import { type FileOptions, refuseCsvOptions } from './file-options.js';
import type { FileRow } from './file-row.js';
import { jsonLinesRows, looksLikeJsonLines } from './json/json-lines.js';
import { parseJson } from './json/json.js';
import { parseYaml } from './yaml.js';

type Format = 'csv' | 'json' | 'jsonLines' | 'yaml';

const MAX_FILE_BYTES = 100 * 1024 * 1024;

/** The JSON or YAML file that was parsed last. The features of a spec file often read the same file, one after another. */
let lastDocument: { readonly file: string; readonly text: string; readonly content: unknown } | undefined;

/** `site` is the call of `fromFile`. */
export function readFileRows(path: string, options: FileOptions<unknown>, featureName: string, site: Site): FileRow[] {
  // Here and in the parsers, `file` is the short path that messages show.
  const file = shortPath(path);
  let format = formatOf(path, file);
  if (format !== 'csv') refuseCsvOptions(options, file);

  const raiseDoubt = createDataDoubtRaiser('ambiguous-file', site, file);
  const bytes = readDataFile(path, file);
  const text = decodeText(bytes, file, options.encoding, raiseDoubt);
  if (format === 'json' && looksLikeJsonLines(text)) format = 'jsonLines';

  if (format === 'json' || format === 'yaml') {
    const content = parseDocument(text, file, format);
    return documentRows(content, file, options.key, featureName);
  }
  if (options.key !== undefined) {
    throw misuse(`${file}: { key } is for JSON files and YAML files with several lists. Leave it out.`);
  }
  return format === 'csv' ? csvRows(text, file, options, raiseDoubt) : jsonLinesRows(text, file);
}

function formatOf(path: string, file: string): Format {
  if (/\.(?:csv|tsv|psv|txt)$/i.test(path)) return 'csv';
  if (/\.(?:json|jsonc)$/i.test(path)) return 'json';
  if (/\.(?:jsonl|ndjson)$/i.test(path)) return 'jsonLines';
  if (/\.(?:yaml|yml)$/i.test(path)) return 'yaml';
  throw misuse(`${file}: fromFile() reads .csv, .tsv, .json, .jsonl and .yaml files. Export it as one of those.`);
}

function readDataFile(path: string, file: string): Buffer {
  const stats = withReadErrors(file, () => statsOf(path));
  if (!stats.isFile()) throw misuse(`${file} is not a file.`);
  if (stats.size > MAX_FILE_BYTES) {
    throw misuse(`${file} is larger than 100 MB, which is the limit. Split it, or test a sample of it.`);
  }
  return withReadErrors(file, () => readBytes(path));
}

/** Runs `action`, and turns an error from the file system into a message about `file`. */
function withReadErrors<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const isMissing = safeGet(error, 'code') === 'ENOENT';
    if (isMissing) throw misuse(`${file} does not exist. A path for fromFile() is relative to the spec file.`);
    throw misuse(`${file} cannot be read: ${messageOf(error)}.`);
  }
}

function parseDocument(text: string, file: string, format: 'json' | 'yaml'): unknown {
  if (lastDocument?.file === file && lastDocument.text === text) return lastDocument.content;
  const content = format === 'yaml' ? parseYaml(text, file) : parseJson(text, file);
  lastDocument = { file, text, content };
  return content;
}

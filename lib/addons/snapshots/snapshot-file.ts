// Reads and writes a .snap file. Files that any earlier release has written must stay readable. The format is Jest's:
//
//   // blockspec snapshot v1
//
//   exports[`a receipt 1`] = `"paid"`;

import type * as Acorn from 'acorn';
import { misuse } from '../../model/errors.js';
import { readBytes, remove, writeAtomically } from '../../support/files/file-system.js';
import { lazyModule } from '../../support/load.js';
import { safeGet } from '../../support/objects.js';
import { shortPath } from '../../support/site.js';
import { unicodeEscape } from '../../support/words.js';
import { messageOf } from '../../values/printing/error-text.js';

const acorn = lazyModule<typeof Acorn>('acorn');

const FORMAT_VERSION = 1;
const BLOCKSPEC_HEADER = /^\/\/ blockspec snapshot v(\d+)\b/;
const FIRST_LINE_COMMENT = /^\/\/.*/;
/** A text of several lines is stored with an extra line break before it and after it. */
const PADDED_TEXT = /^\n[^]*\n$/;
/** Matches a backtick, a backslash or `${`. */
const TEMPLATE_SYNTAX = /[`\\]|\$\{/g;
/**
 * Matches the characters that Git, an editor or UTF-8 might change: control characters other than line feed and tab,
 * lone surrogates, the line and paragraph separators, and the byte-order mark.
 */
const FRAGILE_CHARACTER = /(?![\n\t])[\p{Cc}\p{Cs}\u2028\u2029\ufeff]/gu;

type Statement = Acorn.Program['body'][number];

export interface SnapshotFile {
  readonly entries: ReadonlyMap<string, string>;
  /** The comment on the first line, if another tool, such as Jest or Vitest, wrote the file. */
  readonly foreignHeader: string | undefined;
}

/** The file is parsed, and never run. A file that does not exist has no entries. */
export function readSnapshots(path: string): SnapshotFile {
  const source = readSource(path);
  const version = BLOCKSPEC_HEADER.exec(source)?.[1];
  if (version !== undefined && Number(version) > FORMAT_VERSION) {
    throw misuse(
      `${shortPath(path)} has format version ${version}, and this blockspec reads up to version ${FORMAT_VERSION}. ` +
        'Upgrade blockspec.',
    );
  }
  const foreignHeader = version === undefined ? FIRST_LINE_COMMENT.exec(source)?.[0] : undefined;
  return { entries: parseEntries(source, path), foreignHeader };
}

function readSource(path: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(readBytes(path));
  } catch (error) {
    // The decoder throws a TypeError for invalid bytes.
    if (error instanceof TypeError) throw damagedFileError(path, 'it is not UTF-8');
    if (safeGet(error, 'code') === 'ENOENT') return '';
    throw misuse(`The snapshot file ${shortPath(path)} cannot be read: ${messageOf(error)}`);
  }
}

function parseEntries(source: string, path: string): Map<string, string> {
  const entries = new Map<string, string>();
  for (const statement of parseStatements(source, path)) {
    const line = statement.loc?.start.line;
    const entry = entryOf(statement);
    if (!entry) throw damagedFileError(path, `line ${line} is not of the form exports[\`key\`] = \`text\`;`);
    const { key, text } = entry;
    if (entries.has(key)) throw damagedFileError(path, `line ${line} repeats the key "${key}"`);
    entries.set(key, PADDED_TEXT.test(text) ? text.slice(1, -1) : text);
  }
  return entries;
}

function parseStatements(source: string, path: string): Statement[] {
  // This saves loading the parser.
  if (source === '') return [];
  try {
    return acorn().parse(source, { ecmaVersion: 'latest', locations: true }).body;
  } catch (error) {
    const position = safeGet(error, 'loc') as Acorn.Position | undefined;
    throw damagedFileError(path, `line ${position?.line} cannot be read`);
  }
}

/** Returns `undefined` unless the statement assigns a template literal to a member of `exports`. */
function entryOf(statement: Statement): { key: string; text: string } | undefined {
  if (statement.type !== 'ExpressionStatement') return undefined;
  if (statement.expression.type !== 'AssignmentExpression') return undefined;
  const { left, operator, right } = statement.expression;
  if (operator !== '=' || left.type !== 'MemberExpression') return undefined;
  if (safeGet(left.object, 'name') !== 'exports') return undefined;

  const key = templateTextOf(left.property);
  const text = templateTextOf(right);
  if (key === undefined || text === undefined) return undefined;
  return { key, text };
}

function templateTextOf(node: Acorn.AnyNode): string | undefined {
  if (node.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

function damagedFileError(path: string, reason: string): Error {
  return misuse(
    `The snapshot file ${shortPath(path)} is damaged, and is left as it is: ${reason}. ` +
      'Restore it from version control, or delete it to have it written anew.',
  );
}

/** Deletes the file if there are no entries. */
export function writeSnapshots(path: string, { entries, foreignHeader }: SnapshotFile): void {
  if (entries.size === 0) {
    remove(path);
    return;
  }
  const header = foreignHeader ?? `// blockspec snapshot v${FORMAT_VERSION}`;
  const statements = sortByKey(entries).map(([key, text]) => formatEntry(key, text));
  const source = [header, ...statements].join('\n\n');
  writeAtomically(path, `${source}\n`);
}

/** Sorts "test 2" before "test 10". */
function sortByKey(entries: ReadonlyMap<string, string>): [key: string, text: string][] {
  const collator = new Intl.Collator('en', { numeric: true });
  return [...entries].toSorted(([a], [b]) => {
    const order = collator.compare(a, b);
    if (order !== 0) return order;
    // The collator treats some different keys as equal, such as "test 01" and "test 1". Their order must be fixed too.
    return a < b ? -1 : 1;
  });
}

function formatEntry(key: string, text: string): string {
  const paddedText = text.includes('\n') ? `\n${text}\n` : text;
  return `exports[${toTemplateLiteral(key)}] = ${toTemplateLiteral(paddedText)};`;
}

function toTemplateLiteral(text: string): string {
  const escaped = text
    .replace(TEMPLATE_SYNTAX, (syntax) => `\\${syntax}`)
    .replace(FRAGILE_CHARACTER, (character) => (character === '\r' ? '\\r' : unicodeEscape(character)));
  return '`' + escaped + '`';
}

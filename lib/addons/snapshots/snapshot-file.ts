// The .snap file. What a release has written must keep opening, and must print the same: see snapshot-text.ts.

import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as Acorn from 'acorn';
import { perFile } from '../../context/source-files.js';
import { misuse } from '../../model/errors.js';
import { exists, readBytes, remove, writeAtomically } from '../../support/files/file-work.js';
import { sourceMapOf } from '../../support/files/source-map.js';
import { lazyModule } from '../../support/load.js';
import { safeGet } from '../../support/objects.js';
import { shortPath } from '../../support/site.js';
import { speltOut } from '../../support/words.js';
import { messageOf } from '../../values/printing/error-text.js';

const acorn = lazyModule<typeof Acorn>('acorn');

const VERSION = 1;
const HEADER = /^\/\/ blockspec snapshot v(\d+)\b/;
/** What a checkout, an editor or UTF-8 would not give back as it was. */
const FRAGILE = /(?![\n\t])[\p{Cc}\p{Cs}\u2028\u2029\ufeff]/gu;

export interface SnapshotFile {
  readonly entries: ReadonlyMap<string, string>;
  /** The first line, if another tool wrote it. */
  readonly foreignHeader: string | undefined;
}

export function snapshotFolderOf(file: string): string {
  return join(dirname(file), '__snapshots__');
}

/** Where a spec file's snapshots go. A compiled one has them beside its source, and may have more beside itself. */
export function snapshotPathsOf(specFile: string): [string, ...string[]] {
  const pathFor = (file: string): string => join(snapshotFolderOf(file), `${basename(file)}.snap`);
  const source = /\.[cm]?js$/.test(specFile) ? sourceFileOf(specFile) : undefined;
  return source === undefined ? [pathFor(specFile)] : [pathFor(source), pathFor(specFile)];
}

/** A bundle has many sources, of which the spec has its name. */
const sourceFileOf = perFile((text, file) => {
  const sources = sourceMapOf(text, file)?.sources.map((url) => fileURLToPath(url)) ?? [];
  const stemOf = (path: string): string => basename(path).replace(/\.\w+$/, '');
  const [source, ...others] = sources.filter((one) => sources.length === 1 || stemOf(one) === stemOf(file));
  return source !== undefined && source !== file && others.length === 0 && exists(source) ? source : undefined;
});

/** It is parsed, and never run. A file that is not there has no entries. */
export function readSnapshots(path: string): SnapshotFile {
  const damaged = (why: string): Error =>
    misuse(
      `The snapshot file ${shortPath(path)} is damaged, and is left as it is: ${why}. ` +
        'Restore it from version control, or delete it to have it written anew.',
    );
  let [text, statements] = ['', [] as Acorn.Program['body']];
  try {
    text = new TextDecoder('utf-8', { fatal: true }).decode(readBytes(path));
  } catch (error) {
    if (error instanceof TypeError) throw damaged('it is not UTF-8');
    if (safeGet(error, 'code') !== 'ENOENT')
      throw misuse(`The snapshot file ${shortPath(path)} cannot be read: ${messageOf(error)}`);
  }
  const version = HEADER.exec(text)?.[1];
  if (Number(version) > VERSION) {
    throw misuse(
      `${shortPath(path)} has format version ${version}, and this blockspec reads up to version ${VERSION}. Upgrade blockspec.`,
    );
  }
  try {
    if (text) statements = acorn().parse(text, { ecmaVersion: 'latest', locations: true }).body;
  } catch (error) {
    throw damaged(`line ${(safeGet(error, 'loc') as Acorn.Position | undefined)?.line} cannot be read`);
  }
  const entries = new Map<string, string>();
  for (const statement of statements) {
    const [key, value] = entryOf(statement);
    const line = `line ${statement.loc?.start.line}`;
    if (key === undefined || value === undefined)
      throw damaged(`${line} is not of the form exports[\`key\`] = \`text\`;`);
    if (entries.has(key)) throw damaged(`${line} repeats the key "${key}"`);
    entries.set(key, /^\n[^]*\n$/.test(value) ? value.slice(1, -1) : value);
  }
  return { entries, foreignHeader: version ? undefined : /^\/\/.*/.exec(text)?.[0] };
}

function entryOf(statement: Acorn.Program['body'][number]): (string | undefined)[] {
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression') return [];
  const { left, operator, right } = statement.expression;
  const isEntry = operator === '=' && left.type === 'MemberExpression' && safeGet(left.object, 'name') === 'exports';
  return isEntry ? [textOf(left.property), textOf(right)] : [];
}

function textOf(node: Acorn.AnyNode): string | undefined {
  return node.type === 'TemplateLiteral' && node.expressions.length === 0
    ? (node.quasis[0]?.value.cooked ?? undefined)
    : undefined;
}

export function writeSnapshots(path: string, { entries, foreignHeader }: SnapshotFile): void {
  if (entries.size === 0) return remove(path);
  const { compare } = new Intl.Collator('en', { numeric: true });
  const lines = [...entries]
    .toSorted(([a], [b]) => compare(a, b) || Number(a > b) - Number(a < b))
    .map(([key, text]) => `exports[${literal(key)}] = ${literal(text.includes('\n') ? `\n${text}\n` : text)};`);
  writeAtomically(path, `${[foreignHeader ?? `// blockspec snapshot v${VERSION}`, ...lines].join('\n\n')}\n`);
}

function literal(text: string): string {
  return `\`${text.replace(/[`\\]|\$\{/g, '\\$&').replace(FRAGILE, (one) => (one === '\r' ? '\\r' : speltOut(one)))}\``;
}

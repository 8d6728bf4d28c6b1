// Draws the list of `--find=leaks`. Leaks of one kind from one line are one entry.

import { settings } from '../../context/settings.js';
import { groupBy } from '../../support/collections.js';
import { shortPath, type SourcePosition } from '../../support/site.js';
import { formatNumber, indent, paragraphs } from '../../support/words.js';
import { countOfKind, type HandleKind } from './open-handles.js';
import type { Leak } from './tracer.js';

interface DescribedLeak {
  readonly kind: HandleKind;
  readonly detail: string | undefined;
  /** The user's line, or else the line in a package that opened the handle. */
  readonly line: string | undefined;
  /** Completes "opened …". */
  readonly opened: string;
}

/** An entry shows at most this many details, and this many openers. */
const MOST_SHOWN = 3;

export function formatLeaks(leaks: readonly Leak[]): string {
  const groups = groupBy(leaks.map(describeLeak), ({ kind, line, opened }) => `${kind} ${line ?? opened}`);
  const entries = [...groups.values()].map(formatEntry);
  return indent(paragraphs(...entries));
}

function describeLeak({ kind, detail, trace }: Leak): DescribedLeak {
  if (!trace) return { kind, detail, line: undefined, opened: beforeTracing() };
  const call = trace.userCall();
  const position = call?.position ?? trace.directCaller();
  const opener = call?.opener ?? trace.opener;
  const opened = opener ? `by ${opener.describe()}` : `by code that was started ${beforeTracing()}`;
  return { kind, detail, line: position && formatPosition(position), opened };
}

function beforeTracing(): string {
  return settings.hasPlugin
    ? 'before the spec files began to load, as in a --require module'
    : 'before the first spec file that imports blockspec had loaded';
}

function formatPosition({ file, line }: SourcePosition): string {
  return `${shortPath(file)}:${line}`;
}

function formatEntry(group: readonly DescribedLeak[]): string {
  const [{ kind, line }] = group as [DescribedLeak];
  const heading = countOfKind(group.length, kind) + formatDetails(group) + (line ? `, at ${line}` : '');
  return [heading, ...formatOpeners(group).map((text) => indent(text))].join('\n');
}

function formatDetails(group: readonly DescribedLeak[]): string {
  const details = [...new Set(group.map(({ detail }) => detail))].filter((detail) => detail !== undefined);
  if (details.length === 0) return '';
  const shown = details.length > MOST_SHOWN ? [...details.slice(0, MOST_SHOWN), '…'] : details;
  return ` (${shown.join(', ')})`;
}

function formatOpeners(group: readonly DescribedLeak[]): string[] {
  const byOpener = [...groupBy(group, ({ opened }) => opened)];
  if (byOpener.length === 1) return byOpener.map(([opened]) => `opened ${opened}`);
  const lines = byOpener.slice(0, MOST_SHOWN).map(([opened, { length }]) => `${formatNumber(length)} opened ${opened}`);
  const rest = byOpener.slice(MOST_SHOWN).flatMap(([, leaks]) => leaks);
  if (rest.length > 0) lines.push(`and ${formatNumber(rest.length)} more`);
  return lines;
}

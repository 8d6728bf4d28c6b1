// Small views that many parts of the page use.

import type { SuiteReport } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { type Content, element, type View } from './dom.js';
import type { Badge } from './tree.js';
import { hashWith } from './url-state.js';
import { unsearchable, view } from './view.js';

const STATUS_ICONS: Record<Status, string> = { passed: '✓', failed: '✕', skipped: '–' };
/** A link with any other scheme, such as `javascript:`, is shown as text. */
const SAFE_URL = /^(?:https?:\/\/|mailto:)/i;

export function renderStatusIcon(status: Status): View {
  const attributes = { class: `mark ${status}`, role: 'img', 'aria-label': status };
  return unsearchable(() => element('span', attributes, STATUS_ICONS[status]));
}

/** Draws each badge once, however often it is in the list. */
export function renderBadges(badges: readonly Badge[]): View[] {
  return [...new Set(badges)].map((badge) => view('span', { class: `badge ${cssClassOf(badge)}` }, badge));
}

/** Returns `known-bug` for `known bug`. */
export function cssClassOf(statusOrBadge: string): string {
  return statusOrBadge.replace(' ', '-');
}

export function renderDuration(ms: number): View {
  return unsearchable(() => element('span', { class: 'time' }, formatDuration(ms)));
}

function formatDuration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(1)} s`;
  if (ms >= 1) return `${Math.round(ms)} ms`;
  return '';
}

/** The small `#` beside a title, which links to that title. The style sheet adds the sign itself. */
export function renderPermalink(id: string, title: string): View {
  return unsearchable(() =>
    element('a', { class: 'anchor', 'aria-label': `Link to ${title}`, href: hashWith({ at: id }) }),
  );
}

/** Says beside a title why the test did not run. */
export function renderReason(reason: string | undefined): Content {
  return reason !== undefined && view('span', { class: 'why' }, reason);
}

/** The element gets a `tabindex`, so that it can be scrolled with the keyboard. */
export function renderPreformatted(className: string, text: string): View {
  return view('pre', { class: className, tabindex: '0' }, withoutColours(text));
}

/** Leaves out the tags that a suite or a row only inherits from the suite around it. */
export function renderOwnTags({ tags }: { tags: readonly string[] }, parent: SuiteReport | undefined): View[] {
  const ownTags = tags.filter((tag) => !parent?.tags.includes(tag));
  return ownTags.map((tag) => view('span', { class: 'tag' }, tag));
}

export function renderLinksAndFile({ file, line, links }: SuiteReport): View {
  const place = file && view('span', {}, line ? `${file}:${line}` : file);
  return view('p', { class: 'source' }, ...links.map(renderLink), place);
}

function renderLink({ url, title }: SuiteReport['links'][number]): View {
  if (SAFE_URL.test(url)) return view('a', { href: url, rel: 'noreferrer' }, title ?? url);
  return view('span', {}, title ? `${title} (${url})` : url);
}

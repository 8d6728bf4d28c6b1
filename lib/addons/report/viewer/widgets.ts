// Small elements that many parts of the page use.

import type { SuiteReport } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { type Child, element } from './dom.js';
import type { Badge, Entry } from './tree.js';
import { hashWith } from './url-state.js';

const STATUS_ICONS: Record<Status, string> = { passed: '✓', failed: '✕', skipped: '–' };
/** A link with any other scheme, such as `javascript:`, is shown as text. */
const SAFE_URL = /^(?:https?:\/\/|mailto:)/i;

export function renderStatusIcon(status: Status): HTMLElement {
  return element('span', { class: `mark ${status}`, role: 'img', 'aria-label': status }, STATUS_ICONS[status]);
}

/** Draws each badge once, however often it is in the list. */
export function renderBadges(badges: readonly Badge[]): HTMLElement[] {
  return [...new Set(badges)].map((badge) => element('span', { class: `badge ${cssClassOf(badge)}` }, badge));
}

/** Returns `known-bug` for `known bug`. */
export function cssClassOf(statusOrBadge: string): string {
  return statusOrBadge.replace(' ', '-');
}

export function renderDuration(ms: number): HTMLElement {
  return element('span', { class: 'time' }, formatDuration(ms));
}

function formatDuration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(1)} s`;
  if (ms >= 1) return `${Math.round(ms)} ms`;
  return '';
}

/** The small `#` beside a title, which links to that title. The style sheet adds the sign itself. */
export function renderPermalink(id: string, title: string): HTMLElement {
  return element('a', { class: 'anchor', 'aria-label': `Link to ${title}`, href: hashWith({ at: id }) });
}

export function renderSkipReason({ iteration }: Entry): Child {
  if (iteration?.reason === undefined) return undefined;
  return element('span', { class: 'why' }, iteration.reason);
}

/** The element gets a `tabindex`, so that it can be scrolled with the keyboard. */
export function renderPreformatted(className: string, text: string): HTMLElement {
  return element('pre', { class: className, tabindex: '0' }, withoutColours(text));
}

/** Leaves out the tags that the suite only inherits from its parent. */
export function renderOwnTags(suite: SuiteReport, parent: SuiteReport | undefined): HTMLElement[] {
  const ownTags = suite.tags.filter((tag) => !parent?.tags.includes(tag));
  return ownTags.map((tag) => element('span', { class: 'tag' }, tag));
}

export function renderLinksAndFile({ file, line, links }: SuiteReport): HTMLElement {
  const paragraph = element('p', { class: 'source' }, ...links.map(renderLink));
  if (file) paragraph.append(element('span', {}, line ? `${file}:${line}` : file));
  return paragraph;
}

function renderLink({ url, title }: SuiteReport['links'][number]): HTMLElement {
  if (SAFE_URL.test(url)) return element('a', { href: url, rel: 'noreferrer' }, title ?? url);
  return element('span', {}, title ? `${title} (${url})` : url);
}

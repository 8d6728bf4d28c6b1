// The views of what is outside any feature: the top of a spec or a suite, and the line of a plain test or a hook.

import type { SuiteReport } from '../../../model/report.js';
import type { Content, View } from './dom.js';
import { type Branch, type Entry, isUnrun, reasonOf } from './tree.js';
import { view } from './view.js';
import {
  renderBadges,
  renderDuration,
  renderLinksAndFile,
  renderOwnTags,
  renderPermalink,
  renderReason,
  renderStatusIcon,
} from './widgets.js';

const INDENTATION = /^[ \t]+/gm;

/** `parent` is the branch around the section. */
export function renderSectionTop({ id, name, suite }: Branch, parent: Branch): Content[] {
  const isAtTopLevel = parent.id === '';
  const tags = suite ? renderOwnTags(suite, parent.suite) : [];
  const heading = view(isAtTopLevel ? 'h2' : 'h3', {}, name, ...tags, renderPermalink(id, name));
  if (!suite) return [heading];
  return [heading, renderNarrative(suite), suite.links.length > 0 && renderLinksAndFile(suite)];
}

function renderNarrative({ narrative }: SuiteReport): View | undefined {
  if (!narrative) return undefined;
  return view('p', { class: 'narrative' }, narrative.trim().replace(INDENTATION, ''));
}

export function renderPlainLine(entry: Entry): Content[] {
  const { id, status, title, test, badges } = entry;
  const name = view(
    'span',
    { class: 'name' },
    title,
    ...renderBadges(badges),
    renderPermalink(id, title),
    renderReason(reasonOf(entry)),
  );
  return [renderStatusIcon(status), name, !isUnrun(entry) && renderDuration(test.duration)];
}

// A framed box with a caption and lines of code. It shows a diff, or an excerpt of a source file.

import type { Content, View } from './dom.js';
import { view } from './view.js';

export function renderCodePanel(className: string, caption: Content[], lines: View[]): View {
  // The `tabindex` lets a keyboard scroll the box.
  const body = view('pre', { tabindex: '0' }, view('code', {}, ...lines));
  return view('figure', { class: `panel ${className}` }, view('figcaption', {}, ...caption), body);
}

/** `gutter` is a line number or a diff's sign. The style sheet draws it, so that it is not copied with the code. */
export function renderPanelLine(tag: 'span' | 'mark' | 'ins' | 'del', gutter: string, ...content: Content[]): View {
  return view(tag, { 'data-sign': gutter }, ...content);
}

// A framed box with a caption and lines of code. It shows a diff, or an excerpt of a source file.

import { type Child, element } from './dom.js';

export function renderCodePanel(className: string, caption: Child[], lines: HTMLElement[]): HTMLElement {
  // The `tabindex` lets a keyboard scroll the box.
  const body = element('pre', { tabindex: '0' }, element('code', {}, ...lines));
  return element('figure', { class: `panel ${className}` }, element('figcaption', {}, ...caption), body);
}

/** `gutter` is a line number or a diff's sign. The style sheet draws it, so that it is not copied with the code. */
export function renderPanelLine(
  tag: 'span' | 'mark' | 'ins' | 'del',
  gutter: string,
  ...content: Child[]
): HTMLElement {
  return element(tag, { 'data-sign': gutter }, ...content);
}

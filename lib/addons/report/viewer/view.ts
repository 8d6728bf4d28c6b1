// Makes views, and reads their text. A view creates no element until it is drawn, so reading the text of 10,000 rows is
// quick.

import { type Content, drawAll, element, type View } from './dom.js';

/** Like `element`, but returns a view. */
export function view(tag: keyof HTMLElementTagNameMap, attributes: Record<string, string>, ...parts: Content[]): View {
  return {
    parts: () => parts,
    draw: (key) => element(tag, attributes, ...drawAll(parts, key)),
  };
}

/** For a piece of a line of text, such as a placeholder in a label. */
export function inlineView(...args: Parameters<typeof view>): View {
  return { ...view(...args), isInline: true };
}

/** For what the page itself adds, such as an icon, a duration or a button. The search box does not find it. */
export function unsearchable(draw: () => HTMLElement): View {
  return { parts: () => [], draw };
}

/** Returns all the text that `contents` can show. Each view that is not inline has lines of its own. */
export function textOf(contents: readonly Content[]): string {
  let text = '';
  for (const content of contents) {
    if (!content) continue;
    if (typeof content === 'string') text += content;
    else if (content.isInline) text += textOf(content.parts());
    else text += `\n${textOf(content.parts())}\n`;
  }
  return text;
}

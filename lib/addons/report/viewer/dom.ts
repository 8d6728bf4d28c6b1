/**
 * A description of a piece of the page. The page draws a view, and the search box reads the text of the same view, so
 * the two cannot disagree. view.ts makes views.
 */
export interface View {
  /** Returns all that the view can show, including what is closed at first. */
  parts(): readonly Content[];
  /** `key` names the view's place on the page. Whatever the reader opens there is remembered under that key. */
  draw(key: string): HTMLElement;
  /** True if the view may be a part of a word. */
  readonly isInline?: boolean;
}

/** `false`, `undefined` and the empty string add nothing, so a caller can write `isShown && view(…)`. */
export type Content = View | string | false | undefined;
export type Child = Content | Node;

/** The key for a view that has nothing to open. */
const NO_KEY = '';

/**
 * A child that is a string becomes a text node. That is why the user's text can never become markup. A view that holds
 * something to open must go through `drawAll` first, which gives it a key.
 */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  for (const child of children) {
    if (!child) continue;
    const isView = typeof child !== 'string' && !(child instanceof Node);
    created.append(isView ? child.draw(NO_KEY) : child);
  }
  return created;
}

/** Draws each view with a key of its own, such as `k3x9/2` for the third view at the place `k3x9`. */
export function drawAll(contents: readonly Content[], key: string): Child[] {
  return contents.map((content, index) => (typeof content === 'object' ? content.draw(`${key}/${index}`) : content));
}

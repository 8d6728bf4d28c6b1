/** `false`, `undefined` and the empty string add nothing, so a caller can write `isShown && element(…)`. */
export type Child = Node | string | false | undefined;

/** A child that is a string becomes a text node. That is why the user's text can never become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  for (const child of children) {
    if (child) created.append(child);
  }
  return created;
}

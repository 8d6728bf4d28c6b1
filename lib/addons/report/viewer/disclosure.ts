import { type Child, type Content, drawAll, element, type View } from './dom.js';
import { unsearchable } from './view.js';

/**
 * Whether each card, row or other part is open, by its key. It has the ones that the reader has toggled or followed a
 * link to, so that they keep their state when the page is drawn again.
 */
export const openStates = new Map<string, boolean>();

interface Disclosure {
  /** The element stays as the reader left it whenever it is drawn again with this key. */
  readonly key: string;
  readonly className: string;
  readonly summary: readonly Child[];
  /** Is not called until the element is first opened, which keeps a large report fast. */
  readonly renderContent: () => Child[];
  readonly startsOpen?: boolean;
}

/** Returns a `<details>` element, which the reader can open and close. */
export function renderDisclosure({
  key,
  className,
  summary,
  renderContent,
  startsOpen = false,
}: Disclosure): HTMLElement {
  const summaryElement = element('summary', {}, ...summary);
  const details = element('details', { class: className }, summaryElement);
  details.open = openStates.get(key) ?? startsOpen;

  let hasContent = false;
  function fill(): void {
    if (hasContent) return;
    details.append(element('div', { class: 'content' }, ...renderContent()));
    hasContent = true;
  }
  function fillIfOpen(): void {
    if (details.open) fill();
  }
  details.addEventListener('toggle', fillIfOpen);
  fillIfOpen();

  summaryElement.addEventListener('click', ({ target }) => {
    // A click on a link in the summary does not toggle the element.
    if (target instanceof HTMLAnchorElement) return;
    // The browser toggles the element only after this listener has run, so the new state is the opposite.
    openStates.set(key, !details.open);
    fill();
  });
  return details;
}

/** A part that starts closed. The search box finds its content all the same. */
export function closedView(className: string, summary: View, getContent: () => Content[]): View {
  return {
    parts: () => [summary, ...getContent()],
    draw: (key) =>
      renderDisclosure({ key, className, summary: [summary], renderContent: () => drawAll(getContent(), key) }),
  };
}

/** An aside holds something of less interest. Its title is in the page's own words. */
export function renderAside(title: string, getContent: () => Content[]): View {
  const summary = unsearchable(() => element('span', {}, title));
  return closedView('aside', summary, getContent);
}

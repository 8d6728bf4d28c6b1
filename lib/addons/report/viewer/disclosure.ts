import { type Child, element } from './dom.js';

/**
 * Whether each card or row is open, keyed by its id. It has the ones that the reader has toggled or followed a link to,
 * so that they keep their state when the page is drawn again.
 */
export const openStates = new Map<string, boolean>();

interface Disclosure {
  readonly className: string;
  readonly summary: readonly Child[];
  /** Is not called until the element is first opened, which keeps a large report fast. */
  readonly renderContent: () => Child[];
  readonly startsOpen?: boolean;
  /** With an id, the element stays as the reader left it when the page is drawn again. */
  readonly id?: string;
}

/** Returns a `<details>` element, which the reader can open and close. */
export function renderDisclosure({
  className,
  summary,
  renderContent,
  startsOpen = false,
  id,
}: Disclosure): HTMLElement {
  const summaryElement = element('summary', {}, ...summary);
  const details = element('details', { class: className }, summaryElement);
  const savedState = id === undefined ? undefined : openStates.get(id);
  details.open = savedState ?? startsOpen;

  let hasContent = false;
  function fillIfOpen(): void {
    if (hasContent || !details.open) return;
    details.append(element('div', { class: 'content' }, ...renderContent()));
    hasContent = true;
  }
  details.addEventListener('toggle', fillIfOpen);
  fillIfOpen();

  if (id !== undefined) {
    summaryElement.addEventListener('click', ({ target }) => {
      // A click on a link in the summary does not toggle the element.
      if (target instanceof HTMLAnchorElement) return;
      // The browser toggles the element only after this listener has run, so the new state is the opposite.
      openStates.set(id, !details.open);
    });
  }
  return details;
}

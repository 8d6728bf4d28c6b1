// Keeps the reader's place in the browser's history, so that the Back button returns to it. The browser cannot do that by
// itself, since the page may be drawn again after a navigation.

/** What the page keeps in an entry of the history. */
export interface ReaderPosition {
  /** The scroll position. */
  readonly top: number;
  /** The link by which the reader left. Several links may have one `href`, and `index` counts among those. */
  readonly link?: { readonly href: string; readonly index: number };
}

export function rememberPositions(): void {
  history.scrollRestoration = 'manual';
  addEventListener('pagehide', () => save({ ...savedPosition(), top: scrollY }));
  addEventListener('click', (event) => {
    const link = linkOf(event);
    // The `href` of a download holds the whole file, and a download leaves the reader on the page.
    if (!link || link.download) return;
    const { href } = link;
    save({ top: scrollY, link: { href, index: linksTo(href).indexOf(link) } });
  });
}

/** Returns the link that was clicked, if one was. */
export function linkOf({ target }: Event): HTMLAnchorElement | undefined {
  const link = target instanceof Element ? target.closest('a') : null;
  return link ?? undefined;
}

/** Returns `undefined` unless the reader has come back to this entry of the history. */
export function savedPosition(): ReaderPosition | undefined {
  return (history.state as ReaderPosition | null) ?? undefined;
}

/** `fallback` gets the focus if the link is gone, or is hidden in a closed card. */
export function restorePosition({ top, link }: ReaderPosition, fallback: HTMLElement): void {
  scrollTo(0, top);
  if (!link) return;
  const linkElement = linksTo(link.href)[link.index];
  linkElement?.focus({ preventScroll: true });
  if (document.activeElement !== linkElement) fallback.focus({ preventScroll: true });
}

function save(position: ReaderPosition): void {
  history.replaceState(position, '');
}

function linksTo(href: string): HTMLAnchorElement[] {
  return [...document.querySelectorAll('a')].filter((link) => link.href === href);
}

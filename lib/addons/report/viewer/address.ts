// What the page shows is all in its address, so that a link keeps the filters.

export interface View {
  readonly search: string;
  /** A status or a mark. */
  readonly only: string;
  readonly tag: string;
  /** The id of a spec, feature, row or test. */
  readonly at: string;
}

export function currentView(): View {
  const params = new URLSearchParams(location.hash.slice(1));
  const read = (name: keyof View): string => params.get(name) ?? '';
  return { search: read('search'), only: read('only'), tag: read('tag'), at: read('at') };
}

export function addressOf(changes: Partial<View>): string {
  const filled = Object.entries({ ...currentView(), ...changes }).filter(([, value]) => value !== '');
  return `#${new URLSearchParams(filled).toString()}`;
}

/** What the reader has opened or closed, by id, so that drawing again changes none of it. */
export const opened = new Map<string, boolean>();

// The filters and the selected item are kept in the URL's hash, so that a link shows the same view:
// `#only=failed&tag=smoke`.

/** Each member is the empty string if it is not set. */
export interface UrlState {
  readonly search: string;
  /** The one status or badge to show, such as `failed` or `flaky`. */
  readonly only: string;
  readonly tag: string;
  /** The id of the spec, feature, row or test to go to. */
  readonly at: string;
}

export function readUrlState(): UrlState {
  const params = new URLSearchParams(location.hash.slice(1));
  const read = (name: keyof UrlState): string => params.get(name) ?? '';
  return { search: read('search'), only: read('only'), tag: read('tag'), at: read('at') };
}

/** Returns the hash for the current state with `changes` applied. */
export function hashWith(changes: Partial<UrlState>): string {
  const state = { ...readUrlState(), ...changes };
  const params = Object.entries(state).filter(([, value]) => value !== '');
  return `#${new URLSearchParams(params).toString()}`;
}

import { shared } from '../support/shared.js';

/** What `configure` accepts. */
export interface Settings {
  /** The most rows that one feature may have. 250,000 by default. */
  maxRows?: number;
}

export const settings = shared('settings', () => ({
  maxRows: 250_000,
  /** Set by the first feature, after which a change would apply to only a part of the run. */
  locked: false,
}));

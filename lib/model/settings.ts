import { shared } from '../support/shared.js';

/** What `configure` accepts. */
export interface Settings {
  /** The most rows that one feature may have. 250,000 by default. */
  maxRows?: number;
  /** The tag expression that selects tests, unless `--tags` or `BLOCKSPEC_TAGS` gives one. */
  tags?: string;
  /** Tags whose tests run only if the expression asks for them. */
  optInTags?: readonly string[];
}

export const settings = shared('settings', () => ({
  maxRows: 250_000,
  tags: undefined as string | undefined,
  optInTags: [] as readonly string[],
  /** Set by the first feature, after which a change would apply to only a part of the run. */
  locked: false,
}));

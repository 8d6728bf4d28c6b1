import type { DoubtName } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';

/** What `configure` accepts. */
export interface Settings {
  /** The most rows that one feature may have. 250,000 by default. */
  maxRows?: number;
  /** The tag expression that selects tests, unless `--tags` or `BLOCKSPEC_TAGS` gives one. */
  tags?: string;
  /** Tags whose tests run only if the expression asks for them. */
  optInTags?: readonly string[];
  /**
   * Makes a doubt fail its test, unless `BLOCKSPEC_STRICT` says otherwise. `'all'` is for every doubt, also those of later
   * releases. `true` is for a fixed set, and only warns of the others.
   */
  strict?: boolean | 'all';
  /** The doubts that are meant, everywhere. */
  allow?: readonly DoubtName[];
  /** Makes a double that outlives an iteration forget its calls as the next one starts. */
  forgetCalls?: boolean;
}

export const settings = {
  maxRows: 250_000,
  tags: undefined as string | undefined,
  optInTags: [] as readonly string[],
  strict: false as boolean | 'all',
  allow: [] as readonly DoubtName[],
  forgetCalls: false,
  hasPlugin: false,
  /** Set by the first feature, after which a change would apply to only a part of the run. */
  locked: false,
};

/** An environment variable that is on or off, if it is set. `advice` says what its values mean. */
export function switchOf(name: string, advice: string): boolean | undefined {
  const value = process.env[name];
  if (!value) return undefined;
  if (/^(?:1|true|0|false)$/.test(value)) return value === '1' || value === 'true';
  throw misuse(`${name} is "${value}". ${advice}`);
}

export function strictness(): boolean | 'all' {
  if (process.env['BLOCKSPEC_STRICT'] === 'all') return 'all';
  const isOn = switchOf('BLOCKSPEC_STRICT', 'Set it to 1 or all to make doubts fail their tests, or to 0.');
  return isOn === false ? false : settings.strict || isOn === true;
}

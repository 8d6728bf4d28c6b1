import { misuse } from '../model/errors.js';

/** What `configure` accepts. */
export interface Settings {
  /** The most rows that one feature may have. 250,000 by default. */
  maxRows?: number;
  /** The tag expression that selects tests, unless `--tags` or `BLOCKSPEC_TAGS` gives one. */
  tags?: string;
  /** Tags whose tests run only if the expression asks for them. */
  optInTags?: readonly string[];
  /** Makes a doubt fail its test, unless `BLOCKSPEC_STRICT` says otherwise. */
  strict?: boolean;
}

export const settings = {
  maxRows: 250_000,
  tags: undefined as string | undefined,
  optInTags: [] as readonly string[],
  strict: false,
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

export function isStrict(): boolean {
  return switchOf('BLOCKSPEC_STRICT', 'Set it to 1 to make doubts fail their tests, or to 0.') ?? settings.strict;
}

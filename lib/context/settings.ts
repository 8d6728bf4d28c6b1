import type { DoubtName } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';

/** What `configure` accepts. */
export interface Settings {
  /** The most rows that one feature may have. 250,000 by default. */
  maxRows?: number;
  /** The tag expression that selects tests, unless `--tags` or `BLOCKSPEC_TAGS` names another. */
  tags?: string;
  /** Tags whose tests run only if the expression asks for them. */
  optInTags?: readonly string[];
  /**
   * Makes a doubt fail its test, unless `BLOCKSPEC_STRICT` says otherwise. `'all'` fails on every doubt, including the
   * doubts that later releases add. `true` fails on a fixed set of doubts, and only warns of the others.
   */
  strict?: boolean | 'all';
  /** The doubts that neither warn nor fail, in any feature. */
  allow?: readonly DoubtName[];
  /** Makes a double that outlives an iteration forget its calls when the next iteration starts. */
  forgetCalls?: boolean;
  /** Puts back a spy that a plain test or a `beforeEach` hook has made, after that test's `afterEach` hooks. */
  restoreSpies?: boolean;
  /**
   * Returns the text of an object in a failure's diagram, message and diff, or `undefined` to leave the object to blockspec.
   *
   * @example print: (value) => (value instanceof Money ? `${value.amount} ${value.currency}` : undefined)
   */
  print?: (value: object) => string | undefined;
}

export const settings = {
  maxRows: 250_000,
  tags: undefined as string | undefined,
  optInTags: [] as readonly string[],
  strict: false as boolean | 'all',
  allow: [] as readonly DoubtName[],
  forgetCalls: false,
  restoreSpies: false,
  print: undefined as Settings['print'],
  /** Whether `blockspec/plugin` has been loaded. */
  hasPlugin: false,
  /**
   * True once a feature or spec has been declared. From then on `configure` is refused, as it would apply to only a
   * part of the run.
   */
  locked: false,
};

/**
 * Reads an environment variable that is on or off. Returns `undefined` if it is not set. `advice` ends the error for a
 * bad value.
 */
export function readEnvSwitch(name: string, advice: string): boolean | undefined {
  const value = process.env[name];
  if (!value) return undefined;
  if (value === '1' || value === 'true') return true;
  if (value === '0' || value === 'false') return false;
  throw misuse(`${name} is "${value}". ${advice}`);
}

/** The level of `strict` that is in force. The environment can turn it off, or raise it above what `configure` has set. */
export function strictness(): boolean | 'all' {
  if (process.env['BLOCKSPEC_STRICT'] === 'all') return 'all';
  const isOn = readEnvSwitch('BLOCKSPEC_STRICT', 'Set it to 1 or all to make doubts fail their tests, or to 0.');
  if (isOn === false) return false;
  if (settings.strict === 'all') return 'all';
  return settings.strict || isOn === true;
}

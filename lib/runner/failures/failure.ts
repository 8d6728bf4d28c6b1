import { namedError, withKind } from '../../model/errors.js';
import type { Fixture } from '../../model/spec-model.js';
import type { Site } from '../../support/site.js';
import { formatNumber } from '../../support/words.js';
import { type ComparedValues, diffSidesOf } from '../../values/compared-values.js';
import { messageOf } from '../../values/printing/error-text.js';

/**
 * A piece of work that can fail, such as a block, a fixture or a listener. It lets a message say where a failure
 * happened.
 */
export interface Activity {
  readonly site: Site | undefined;
  /** For an included block, where its feature includes it. */
  readonly includedAt?: Site | undefined;
  /**
   * A failure's stack begins with a frame that points at `site`. This is the function name in that frame, such as
   * `when`.
   */
  readonly keyword: string;
  /**
   * True for the work around the blocks. `.failing()` does not excuse a failure there, as it is not a failure of the
   * code under test.
   */
  readonly isFixture?: boolean;
  /** Completes "failed in …". */
  describe(): string;
}

export interface Failure {
  readonly error: unknown;
  readonly activity: Activity;
  /** The actual and expected values for a diff. They are taken at once, since cleanup may change them. */
  readonly compared: ComparedValues | undefined;
  /** Where the async steps that the error has passed through were called. The innermost comes first. */
  readonly stepCallers?: readonly Site[] | undefined;
}

export function createActivity(keyword: string, name: string, site?: Site): Activity {
  return { keyword, site, isFixture: false, describe: () => nameWithSite(name, site) };
}

export function fixtureActivity(keyword: string, name: string, site: Site): Activity {
  return { keyword, site, isFixture: true, describe: () => nameWithSite(name, site) };
}

function nameWithSite(name: string, site: Site | undefined): string {
  return site ? `${name} (${site.toString()})` : name;
}

export function activityOf({ kind, specName, site }: Fixture): Activity {
  return fixtureActivity(kind, `the ${kind} of "${specName}"`, site);
}

export function failureOf(thrown: unknown, activity: Activity): Failure {
  // Code that asks `if (error)` must see a failure even after `throw undefined`, so a falsy value becomes an `Error`.
  const error = thrown || new Error(messageOf(thrown));
  return { error, activity, compared: diffSidesOf(error) };
}

export const MORE_TIME_ADVICE = 'Make sure that its promise settles, or allow more time with .timeout(ms).';

export function timeoutError(ms: number, place: string, fix: string): Error {
  const error = namedError('TimeoutError', `Timeout of ${formatNumber(ms)} ms exceeded in ${place}. ${fix}`);
  Object.assign(error, { code: 'ERR_MOCHA_TIMEOUT' });
  return withKind(error, 'timeout');
}

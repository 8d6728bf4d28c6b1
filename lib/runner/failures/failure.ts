import { namedError, withKind } from '../../model/errors.js';
import type { Fixture } from '../../model/spec-model.js';
import type { Site } from '../../support/site.js';
import { grouped } from '../../support/words.js';
import { type Compared, comparedBy } from '../../values/compared.js';
import { messageOf } from '../../values/printing/error-text.js';

/** What is going on, for a message that may be needed later. */
export interface Activity {
  readonly site: Site | undefined;
  /** For an included block, where its feature includes it. */
  readonly includedAt?: Site | undefined;
  /** The name of a stack frame that points at `site`. */
  readonly keyword: string;
  /** True for what surrounds the blocks, whose failure is never the subject's known bug. */
  readonly isFixture?: boolean;
  /** Completes "failed in …". */
  describe(): string;
}

export interface Failure {
  readonly error: unknown;
  readonly activity: Activity;
  /** Taken at once, since cleanup may change the values. */
  readonly compared: Compared | undefined;
}

export function createActivity(keyword: string, name: string, site?: Site, isFixture: boolean = false): Activity {
  return { keyword, site, isFixture, describe: () => (site ? `${name} (${site.toString()})` : name) };
}

export function fixtureActivity(keyword: string, name: string, site: Site): Activity {
  return createActivity(keyword, name, site, true);
}

export function activityOf({ kind, specName, site }: Fixture): Activity {
  return fixtureActivity(kind, `the ${kind} of "${specName}"`, site);
}

export function failureOf(thrown: unknown, where: Activity): Failure {
  // Code that asks `if (error)` must see a failure, also after `throw undefined`.
  const error = thrown || new Error(messageOf(thrown));
  return { error, activity: where, compared: comparedBy(error) };
}

export const MORE_TIME = 'Make sure that its promise settles, or allow more time with .timeout(ms).';

export function timeoutError(ms: number, place: string, fix: string): Error {
  const error = namedError('TimeoutError', `Timeout of ${grouped(ms)} ms exceeded in ${place}. ${fix}`);
  return withKind(Object.assign(error, { code: 'ERR_MOCHA_TIMEOUT' }), 'timeout');
}

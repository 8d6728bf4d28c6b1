// The matcher `matching()`, for a RegExp or a Standard Schema.

import { recordMisuse } from '../context/current.js';
import { types } from '../support/built-ins.js';
import { noop } from '../support/functions.js';
import { safeGet } from '../support/objects.js';
import { isThenable } from '../support/type-guards.js';
import { pluralize } from '../support/words.js';
import { type ComparisonResult, createDifference, wrongKind } from '../values/comparing/difference.js';
import type { IfMayBe, Matcher } from '../values/matcher-types.js';
import { differenceFromThrow } from '../values/matcher.js';
import { textOf } from '../values/printing/error-text.js';
import { show } from '../values/printing/print.js';
import { type Issue, isStandardSchema, pathOfIssue, type StandardSchema } from '../values/standard-schema.js';
import { defineMatcher } from './matchers.js';

const MAX_LISTED_ISSUES = 10;
const ASYNC_SCHEMA = 'matching() decides at once, so it cannot use an async schema.';

/** Most schemas declare the type that they accept. */
interface Accepting<Input> {
  readonly '~standard': { readonly types?: { readonly input: Input } | undefined };
}

/** It is `never` if no value can be both a `T` and an `Input`, as with `number` and `string`. */
type IfOverlapping<T, Input> = [T & Input] extends [never] ? never : unknown;

/**
 * Matches a string, or an error's message, in which `pattern` finds something.
 *
 * @example on(mailer).send(matching(/@example\.com$/), _);
 */
export function matching<T>(pattern: NoInfer<IfMayBe<T, string | Error, RegExp>>): Matcher<T>;
/**
 * Matches a value that a synchronous Standard Schema accepts, such as one of zod or valibot.
 *
 * @example matches(user, like({ id: matching(z.uuid()) }))
 */
export function matching<T, Input = unknown>(
  schema: StandardSchema<unknown> & Accepting<Input> & NoInfer<IfOverlapping<T, Input>>,
): Matcher<T>;
export function matching(pattern: unknown): unknown {
  if (types.isRegExp(pattern)) return matchingRegExp(pattern);
  if (isStandardSchema(pattern)) return matchingSchema(pattern);
  const fix = typeof pattern === 'string' ? ' For a part of a text use containing().' : '';
  throw recordMisuse(`matching() needs a RegExp or a Standard Schema, but got ${show(pattern)}.${fix}`);
}

function matchingRegExp(pattern: RegExp): unknown {
  const describe = (): string => `matching(${show(pattern)})`;
  const decide = (value: unknown): ComparisonResult => {
    const text = textOf(value);
    if (text === undefined) return wrongKind(matcher, value, 'a RegExp needs a string or an Error');
    // Unlike `test`, `search` always starts at the beginning, and leaves the `lastIndex` of a global or sticky RegExp as it was.
    if (text.search(pattern) !== -1) return undefined;
    const detail = typeof value === 'string' ? undefined : (): string => `its message is ${show(text)}`;
    return { ...createDifference(matcher, value), detail };
  };
  const matcher = defineMatcher(describe, decide);
  return matcher;
}

function matchingSchema(schema: StandardSchema<unknown>): unknown {
  // valibot marks its async schemas. With other libraries, only the result of a validation shows it.
  if (safeGet(schema, 'async') === true) throw recordMisuse(`${ASYNC_SCHEMA} Give it a synchronous one.`);
  const vendor = safeGet(schema['~standard'], 'vendor');
  const describe = (): string => (typeof vendor === 'string' ? `matching(${vendor} schema)` : 'matching(schema)');
  const decide = (value: unknown): ComparisonResult => {
    try {
      const issues = findIssues(schema, value);
      if (!issues) return undefined;
      return { ...createDifference(matcher, value), detail: () => listIssues(issues) };
    } catch (error) {
      return differenceFromThrow(matcher, value, error);
    }
  };
  const matcher = defineMatcher(describe, decide);
  return matcher;
}

/** Returns `undefined` if the schema accepts the value. */
function findIssues(schema: StandardSchema<unknown>, value: unknown): readonly Issue[] | undefined {
  const validation = schema['~standard'].validate(value);
  if (isThenable(validation)) {
    // Nobody will wait for the promise, so its rejection must not be reported as unhandled.
    Promise.resolve(validation).catch(noop);
    throw recordMisuse(
      `${ASYNC_SCHEMA} This one gave a promise for ${show(value)}. Make its checks synchronous, and let none of them throw.`,
    );
  }
  if (validation.issues) return validation.issues;
  if ('value' in validation) return undefined;
  throw recordMisuse(`The schema of matching() must give a value or issues, but gave ${show(validation)}.`);
}

function listIssues(issues: readonly Issue[]): string {
  const lines = Array.from(issues).slice(0, MAX_LISTED_ISSUES).map(describeIssue);
  const unlistedCount = issues.length - lines.length;
  if (unlistedCount > 0) lines.push(`… and ${pluralize(unlistedCount, 'more problem')}`);
  return lines.join('\n');
}

function describeIssue(issue: Issue): string {
  const path = pathOfIssue(issue);
  return path ? `${path}: ${issue.message}` : issue.message;
}

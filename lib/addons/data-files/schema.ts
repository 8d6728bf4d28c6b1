// Validates the rows of a file with the option `schema` of `fromFile`.

import { misuse } from '../../model/errors.js';
import { isObject, isThenable } from '../../support/type-guards.js';
import { pluralize } from '../../support/words.js';
import type { FileRow } from './file-row.js';

const MAX_LISTED_ISSUES = 10;

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Validation<Row> = { readonly value: Row; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A schema from any library that follows Standard Schema, such as zod or valibot. */
export interface StandardSchema<Row> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Validation<Row> | Promise<Validation<Row>>;
  };
}

/** Returns the schema's output for each row. The result is a promise only if the schema is async. */
export function validateRows<Row>(rows: readonly FileRow[], schema: StandardSchema<Row>): Row[] | Promise<Row[]> {
  const validations = rows.map(({ values }) => schema['~standard'].validate(values));
  const isAsync = validations.some(isThenable);
  if (!isAsync) return outputsOf(validations as Validation<Row>[], rows);

  const promises = validations.map((validation) => Promise.resolve(validation));
  return Promise.all(promises).then((resolved) => outputsOf(resolved, rows));
}

/** Throws if any validation has issues. There is one validation for each row. */
function outputsOf<Row>(validations: readonly Validation<Row>[], rows: readonly FileRow[]): Row[] {
  const problems: string[] = [];
  for (const [index, { issues = [] }] of validations.entries()) {
    for (const issue of issues) problems.push(describeIssue(issue, rows[index] as FileRow));
  }
  if (problems.length > 0) throw schemaError(problems);
  return validations.map((validation) => (validation as { value: Row }).value);
}

/** Returns a line such as "prices.csv, line 3, price: Expected a number". */
function describeIssue({ message, path = [] }: Issue, row: FileRow): string {
  const keys = path.map((segment) => (isObject(segment) ? segment.key : segment));
  const column = keys.map(String).join('.');
  const place = column ? `${row.place()}, ${column}` : row.place();
  return `${place}: ${message}`;
}

function schemaError(problems: readonly string[]): Error {
  const lines = problems.slice(0, MAX_LISTED_ISSUES);
  const unlistedCount = problems.length - lines.length;
  if (unlistedCount > 0) lines.push(`… and ${pluralize(unlistedCount, 'more problem')}`);
  return misuse(['The rows do not fit the schema:', ...lines].join('\n  '));
}

// Validates the rows of a file with the option `schema` of `fromFile`.

import { copyHeadingOrder } from '../../data/heading-order.js';
import { misuse } from '../../model/errors.js';
import { isObject, isThenable } from '../../support/type-guards.js';
import { pluralize } from '../../support/words.js';
import { type Issue, pathOfIssue, type StandardSchema, type Validation } from '../../values/standard-schema.js';
import type { FileRow } from './file-row.js';

const MAX_LISTED_ISSUES = 10;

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
  return validations.map((validation, index) => {
    const output = (validation as { value: Row }).value;
    if (isObject(output)) copyHeadingOrder((rows[index] as FileRow).values, output);
    return output;
  });
}

/** Returns a line such as "prices.csv, line 3, price: Expected a number". */
function describeIssue(issue: Issue, row: FileRow): string {
  const column = pathOfIssue(issue);
  const place = column ? `${row.place()}, ${column}` : row.place();
  return `${place}: ${issue.message}`;
}

function schemaError(problems: readonly string[]): Error {
  const lines = problems.slice(0, MAX_LISTED_ISSUES);
  const unlistedCount = problems.length - lines.length;
  if (unlistedCount > 0) lines.push(`… and ${pluralize(unlistedCount, 'more problem')}`);
  return misuse(['The rows do not fit the schema:', ...lines].join('\n  '));
}

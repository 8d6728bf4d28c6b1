import { misuse } from '../../model/errors.js';
import { isObject, isThenable } from '../../support/type-guards.js';
import { counted } from '../../support/words.js';
import type { FileRow } from './file-row.js';

const MOST_ISSUES = 10;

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

/** What the schema makes of each row; a promise only if the schema is async. */
export function validateRows<Row>(rows: readonly FileRow[], schema: StandardSchema<Row>): Row[] | Promise<Row[]> {
  const outcomes = rows.map(({ values }) => schema['~standard'].validate(values));
  const conclude = (settled: readonly Validation<Row>[]): Row[] => {
    const problems = settled.flatMap(({ issues = [] }, index) => issues.map((issue) => describe(issue, rows[index])));
    if (problems.length === 0) return settled.map((outcome) => (outcome as { value: Row }).value);
    const rest =
      problems.length > MOST_ISSUES ? `\n  … and ${counted(problems.length - MOST_ISSUES, 'more problem')}` : '';
    throw misuse(`The rows do not fit the schema:${problems.slice(0, MOST_ISSUES).join('')}${rest}`);
  };
  return outcomes.some(isThenable)
    ? Promise.all(outcomes.map(async (outcome) => outcome)).then(conclude)
    : conclude(outcomes as Validation<Row>[]);
}

function describe({ message, path = [] }: Issue, row: FileRow | undefined): string {
  const column = path.map((step) => String(isObject(step) ? step.key : step)).join('.');
  return `\n  ${row?.place()}${column && `, ${column}`}: ${message}`;
}

import type { FeatureInfo } from '../model/events.js';
import { hasBrand } from '../support/kinds.js';
import type { GeneratedSource } from './generated-source.js';

const READ: unique symbol = Symbol.for('blockspec.fromFixtures');

type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

/** Whatever can give rows by itself. */
export type Source<Row> =
  | Rows<Row>
  | GeneratedSource<Row>
  | PromiseLike<Rows<Row> | GeneratedSource<Row>>
  | ((feature: FeatureInfo) => Source<Row>);

/** What `fromFixtures` gives. */
export interface FixtureSource<Shared, Row> {
  readonly [READ]: (vars: Shared) => Source<Row>;
}

/**
 * Rows from what the spec's `setupSpec` and resources made. They are read just before the feature runs.
 *
 * @example .where(fromFixtures(({ db }) => db.query('select * from cases')))
 */
export function fromFixtures<Shared, Row>(read: (vars: Shared) => Source<Row>): FixtureSource<Shared, Row> {
  return { [READ]: read };
}

/** What `fromFixtures` was given, if `source` is from there. */
export function fixtureReaderOf(source: unknown): { readonly read: unknown } | undefined {
  return hasBrand(source, READ) ? { read: (source as FixtureSource<never, unknown>)[READ] } : undefined;
}

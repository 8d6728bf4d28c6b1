import type { Site } from '../support/site.js';
import type { Problem } from './errors.js';
import type { SpecInfo } from './events.js';
import type { Modifiers } from './modifiers.js';

export type FixtureKind = 'setupSpec' | 'setup' | 'cleanup' | 'cleanupSpec';

export interface Fixture {
  readonly kind: FixtureKind;
  /** Its second argument is the iteration, or for `setupSpec` and `cleanupSpec` the spec. */
  readonly body: (vars: Record<string, unknown>, context: unknown) => unknown;
  readonly specName: string;
  readonly site: Site;
}

export interface SpecModel {
  readonly info: SpecInfo;
  readonly site: Site;
  /** The spec around this one. */
  readonly outer: SpecModel | undefined;
  readonly modifiers: Readonly<Modifiers>;
  readonly fixtures: readonly Fixture[];
  readonly problem: Problem | undefined;
}

/** `spec` and the specs around it, outermost first. */
export function specsAround(spec: SpecModel | undefined): SpecModel[] {
  return spec ? [...specsAround(spec.outer), spec] : [];
}

export function fixturesOf(spec: SpecModel, kind: FixtureKind): Fixture[] {
  return spec.fixtures.filter((fixture) => fixture.kind === kind);
}

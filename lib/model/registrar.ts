import type { Site } from '../support/site.js';
import type { FeatureModel } from './feature-model.js';
import type { SpecModel } from './spec-model.js';

/** A feature's or a spec's place among the tests of the run. */
export interface Registration {
  /** The spec file that is loading. */
  readonly file: string | undefined;
  /** Marks the feature or spec as Mocha's `.only` does. It throws at once if the run forbids `.only`. */
  markOnly(): void;
  /** For a spec: the registrar of the features and specs that are declared in it. */
  readonly inside: Registrar;
}

/**
 * What a builder knows of Mocha. A builder registers itself as its chain begins. A chain has no last call, so the registrar
 * calls `finish` for the model only when Mocha needs its tests.
 */
export interface Registrar {
  addFeature(name: string, site: Site, finish: () => FeatureModel): Registration;
  addSpec(name: string, site: Site, finish: () => SpecModel): Registration;
  /** The error for a call that comes after the tests were made. */
  tooLate(subject: string, site: Site): Error;
}

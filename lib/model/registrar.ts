import type { Site } from '../support/site.js';
import type { FeatureModel } from './feature-model.js';
import type { SpecModel } from './spec-model.js';

/** A feature's or a spec's place among the tests of the run. */
export interface Registration {
  /** The spec file that is loading. */
  readonly file: string | undefined;
  /** Throws at once if the run forbids `.only`. */
  markOnly(): void;
  /** The place of what is declared inside this spec. */
  readonly inside: Registrar;
}

/** Takes what the builders make. A chain has no last call, so `finish` is asked for its model when tests are needed. */
export interface Registrar {
  addFeature(name: string, site: Site, finish: () => FeatureModel): Registration;
  addSpec(name: string, site: Site, finish: () => SpecModel): Registration;
  /** The error for a call that comes after the tests were made. */
  tooLate(subject: string, site: Site): Error;
}

import { misuse } from '../model/errors.js';
import type { FeatureInfo, SpecInfo } from '../model/events.js';
import type { Registrar, Registration } from '../model/registrar.js';
import type { Fixture, FixtureKind, SpecModel } from '../model/spec-model.js';
import { defineHidden } from '../support/objects.js';
import { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { listed } from '../support/words.js';
import { checkValue, NAME, TEXT } from '../values/check-options.js';
import { show } from '../values/printing/print.js';
import { Builder } from './builder.js';
import { FeatureBuilder } from './feature-builder.js';

/** Its public face is `Spec`. It is its own model, read once Mocha has loaded every file. */
export class SpecBuilder extends Builder implements SpecModel {
  readonly info: SpecInfo;
  readonly site: Site;
  readonly outer: SpecBuilder | undefined;
  readonly fixtures: Fixture[] = [];
  protected readonly registration: Registration;
  readonly #features: FeatureInfo[] = [];

  constructor(registrar: Registrar, name: string, site: Site, parent?: SpecBuilder) {
    super();
    this.site = site;
    this.outer = parent;
    this.registration = registrar.addSpec(checkValue('spec()', name, NAME), site, () => {
      this.isFinished = true;
      return this;
    });
    this.info = this.described(name, site, { narrative: undefined, parent: parent?.info, features: [] });
    // Not enumerable, since each feature points back at its spec.
    defineHidden(this.info, 'features', this.#features);
  }

  narrative(text: string): this {
    return this.record(this.narrative, () =>
      Object.assign(this.info, { narrative: checkValue('.narrative()', text, TEXT) }),
    );
  }

  static {
    for (const kind of ['setupSpec', 'setup', 'cleanup', 'cleanupSpec'] as const)
      this.addMethod(kind, (builder, args, site) => builder.#addFixture(kind, args, site()));
  }

  feature(name: string, ...extra: unknown[]): unknown {
    const builder = new FeatureBuilder(this.registration.inside, name, new Site(this.feature), this);
    this.#features.push(builder.info);
    return builder.refuseExtra(extra, this.feature);
  }

  spec(name: string, ...extra: unknown[]): unknown {
    return new SpecBuilder(this.registration.inside, name, new Site(this.spec), this).refuseExtra(extra, this.spec);
  }

  #addFixture(kind: FixtureKind, args: readonly unknown[], site: Site): void {
    const [body] = args;
    if (args.length !== 1 || !isFunction(body))
      throw misuse(
        `.${kind}() takes one function, and no label, but got ${listed(args.map((arg) => show(arg))) || 'nothing'}.`,
      );
    this.fixtures.push({ kind, body, specName: this.info.name, site });
  }
}

import { misuse } from '../model/errors.js';
import type { FeatureInfo, SpecInfo } from '../model/events.js';
import type { Registrar, Registration } from '../model/registrar.js';
import type { Fixture, FixtureKind, SpecModel } from '../model/spec-model.js';
import { defineHidden } from '../support/objects.js';
import { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { formatList } from '../support/words.js';
import { checkValue, NAME, TEXT } from '../values/check-options.js';
import { show } from '../values/printing/print.js';
import { Builder } from './builder.js';
import { FeatureBuilder } from './feature-builder.js';

/** The object that `spec()` returns, which users see as the type `Spec`. It also serves as the model of the spec. */
export class SpecBuilder extends Builder implements SpecModel {
  readonly info: SpecInfo;
  readonly site: Site;
  readonly outer: SpecBuilder | undefined;
  readonly fixtures: Fixture[] = [];
  protected readonly registration: Registration;
  readonly #features: FeatureInfo[] = [];

  constructor(registrar: Registrar, name: string, site: Site, outer?: SpecBuilder) {
    super();
    checkValue('spec()', name, NAME);
    this.site = site;
    this.outer = outer;
    this.registration = registrar.addSpec(name, site, () => this.#finishModel());
    this.info = this.createInfo(name, site, { narrative: undefined, parent: outer?.info, features: [] });
    // This replaces the empty `features` above with the real list. Each feature points back at its spec, so the list is made
    // non-enumerable, or serialising the info would meet a cycle.
    defineHidden(this.info, 'features', this.#features);
  }

  static {
    for (const kind of ['setupSpec', 'setup', 'cleanup', 'cleanupSpec'] as const) {
      this.addMethod(kind, (builder, args, getSite) => builder.#addFixture(kind, args, getSite()));
    }
  }

  narrative(text: string): this {
    return this.applyCall(this.narrative, () => {
      checkValue('.narrative()', text, TEXT);
      Object.assign(this.info, { narrative: text });
    });
  }

  feature(name: string, ...extraArgs: unknown[]): unknown {
    const builder = new FeatureBuilder(this.registration.inside, name, new Site(this.feature), this);
    this.#features.push(builder.info);
    return builder.refuseCallback(extraArgs, this.feature);
  }

  spec(name: string, ...extraArgs: unknown[]): unknown {
    const builder = new SpecBuilder(this.registration.inside, name, new Site(this.spec), this);
    return builder.refuseCallback(extraArgs, this.spec);
  }

  #addFixture(kind: FixtureKind, args: readonly unknown[], site: Site): void {
    const [body] = args;
    if (args.length !== 1 || !isFunction(body)) {
      const argsText = formatList(args.map((arg) => show(arg))) || 'nothing';
      throw misuse(`.${kind}() takes one function, and no label, but got ${argsText}.`);
    }
    this.fixtures.push({ kind, body, specName: this.info.name, site });
  }

  /** The adapter calls this when all spec files have loaded. */
  #finishModel(): SpecModel {
    this.isFinished = true;
    return this;
  }
}

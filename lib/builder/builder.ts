import { misuse, type Problem } from '../model/errors.js';
import type { Declared } from '../model/events.js';
import { type Modified, type Modifier, type Modifiers, noModifiers } from '../model/modifiers.js';
import type { Registration } from '../model/registrar.js';
import { noop } from '../support/functions.js';
import { defineHidden } from '../support/objects.js';
import { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { withLineAndTags } from './lazy-info.js';
import { MODIFIERS } from './modifier-table.js';

type Method = (...args: never[]) => unknown;

/** Capturing a stack is slow, and most calls need their site only for a mistake. So the site is made on demand. */
type GetSite = () => Site;

/**
 * The base class of `FeatureBuilder` and `SpecBuilder`. It holds their modifiers, and the first mistake in the chain of
 * calls, which a failing test reports later.
 */
export abstract class Builder {
  /** The names of all modifiers, those of the add-ons included. */
  static readonly modifierNames: string[] = [];

  readonly modifiers: Modifiers = noModifiers();
  problem: Problem | undefined;
  /** This is set once the adapter has read the model. A later call of a method would have no effect, so it throws. */
  protected isFinished = false;
  /** The spec around this feature or spec. */
  abstract readonly outer: Modified | undefined;
  protected abstract readonly registration: Registration;

  static {
    Builder.addModifiers(MODIFIERS);
  }

  /** Makes each modifier a method of features and specs, and of the feature that an extension visits. */
  static addModifiers(modifiers: Readonly<Record<string, Modifier>>): void {
    for (const [name, modifier] of Object.entries(modifiers)) {
      Builder.addMethod(name, (builder, args, getSite) => modifier(builder.modifiers, args as never, getSite));
      Builder.modifierNames.push(name);
    }
  }

  /** Adds a chainable method to one class. For example, `SpecBuilder.addMethod(...)` adds a method only to specs. */
  protected static addMethod<Self extends Builder>(
    this: { readonly prototype: Self },
    name: string,
    action: (builder: Self, args: unknown[], getSite: GetSite) => unknown,
  ): void {
    const method = function (this: Self, ...args: unknown[]): Self {
      return this.applyCall(method, (getSite) => action(this, args, getSite));
    };
    Object.defineProperty(method, 'name', { value: name });
    defineHidden(this.prototype, name, method);
  }

  only(): this {
    // With no action, `applyCall` only checks that the call does not come too late.
    this.applyCall(this.only, noop);
    // `applyCall` would keep an error of `markOnly` for later. But under --forbid-only and --parallel, that error must be
    // thrown at once, as it is for Mocha's `.only`.
    this.registration.markOnly();
    return this;
  }

  /** `feature()` and `spec()` take no callback, unlike `it` and `describe`. A callback would never run, so it is a mistake. */
  refuseCallback(extraArgs: readonly unknown[], caller: Method): this {
    if (!extraArgs.some(isFunction)) return this;
    const example =
      caller.name === 'spec' ? "const carts = spec('Carts'); carts.feature(...)" : "feature('name').expect(() => ...)";
    return this.applyCall(caller, () => {
      throw misuse(
        `${caller.name}() takes only a name, so its function would never run. Go on from what it gives: ${example}.`,
      );
    });
  }

  /**
   * Runs `action` for a call of `method`, unless the chain already has a mistake. An error is kept and not thrown, so that
   * the rest of the spec file still loads.
   */
  protected applyCall(method: Method, action: (getSite: GetSite) => unknown): this {
    const getSite: GetSite = () => new Site(method);
    if (this.isFinished) throw this.registration.inside.tooLate(`A call of .${method.name}()`, getSite());
    if (this.problem) return this;
    try {
      action(getSite);
    } catch (error) {
      this.problem = { error, site: getSite() };
    }
    return this;
  }

  /** Creates the object that describes this feature or spec to listeners. */
  protected createInfo<Extra>(name: string, site: Site, extra: Extra): Declared & Extra {
    const info = { name, file: this.registration.file, links: this.modifiers.links, ...extra };
    return withLineAndTags(info, { site, owner: this });
  }
}

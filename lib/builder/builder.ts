import { misuse, type Problem } from '../model/errors.js';
import type { Declared } from '../model/events.js';
import { type Modified, type Modifier, type Modifiers, noModifiers, tagsOf } from '../model/modifiers.js';
import type { Registration } from '../model/registrar.js';
import { defineHidden } from '../support/objects.js';
import { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { MODIFIERS } from './modifier-table.js';

type Method = (...args: never[]) => unknown;

const SOURCE = Symbol('source');
type Sourced = { readonly [SOURCE]: { readonly site: Site; readonly owner: Modified } };
/** One pair of getters for all, since an object with getters of its own is slow to make. */
const ON_DEMAND: Record<string, PropertyDescriptor & ThisType<Sourced>> = {
  line: {
    enumerable: true,
    get() {
      return this[SOURCE].site.position?.line;
    },
  },
  tags: {
    enumerable: true,
    get() {
      return tagsOf(this[SOURCE].owner);
    },
  },
};

/** The base of both builders. It holds their modifiers, and the first mistake in the chain, which a test reports later. */
export abstract class Builder {
  readonly modifiers: Modifiers = noModifiers();
  problem: Problem | undefined;
  protected isFinished = false;
  protected abstract readonly registration: Registration;

  /** Throws at once under --forbid-only and --parallel, as Mocha's own does. */
  only(): this {
    this.record(this.only, () => {});
    this.registration.markOnly();
    return this;
  }

  /** The names of the modifiers that have been added. */
  static readonly modifierNames: string[] = [];

  /** Makes each a method of features and specs, and of the feature that an extension visits. */
  static addModifiers(modifiers: Readonly<Record<string, Modifier>>): void {
    for (const [name, modifier] of Object.entries(modifiers)) {
      Builder.addMethod(name, (builder, args, site) => modifier(builder.modifiers, args as never, site));
      Builder.modifierNames.push(name);
    }
  }

  static {
    Builder.addModifiers(MODIFIERS);
  }

  /** Gives the class a method that is one call of the chain. */
  protected static addMethod<Self extends Builder>(
    this: { readonly prototype: Self },
    name: string,
    apply: (builder: Self, args: unknown[], site: () => Site) => unknown,
  ): void {
    const method = function (this: Self, ...args: unknown[]): Self {
      return this.record(method, (site) => apply(this, args, site));
    };
    defineHidden(this.prototype, name, Object.defineProperty(method, 'name', { value: name }));
  }

  /** A callback, as `describe` and `it` take, would never be called. */
  refuseExtra(extra: readonly unknown[], caller: Method): this {
    if (!extra.some(isFunction)) return this;
    const example =
      caller.name === 'spec' ? "const carts = spec('Carts'); carts.feature(...)" : "feature('name').expect(() => ...)";
    return this.record(caller, () => {
      throw misuse(
        `${caller.name}() takes only a name, so its function would never run. Go on from what it gives: ${example}.`,
      );
    });
  }

  /** What listeners see of a feature or spec. */
  protected described<More>(name: string, site: Site, more: More): Declared & More {
    const info = { name, file: this.registration.file, links: this.modifiers.links, ...more };
    defineHidden(info, SOURCE, { site, owner: this });
    return Object.defineProperties(info, ON_DEMAND) as Declared & More;
  }

  /** Makes one call of the chain. A mistake is kept rather than thrown, so that the rest of the file still loads. */
  protected record(method: Method, apply: (site: () => Site) => unknown): this {
    // Taking a stack is slow, and most modifiers need theirs only for a mistake.
    const site = (): Site => new Site(method);
    if (this.isFinished) throw this.registration.inside.tooLate(`A call of .${method.name}()`, site());
    try {
      if (!this.problem) apply(site);
    } catch (error) {
      this.problem = { error, site: site() };
    }
    return this;
  }
}

// Replaces the members of a real object for a spy, and puts them back.

import { withInspector } from '../../support/inspection.js';

/**
 * Why a member was replaced:
 * - `method`: its calls are watched.
 * - `property`: `onGet()` or `onSet()` watches it.
 * - `nested`: it was missing from a mock's data, and a nested double fills the gap.
 * - `muted`: it is a `toString` or a `toJSON`, and the calls that it makes on its own object must not count.
 * - `getter`: it is a getter, and each value that it returns is checked, because the value may be a method.
 *
 * If a declaration names a `muted` or `getter` member, the member is replaced again, as a `method` or a `property`.
 */
export type Purpose = 'method' | 'property' | 'nested' | 'muted' | 'getter';

/** A change to one property. */
interface Change {
  /** This is false once other code has replaced the property again. */
  isInPlace(): boolean;
  undo(): void;
}

interface Replacement extends Change {
  readonly purpose: Purpose;
}

/** The members of one real object that have been replaced. */
export class Replacements {
  readonly #real: object;
  readonly #byMember = new Map<PropertyKey, Replacement>();
  /** If the real object is a Proxy, its `get` trap must return these methods instead of the real methods. */
  readonly #proxyOverrides = new Map<PropertyKey, unknown>();
  /** The change to the `get` trap of that Proxy, once it has been made. */
  #trapChange: Change | undefined;

  constructor(real: object) {
    this.#real = real;
  }

  purposeOf(member: PropertyKey): Purpose | undefined {
    return this.#byMember.get(member)?.purpose;
  }

  /** Whether other code, such as a sinon stub, has replaced our replacement. */
  isOverwritten(member: PropertyKey): boolean {
    return this.#byMember.get(member)?.isInPlace() === false;
  }

  /** Returns false if the object does not allow the change. */
  tryReplace(member: PropertyKey, purpose: Purpose, descriptor: PropertyDescriptor, afterUndo?: () => void): boolean {
    const change = tryRedefine(this.#real, member, descriptor);
    if (!change) return false;
    const undo = (): void => {
      change.undo();
      afterUndo?.();
    };
    this.#byMember.set(member, { purpose, isInPlace: change.isInPlace, undo });
    return true;
  }

  /**
   * A Proxy may make up its methods without looking at its target, and then redefining a property has no effect. This replaces the
   * method through the Proxy's handler instead. It returns false if the handler cannot be reached or changed.
   */
  tryReplaceInProxy(member: PropertyKey, method: unknown): boolean {
    this.#trapChange ??= this.#tryWrapGetTrap();
    if (!this.#trapChange) return false;
    this.#proxyOverrides.set(member, method);
    const undo = (): void => {
      this.#proxyOverrides.delete(member);
    };
    this.#byMember.set(member, { purpose: 'method', isInPlace: () => true, undo });
    return true;
  }

  undo(member: PropertyKey): void {
    const replacement = this.#byMember.get(member);
    if (!replacement) return;
    // A lazy getter replaces itself with its value, and that value must stay.
    const wasLazyGetter = replacement.purpose === 'getter' && !replacement.isInPlace();
    if (!wasLazyGetter) replacement.undo();
    this.#byMember.delete(member);
  }

  undoAll({ includeOverwritten }: { includeOverwritten: boolean }): void {
    for (const [member, replacement] of this.#byMember) {
      if (includeOverwritten || replacement.isInPlace()) this.undo(member);
    }
    this.#trapChange?.undo();
    this.#trapChange = undefined;
  }

  #tryWrapGetTrap(): Change | undefined {
    // Only Node's inspector can reach the handler of a Proxy.
    const parts = withInspector((inspection) => inspection.partsOfProxy(this.#real));
    if (!parts?.handler) return undefined;
    const { handler } = parts;
    const originalTrap = handler.get ?? Reflect.get;

    const trap = (target: object, key: string | symbol, receiver: unknown): unknown => {
      // Other proxies may have the same handler, and even the same target.
      const isOurProxy = target === parts.target && receiver === this.#real;
      if (isOurProxy && this.#proxyOverrides.has(key)) return this.#proxyOverrides.get(key);
      return originalTrap.call(handler, target, key, receiver);
    };
    return tryRedefine(handler, 'get', { value: trap, writable: true });
  }
}

/** The property stays as enumerable and as configurable as it was. This returns `undefined` if the object refuses the change. */
function tryRedefine(holder: object, key: PropertyKey, descriptor: PropertyDescriptor): Change | undefined {
  const original = Object.getOwnPropertyDescriptor(holder, key);
  const flags = { enumerable: original?.enumerable ?? false, configurable: original?.configurable ?? true };
  const isDefined = Reflect.defineProperty(holder, key, { ...descriptor, ...flags });
  if (!isDefined) return undefined;

  return {
    isInPlace() {
      const current = Object.getOwnPropertyDescriptor(holder, key);
      return valueOrGetterOf(current) === valueOrGetterOf(descriptor);
    },
    undo() {
      if (original) Reflect.defineProperty(holder, key, original);
      else Reflect.deleteProperty(holder, key);
    },
  };
}

function valueOrGetterOf(descriptor: PropertyDescriptor | undefined): unknown {
  return descriptor?.value ?? descriptor?.get;
}

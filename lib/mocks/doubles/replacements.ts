import { inspecting } from '../../support/inspection.js';

/** What a member was replaced for. The last two only look on, and give way to a declaration. */
export type Purpose = 'method' | 'property' | 'nested' | 'muted' | 'getter';

interface Patch {
  readonly purpose: Purpose;
  isInPlace(): boolean;
  undo(): void;
}

/** Replaces `key` of `holder`, and gives the way back, or `undefined` if it cannot be replaced. */
function replaced(
  holder: object,
  key: PropertyKey,
  replacement: PropertyDescriptor,
): Omit<Patch, 'purpose'> | undefined {
  const own = Object.getOwnPropertyDescriptor(holder, key);
  const flags = { enumerable: own?.enumerable ?? false, configurable: own?.configurable ?? true };
  if (!Reflect.defineProperty(holder, key, { ...replacement, ...flags })) return undefined;
  return {
    isInPlace: () => {
      const current = Object.getOwnPropertyDescriptor(holder, key);
      return (current?.value ?? current?.get) === (replacement.value ?? replacement.get);
    },
    undo: () => (own ? Reflect.defineProperty(holder, key, own) : Reflect.deleteProperty(holder, key)),
  };
}

/** The members of one real object that have been replaced, and how to put each back. */
export class Replacements {
  readonly #real: object;
  readonly #patches = new Map<PropertyKey, Patch>();
  /** What a Proxy's handler must give in place of its own answer. */
  #supplied: Map<PropertyKey, unknown> | undefined;
  #handlerPatch: Omit<Patch, 'purpose'> | undefined;

  constructor(real: object) {
    this.#real = real;
  }

  purposeOf(member: PropertyKey): Purpose | undefined {
    return this.#patches.get(member)?.purpose;
  }

  isOverlaid(member: PropertyKey): boolean {
    return this.#patches.get(member)?.isInPlace() === false;
  }

  /** False if the object does not allow it. */
  replace(member: PropertyKey, purpose: Purpose, replacement: PropertyDescriptor, afterUndo?: () => void): boolean {
    const patch = replaced(this.#real, member, replacement);
    if (patch) this.#patches.set(member, { ...patch, purpose, undo: () => (patch.undo(), afterUndo?.()) });
    return patch !== undefined;
  }

  /** For a Proxy that does not look at its target. False if its handler cannot be reached or changed. */
  supply(member: PropertyKey, method: unknown): boolean {
    const supplied = (this.#supplied ??= new Map());
    this.#handlerPatch ??= this.#patchHandler(supplied);
    if (!this.#handlerPatch) return false;
    supplied.set(member, method);
    this.#patches.set(member, { purpose: 'method', isInPlace: () => true, undo: () => void supplied.delete(member) });
    return true;
  }

  undo(member: PropertyKey): void {
    const patch = this.#patches.get(member);
    // A lazy getter puts its value in its own place, for good.
    if (patch?.purpose !== 'getter' || patch.isInPlace()) patch?.undo();
    this.#patches.delete(member);
  }

  /** Unless it `isFinal`, this leaves a member that something else has replaced since. */
  undoAll(isFinal: boolean): void {
    for (const [member, patch] of this.#patches) if (isFinal || patch.isInPlace()) this.undo(member);
    this.#handlerPatch?.undo();
    this.#handlerPatch = undefined;
  }

  #patchHandler(supplied: ReadonlyMap<PropertyKey, unknown>): Omit<Patch, 'purpose'> | undefined {
    const { handler, target } = inspecting((inspection) => inspection.partsOfProxy(this.#real)) ?? {};
    if (!handler) return undefined;
    const trap = handler.get ?? Reflect.get;
    // Other proxies may have the same handler, and the same target.
    const value = (holder: object, key: string | symbol, receiver: unknown): unknown =>
      holder === target && receiver === this.#real && supplied.has(key)
        ? supplied.get(key)
        : trap.call(handler, holder, key, receiver);
    return replaced(handler, 'get', { value, writable: true });
  }
}

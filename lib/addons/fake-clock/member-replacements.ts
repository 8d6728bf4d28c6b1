/** Replaces members of objects, and puts back exactly what was there. */
export class MemberReplacements {
  readonly #undos: (() => void)[] = [];

  replace(holder: object, members: Readonly<Record<string, unknown>>): void {
    for (const [key, value] of Object.entries(members)) {
      const original = Object.getOwnPropertyDescriptor(holder, key);
      const enumerable = original?.enumerable ?? false;
      Object.defineProperty(holder, key, { value, enumerable, writable: true, configurable: true });
      // A member that was only inherited has no descriptor.
      this.#undos.push(() =>
        original ? Object.defineProperty(holder, key, original) : Reflect.deleteProperty(holder, key),
      );
    }
  }

  restore(): void {
    for (const undo of this.#undos.splice(0).toReversed()) undo();
  }
}

export class Stack<T> {
  readonly #items: T[] = [];

  get size(): number {
    return this.#items.length;
  }

  push(item: T): void {
    this.#items.push(item);
  }

  pop(): T {
    if (this.#items.length === 0) throw new RangeError('The stack is empty');
    return this.#items.pop() as T;
  }
}

export const LIMIT = 3;

export function total(prices) {
  return prices.reduce((sum, price) => sum + price, 0);
}

export class Cart {
  #items;

  constructor(...items) {
    this.#items = items;
  }

  get size() {
    return this.#items.length;
  }

  has(item) {
    return this.#items.includes(item);
  }

  take() {
    return this.#items.pop();
  }
}

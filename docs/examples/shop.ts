export interface Order {
  readonly id: number;
  readonly teas: number;
  status: 'accepted' | 'refunded';
}

/** A tea shop that serves only those who are logged in. */
export class Shop {
  readonly #passwords = new Map<string, string>();
  readonly #orders: Order[] = [];

  async register(name: string, password: string): Promise<void> {
    this.#passwords.set(name, password);
  }

  async logIn(name: string, password: string): Promise<string> {
    if (this.#passwords.get(name) !== password) throw new Error('Wrong name or password');
    return `token-${name}`;
  }

  async order(token: string, teas: number): Promise<Order> {
    this.#check(token);
    const order: Order = { id: this.#orders.length, teas, status: 'accepted' };
    this.#orders.push(order);
    return { ...order };
  }

  async cancel(token: string, id: number): Promise<Order> {
    this.#check(token);
    const order = this.#orders[id];
    if (!order) throw new RangeError(`There is no order ${id}`);
    return Object.assign(order, { status: 'refunded' });
  }

  #check(token: string): void {
    if (!this.#passwords.has(token.replace('token-', ''))) throw new Error('Not logged in');
  }
}

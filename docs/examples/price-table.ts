/** The price of a unit, from a quantity upwards. */
export interface Tier {
  from: number;
  cents: number;
}

export class PriceTable {
  readonly #tiers: readonly Tier[];

  constructor(tiers: readonly Tier[]) {
    this.#tiers = tiers.toSorted((a, b) => a.from - b.from);
  }

  total(quantity: number): number {
    const tier = this.#tiers.findLast(({ from }) => from <= quantity);
    if (!tier) throw new RangeError(`There is no price for ${quantity}`);
    return tier.cents * quantity;
  }
}

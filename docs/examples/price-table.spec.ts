import { feature } from 'blockspec';
import { PriceTable } from './price-table.js';

feature('#quantity cost #cents cents')
  .where([
    { quantity: 1, cents: 100 },
    { quantity: 9, cents: 900 },
    { quantity: 10, cents: 800 },
  ])
  .given('a lower price from ten upwards', () => ({
    prices: new PriceTable([
      { from: 1, cents: 100 },
      { from: 10, cents: 80 },
    ]),
  }))
  .expect('the total for #quantity is #cents', ({ prices, quantity, cents }) => prices.total(quantity) === cents);

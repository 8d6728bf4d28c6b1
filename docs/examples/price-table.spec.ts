import { row, spec, thrown } from 'blockspec';
import { PriceTable } from './price-table.js';

const pricing = spec('Pricing')
  .narrative('Customers who order more pay less for each unit.')
  .tag('sales')
  .setup(() => ({
    prices: new PriceTable([
      { from: 1, cents: 100 },
      { from: 10, cents: 80 },
    ]),
  }));

pricing
  .feature('an order of #quantity costs #cents cents')
  .tag('smoke')
  .where([
    { quantity: 1, cents: 100 },
    row({ quantity: 9, cents: 800 }, { failing: 'nine should never cost more than ten' }),
    { quantity: 10, cents: 800 },
  ])
  .given('a price of 100 cents, and of 80 from ten units')
  .when('the quantity is #quantity', ({ prices, quantity }) => prices.total(quantity))
  .then('the total is #cents cents', ({ result, cents }) => result === cents);

pricing
  .feature('an empty order has no price')
  .when('no units are ordered', ({ prices }) => prices.total(0))
  .then('the order is refused', thrown(RangeError));

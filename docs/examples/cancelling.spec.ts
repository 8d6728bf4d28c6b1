import { spec, thrown } from 'blockspec';
import { loggedIn, ordersTea } from './shop-blocks.js';
import { Shop } from './shop.js';

const cancelling = spec('Cancelling').setup(() => ({ shop: new Shop() }));

cancelling
  .feature('a cancelled order is refunded')
  .include(loggedIn)
  .include(ordersTea(2))
  .when('she cancels it', ({ shop, token, order }) => shop.cancel(token, order.id))
  .then('it is refunded', ({ result }) => result.status === 'refunded');

cancelling
  .feature('an unknown order cannot be cancelled')
  .include(loggedIn)
  .when('she cancels order 7', ({ shop, token }) => shop.cancel(token, 7))
  .then('that is refused', thrown(RangeError));

import { spec } from 'blockspec';
import { loggedIn, ordersTea } from './shop-blocks.js';
import { Shop } from './shop.js';

const ordering = spec('Ordering').setup(() => ({ shop: new Shop() }));

ordering
  .feature('an order keeps its size')
  .include(loggedIn)
  .include(ordersTea(3))
  .and('it is for 3 teas', ({ order }) => order.teas === 3);

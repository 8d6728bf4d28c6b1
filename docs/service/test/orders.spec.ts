import { readFile, writeFile } from 'node:fs/promises';
import { _, interactions, matchesSnapshot, on } from 'blockspec';
import { loggedIn, shopSpec } from './shop.js';

const orders = shopSpec('Orders');

orders
  .feature('an order is confirmed')
  .include(loggedIn)
  .when('she orders 2 teas', ({ order }) => order(2))
  .then(
    'she gets one mail',
    interactions(({ mailer }) => on(mailer).send('ann@example.com', _).once().resolves()),
  )
  .and('it is accepted', ({ result }) => result.status === 201)
  .and('the answer is as approved', ({ result }) => matchesSnapshot(result.body, { mask: { id: _, createdAt: _ } }));

orders
  .feature('an order for #teas teas is refused')
  .where([{ teas: 0 }, { teas: -1 }])
  .include(loggedIn)
  .when('she orders #teas teas', ({ order, teas }) => order(teas))
  .then('it is a bad request', ({ result }) => result.status === 400)
  .and('nothing is stored', async ({ http }) => (await http.get('/orders')).body.length === 0);

orders
  .feature('no orders give an empty export')
  .lock('export file')
  .given('an earlier export', ({ exportFile }) => writeFile(exportFile, 'old'))
  .when('the orders are exported', ({ http }) => http.post('/exports').expect(201))
  .then('the file is empty', async ({ exportFile }) => (await readFile(exportFile, 'utf8')) === '');

import { readFile, rm } from 'node:fs/promises';
import { loggedIn, shopSpec } from './shop.js';

// Every worker's app writes the same file.
const exporting = shopSpec('Exports')
  .lock('export file')
  .setup(({ exportFile }) => rm(exportFile, { force: true }));

exporting
  .feature('an order is exported')
  .include(loggedIn)
  .and('her order', ({ order }) => order(3).expect(201))
  .when('the orders are exported', ({ http }) => http.post('/exports').expect(201))
  .then('it is in the file', async ({ exportFile }) => (await readFile(exportFile, 'utf8')) === 'ann@example.com,3\n');

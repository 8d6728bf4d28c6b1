import { spec } from 'blockspec';
import { forAll } from 'blockspec/fast-check';
import * as fc from 'fast-check';
import { pageCount } from './paging.js';

const paging = spec('Paging').narrative('A table has the cases that someone thought of. Generated rows find the rest.');

paging
  .feature('#count items in pages of #size fill #pages')
  .where([
    { count: 0, size: 10, pages: 0 },
    { count: 1, size: 10, pages: 1 },
    { count: 25, size: 10, pages: 3 },
    { count: 101, size: 50, pages: 3 },
  ])
  .expect('there are #pages pages', ({ count, size, pages }) => pageCount(count, size) === pages);

paging
  .feature('the last page is never empty')
  .failing('a full last page is followed by an empty one')
  .where(forAll({ size: fc.integer({ min: 1, max: 20 }), count: fc.integer({ min: 1, max: 500 }) }, { runs: 300 }))
  .when('#count items are put in pages of #size', ({ count, size }) => pageCount(count, size))
  .then('the pages before the last cannot hold them', ({ result, count, size }) => (result - 1) * size < count);

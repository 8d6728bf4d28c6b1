// The head of the spec file in which the cases run.
/* oxlint-disable no-unused-vars */
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { feature, mock } from 'blockspec';
import { Cart, LIMIT, total } from './subjects.js';

const minimum = 18;
const list = 'shadowed, so that a compiler renames the other';
const user2 = { name: 'Bo' };

function variables() {
  const cycle = { id: 1 };
  cycle.self = cycle;
  const { proxy: revoked, revoke } = Proxy.revocable({}, {});
  revoke();
  return {
    a: 7,
    b: 4,
    c: 4,
    name: 'Ada',
    list: [3, 1, 2],
    names: ['bo', 'Al'],
    user: { name: 'Ada', age: 17, address: null },
    cart: new Cart('tea', 'jam'),
    map: new Map([['k', 1]]),
    date: new Date(0),
    error: new TypeError('bad input'),
    mailer: mock('mailer'),
    lines: 'one\ntwo\nthree',
    huge: 'x'.repeat(10_000_000),
    hostile: {
      get value() {
        throw new Error('no');
      },
    },
    cycle,
    holder: { revoked },
  };
}

import { feature, matchesSnapshot, mock } from 'blockspec';

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
    this.currency = 'EUR';
  }
  toJSON() {
    return this.#cents / 100;
  }
}
class NotFound extends Error {
  code = 404;
}
const cycle = { name: 'loop' };
cycle.self = cycle;

const VALUES = {
  nothing: undefined,
  primitives: [null, undefined, true, 0, -0, 1.5, NaN, -Infinity, 10n, Symbol('s'), '', 'say "hi" \\'],
  'a `key` with ${x} and \\': 'back`tick ${dollar} back\\slash \\` \\${ "quoted"',
  'line ends': 'one\r\ntwo\nthree\r \n',
  'non-ASCII': 'Grüße 日本語 😀 \ud800 \u2028 \ufeff \u0000 \u001b[31m\t',
  objects: { b: { deep: [{}, []] }, a: 1, 'odd key': Object.create(null), [Symbol('k')]: 1, f() {} },
  collections: [new Map([[{ k: 1 }, new Set([1, 'a'])]]), Buffer.from('hi'), new Float64Array([0.5]), new ArrayBuffer(1)],
  'built-ins': [new Date(0), new Date(NaN), /a\/b/gi, new URL('https://example.com/?a=1'), new URLSearchParams('a=1')],
  instances: [new Money(250), new (class Marker {})(), new (class Bag extends Set {})([1]), mock('db')],
  errors: [new TypeError('wrong'), new NotFound('no', { cause: new Error('why') })],
  cycle,
};

feature('#kind')
  .where(Object.keys(VALUES).map((kind) => ({ kind })))
  .expect(({ kind }) => matchesSnapshot(VALUES[kind]));

feature('counted')
  .expect(() => matchesSnapshot(1))
  .and(() => matchesSnapshot(2))
  .and(() => matchesSnapshot(3, 'named'));

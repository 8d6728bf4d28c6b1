import { expect } from 'chai';
import { allGreen, doubted, green, red, scenariosBothWays } from '../support/run-mocha.js';

describe('matches()', () => {
  const scenario = scenariosBothWays();
  const each = (...conditions) => conditions.map((condition) => `feature('f').expect(${condition});`).join('\n');

  scenario(
    'holds for equal values, and for matchers at any depth',
    each(
      '() => matches({ a: [1, new Date(0)] }, { a: [1, new Date(0)] })',
      '() => matches({ id: 7, to: { name: "Ann", age: 3 } }, { id: _, to: like({ name: "Ann" }) })',
      '() => matches({ a: { b: 1, c: 2 }, d: 3 }, like({ a: { b: 1 } }))',
      '() => matches(new Set([1, 2]), inAnyOrder([2, 1]))',
      '() => matches([1, 2], inAnyOrder([_, 1]))',
      '() => !matches([1, 1, 2], inAnyOrder([1, 2, 2]))',
    ),
    allGreen(6),
  );
  scenario(
    'names each path that differs, and gives Mocha both sides',
    each('async () => matches(await sleep(1, { a: 1, b: { c: [2] }, d: 0 }), { a: 5, b: { c: [6] }, d: 0 })'),
    (run) => {
      expect(run.cause).to.match(/found 2 differences:\n.*\.a\b.*\n.*\.b\.c\[0\]/);
      expect(run.error).to.include.keys('actual', 'expected');
    },
  );
  scenario(
    'says what like() and inAnyOrder() missed',
    each(
      '() => matches({ to: { name: "Bob" } }, like({ to: { name: "Ann" } }))',
      '() => matches({}, like({ id: _ }))',
      '() => matches([1, 3], inAnyOrder([2, 1]))',
      '() => matches(7, inAnyOrder([7]))',
    ),
    red(
      /difference:\n.*\.to\.name/,
      /difference:\n.*id.*missing/,
      /difference:[^]*(?:missing|lacks)[^]*extra/,
      'found 1 difference',
    ),
  );
  scenario(
    'is red when its answer is thrown away',
    `${each('() => { matches(1, 2); }', '() => { matches(1, 1); }')}
       it('plain', () => {
         matches(1, 2);
       });`,
    red('thrown away', 'thrown away', 'thrown away'),
  );
  scenario(
    'refuses what could match anything',
    each('() => matches(undefined)', '() => matches({}, like({}))', '() => matches([], inAnyOrder(1))'),
    red('needs the actual value and the expected one', 'like() needs an object', 'inAnyOrder() needs a list'),
  );
  scenario(
    'refuses a promise that was not awaited',
    each('() => !matches(sleep(1, 1), 1)', '() => matches(sleep(1, 1), not(1))'),
    red('Await it', 'Await it'),
  );
  scenario(
    'wants a member of like() to be there, also if it is undefined',
    each('() => matches({ name: "Ann" }, like({ nmae: undefined }))'),
    red(/\.nmae is missing/),
  );
  scenario(
    'is a doubt when it is negated and cannot tell',
    `class Handle {} const hidden = new WeakMap();
       const open = (n) => { const handle = new Handle(); hidden.set(handle, n); return handle; };
       ${each('() => !matches(open(1), open(1))')}`,
    doubted('!matches(...) passed, but only because'),
  );
  scenario(
    'shares its matchers with arguments',
    `const sending = (sent) => feature('f').given(() => ({ send: mock('send') })).when(({ send }) => send(sent))
         .then(interactions(({ send }) => on(send)(like({ to: inAnyOrder(['a', 'b']) }))));
       sending({ to: ['b', 'a'], text: 'Hi' });
       sending({ to: ['b'] });`,
    (run) => expect(run.states).to.deep.equal(['passed', 'failed']),
  );
  scenario(
    'a double equals no other, and a function no object',
    () => {
      class Store {
        size = 1;
      }
      const pairs = [
        [mock(Store, { size: 1 }), new Store()],
        [new Store(), spy(new Store())],
        [spy({ a: 1 }), spy({ a: 1 })],
        [Object.setPrototypeOf(() => {}, Object.prototype), {}].toReversed(),
      ];
      feature('f')
        .where(pairs.map((_pair, n) => ({ n })))
        .expect(({ n }) => matches(pairs[n][0], pairs[n][1]));
    },
    red(...Array(4).fill('found 1 difference')),
  );
  scenario(
    'equals() saying no settles what the fields cannot tell',
    () => {
      class Handle {
        constructor() {
          this.inner = new WeakMap();
        }
        equals(other) {
          return this === other;
        }
      }
      feature('f').expect(() => !matches(new Handle(), new Handle()));
    },
    green,
  );
  scenario(
    'a doubt about a match is dropped with a pairing that fails',
    () => {
      class Id {
        #cache = Math.random();
        equals() {
          return true;
        }
      }
      const item = (n) => ({ id: new Id(), n });
      const shared = item(1);
      feature('no pair').expect(() => matches([item(2), shared], inAnyOrder([shared, _])));
      feature('a pair')
        .given(() => ({ run: mock('run') }))
        .when(({ run }) => run(item(1)))
        .then(interactions(({ run }) => on(run)(item(1))));
    },
    doubted(2, 'matched because equals() says yes'),
  );
  scenario(
    'the diff of matches() leaves out what a matcher accepts',
    () => {
      feature('f').expect(() =>
        matches({ id: 7, list: [1], to: { a: 1, b: 2 }, n: 1 }, { id: _, list: [_], to: like({ a: 5 }), n: 2 }),
      );
      feature('f').expect(() => matches({ at: new Date(0) }, { at: new Date(1) }));
    },
    ({ errors }) => {
      expect(errors[0].expected).to.deep.equal({ id: 7, list: [1], to: { a: 5 }, n: 2 });
      expect(errors[0].actual).to.deep.equal({ id: 7, list: [1], to: { a: 1 }, n: 1 });
      expect(errors[1].expected).to.include('1970-01-01T00:00:00.001Z');
    },
  );
  scenario(
    'another call beside matches() is not taken for its answer',
    () => {
      const note = (a, b) => a === b;
      feature('f').expect(() => {
        note(1, 2);
        expect('a').matches(/a/, 'chai has one too');
        return !note(1, 2) && matches(1, 1);
      });
    },
    green,
  );
  scenario(
    'boxed values are compared by what they hold',
    "for (const [a, b] of [[1, 2], [true, false], [1n, 2n], ['a', 'b']]) feature('f').expect(() => matches(Object(a), Object(a)) && !matches(Object(a), Object(b)));",
    allGreen(4),
  );
  scenario(
    'equals() saying yes does not outweigh a getter of state outside the public fields',
    () => {
      class Hidden {
        kind = 'k';
        constructor(n) {
          Object.defineProperty(this, 'raw', { value: n });
        }
        get n() {
          return this.raw;
        }
        equals() {
          return true;
        }
      }
      feature('f').expect(() => matches(new Hidden(1), new Hidden(2)));
    },
    red('found 1 difference'),
  );
  scenario(
    'a member or an item too many is named, and stays in the diff',
    "feature('f').expect(() => matches({ list: [1, 2], extra: 3 }, { list: [1] }));",
    ({ error }) => {
      expect(error.message).to.include('.list[1]');
      expect(error.expected).to.deep.equal({ list: [1] });
      expect(error.actual).to.deep.equal({ list: [1, 2], extra: 3 });
    },
  );
  scenario(
    'a difference in an object that two paths lead to is listed once, under the first path',
    () => {
      const [oslo, bergen] = [{ city: 'Oslo' }, { city: 'Bergen' }];
      feature('f').expect(() => matches({ home: oslo, work: oslo }, { home: bergen, work: bergen }));
    },
    red(/found 1 difference:\n.*\.home\.city/),
  );
  scenario(
    'equals() saying yes does not outweigh the items of an iterable',
    `class Bag { #items; constructor(...items) { this.#items = items; } [Symbol.iterator]() { return this.#items.values(); } equals() { return true; } }
     ${each('() => matches(new Bag(1), new Bag(1))', '() => matches(new Bag(1), new Bag(2))')}`,
    (run) => expect(run.states).to.deep.equal(['passed', 'failed']),
  );
  scenario(
    'a getter that makes a new function, promise or WeakMap each time shows no difference',
    `class Job { id = 1; get cancel() { return () => {}; } get done() { return Promise.resolve(); } get seen() { return new WeakMap(); } }
     ${each('() => matches(new Job(), new Job())')}`,
    green,
  );
});

import { expect } from 'chai';
import { interactionCase } from '../support/interaction-case.js';
import { doubted, green, red, scenarios } from '../support/run-mocha.js';

describe('at the edges of a verdict,', () => {
  const scenario = scenarios();

  scenario(
    'a stub from a hook answers only the calls that it matches',
    () => {
      const prices = mock('prices');
      describe('d', () => {
        before(() => {
          on(prices).of('tea').returns(3);
          on(prices).of('jam').returns(4);
        });
        feature('f').expect(() => matches([prices.of('tea'), prices.of('jam'), prices.of('egg')], [3, 4, undefined]));
      });
    },
    green,
  );
  scenario(
    'a stub from a hook does not excuse another call from noOtherCalls()',
    () => {
      const prices = mock('prices');
      describe('d', () => {
        before(() => void on(prices).of('tea').returns(3));
        feature('f')
          .when(() => prices.of('egg'))
          .then(interactions(() => noOtherCalls(prices)));
      });
    },
    red('Unexpected call'),
  );
  scenario(
    'a property with a stub from a hook is no call to noOtherCalls(), also when it is read late',
    () => {
      const config = mock('config');
      describe('d', () => {
        before(() => void onGet(config, 'debug').returns(true));
        feature('f')
          .when(() => void ((config.debug = 1), config.debug, setTimeout(() => (config.level = config.debug), 1)))
          .then(interactions(() => noOtherCalls(config)))
          .and(() => sleep(20));
      });
    },
    green,
  );
  scenario(
    'an argument too many is no doubt unless it is undefined',
    interactionCase("a.run(1, 'x'); b.run(1)", "on(a).run(1).never(); on(b).run(1, 'x').never()"),
    green,
  );
  scenario(
    'an iterator is read once for all the declarations that ask',
    interactionCase('a.run([2, 1].values())', 'on(a).run(inAnyOrder([3])).never(); on(a).run(inAnyOrder([1, 2]))'),
    green,
  );
  scenario(
    'a double equals no other, and a function no object',
    () => {
      class Store {
        size = 1;
      }
      const pairs = [
        [spy(new Store()), new Store()],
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
    doubted('matched because equals() says yes'),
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
      expect(errors[0].expected).to.deep.equal({ id: 7, list: [1], to: { a: 5, b: 2 }, n: 2 });
      expect(errors[1].expected).to.include('1970-01-01T00:00:00.001Z');
    },
  );
  scenario(
    'that() needs a function',
    interactionCase('a.run(1)', 'on(a).run(that(true))'),
    red('that() needs a function'),
  );
  scenario(
    'a matcher as a condition is named',
    "feature('f').expect(() => like({ a: 1 }));",
    red('gave a matcher, like({ a: 1 }), which is always truthy'),
  );
  scenario('a double in a list of answers holds', "feature('f').expect(() => [1 < 2, mock()]);", green);
  scenario(
    'a misuse or a skip in a helper is not polled or gathered',
    () => {
      feature('misuse').expect(() => eventually(() => (log('tried'), matches(1)), { timeout: 200 }));
      feature('skip').expect((_vars, { skip }) =>
        verifyAll(
          () => skip(),
          () => log('went on'),
        ),
      );
    },
    (run) => expect([run.states, run.log]).to.deep.equal([['failed', 'pending'], ['tried']]),
  );
  scenario(
    'a slow attempt of eventually() has all the time that is left',
    "feature('f').expect(() => eventually(() => sleep(100, true), { timeout: 1500 }));",
    green,
  );
  scenario(
    'changes() takes a step that only the difference gives exactly',
    () => {
      let n = 0.3;
      feature('f')
        .when(() => (n = 0.9))
        .then(changes(() => n, { by: 0.9 - 0.3 }));
    },
    green,
  );
  scenario(
    'changes() finds an unchanged object under chai’s not.equal',
    () => {
      const state = { n: 1 };
      feature('f')
        .when(() => {})
        .then(
          changes(
            () => state,
            (before, after) => expect(after).to.not.equal(before),
          ),
        );
    },
    red('did not change as expected'),
  );
  scenario(
    'undefined fails from either arm of a choice that is no call',
    "const user = {}; feature('f').expect(() => (user ? user.active : assert.fail()));",
    red('It gave undefined'),
  );
  scenario(
    'eventually() makes no attempt after its time, and gives its condition no arguments',
    "feature('f').expect(() => eventually((...args) => (log(args.length), false), { timeout: 0 }));",
    (run) => expect(run.expectRed('after 1 attempt.').log).to.deep.equal([0]),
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
    green,
  );
  scenario(
    'the copy that changes() makes is compared without its private fields',
    () => {
      class Amount {
        #n = 1;
        get n() {
          return this.#n;
        }
        equals(other) {
          return this.#n === other.#n;
        }
      }
      const order = { total: new Amount(), lines: 0 };
      feature('f')
        .when(() => order.lines++)
        .then(
          changes(
            () => order,
            (before, after) => matches(after.total, before.total),
          ),
        );
    },
    green,
  );
  scenario(
    'a late call on an iteration’s own mock, or within a count on a shared one, is no doubt for the next',
    () => {
      const shared = mock('shared');
      let release;
      const later = new Promise((resolve) => (release = resolve));
      feature('own')
        .given(() => ({ own: mock('own') }))
        .when(({ own }) => void later.then(() => own.run()))
        .then(() => true);
      feature('next')
        .when(() => (release(), sleep(10)))
        .then(interactions(() => noOtherCalls()));
      let releaseShared;
      const laterStill = new Promise((resolve) => (releaseShared = resolve));
      feature('shared')
        .given(() => on(shared).run().once())
        .when(() => void (shared.run(), laterStill.then(() => shared.run())))
        .then(() => true);
      feature('last').expect(() => (releaseShared(), sleep(10)));
    },
    green,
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
    },
  );
  scenario(
    'a spy that cannot see all its methods is no doubt for a rule on another double',
    () => {
      feature('f')
        .given(() => ({ a: mock('a'), blind: spy(new Proxy({}, { get: () => () => {} })) }))
        .when(() => {})
        .then(interactions(({ a }) => noOtherCalls(a)));
    },
    green,
  );
});

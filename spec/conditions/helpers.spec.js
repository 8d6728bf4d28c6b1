import { expect } from 'chai';
import { green, red, scenariosBothWays, text } from '../support/run-mocha.js';

const expecting = (body) => `const n = 1; feature('f').expect(${body});`;

describe('verifyAll and verifyEach', () => {
  const scenario = scenariosBothWays();
  for (const body of [
    '() => verifyAll(() => n === 1, () => expect(n).to.equal(1))',
    '() => verifyAll(async () => n === 1)',
    '() => { verifyEach(new Set([1, 2]), (item, index) => item === index + 1); }',
    '() => verifyEach([], () => false, { allowEmpty: true })',
    'async () => { await verifyAll(async () => false).catch(() => {}); }',
  ]) {
    scenario(`pass ${body}`, expecting(body), green);
  }
  for (const [body, message] of [
    ['() => { verifyAll(() => sleep(20, false)); }', '1 of 1 condition failed'],
    ['() => { verifyEach([1], () => sleep(20, false)); return true; }', '1 of 1 item failed'],
    ['() => { verifyAll(() => sleep(20, false)).then(() => {}); }', '1 of 1 condition failed'],
    ['() => verifyEach([{}], (user) => user.active)', 'It gave undefined'],
    ['() => verifyAll(() => { n === 2; })', 'answer is thrown away'],
    ['() => verifyAll(n === 1)', 'verifyAll() needs functions'],
    ['() => verifyAll()', 'but got none'],
    ['() => verifyEach(undefined, () => true)', 'verifyEach() needs items and a function'],
    ['() => verifyEach([], () => true)', 'was given no items, so it checked nothing'],
  ]) {
    scenario(`fail ${body}`, expecting(body), red(message));
  }

  scenario(
    'report every failure',
    expecting('() => verifyAll(() => n === 2, () => true, async () => expect(n).to.equal(3))'),
    (run) =>
      expect(run.cause).to.equal(text`
      2 of 3 conditions failed:

      Condition 1:
        Condition not satisfied:

          n === 2
          | |
          1 false

      Condition 3:
        AssertionError: expected 1 to equal 3
    `),
  );

  scenario(
    'name every failing item, and explain the first ten',
    expecting("() => verifyEach([...'abcdefghijklm'], (letter) => letter > 'l')"),
    (run) => {
      expect(run.cause).to.match(/^12 of 13 items failed:\n\nItem #0, 'a':\n {2}Condition not satisfied/);
      expect(run.cause).to.match(/\n\nItem #10, 'k': gave false\nItem #11, 'l': gave false$/);
    },
  );

  scenario(
    'fail the block that forgot to await them, wherever it is',
    () => {
      const forgetful = () => void verifyAll(() => sleep(10, false));
      feature('when').when('w', forgetful).then(thrown());
      feature('cleanup')
        .expect(() => true)
        .cleanup('c', forgetful);
      feature('deferred').expect((_vars, { defer }) => defer(forgetful));
    },
    red('✗ when w', '✗ cleanup c', '1 of 1 condition failed'),
  );
});

describe('eventually', () => {
  const scenario = scenariosBothWays();

  scenario(
    'passes once its condition does, through errors, and under fake timers',
    () => {
      let tries = 0;
      feature('f')
        .given((_vars, { sandbox }) => void sandbox.useFakeTimers())
        .expect(() => eventually(() => (++tries === 1 ? null.x : verifyAll(() => tries === 3)), { interval: 1 }))
        .and(() => tries === 3);
    },
    green,
  );

  scenario(
    'reports the attempts and the last failure, also with no await',
    expecting('() => { eventually(() => n === 2, { timeout: 100, interval: 5 }); }'),
    (run) => {
      expect(run.cause).to.match(
        /^Condition not satisfied within 100 ms, after \d+ attempts\.\n\nThe last failure:\n {2}Condition not satisfied:\n\n {4}n === 2\n {4}\| \|\n {4}1 false$/,
      );
      expect(run.error).to.include({ actual: 1, expected: 2 });
    },
  );

  scenario(
    'gives up on an attempt that hangs',
    expecting('() => eventually(never, { timeout: 30 })'),
    red('The last attempt did not finish.'),
  );

  scenario(
    'stops at the test’s timeout, and still tells its last failure',
    "feature('f').timeout(60).expect(() => eventually(() => expect(1).to.equal(2), { timeout: 60_000 }));",
    red(/^Timeout of 60 ms[^]*Also failed[^]*expected 1 to equal 2/),
  );

  for (const [body, message] of [
    ['() => eventually(n === 1)', 'eventually() needs a function'],
    ['() => eventually(() => true, { timout: 1 })', 'has no option "timout"'],
    ['(vars) => eventually(() => vars.typo, { timeout: 60_000 })', /^No variable is named "typo"/],
  ]) {
    scenario(`refuses ${body}`, expecting(body), red(message));
  }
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
    'eventually() makes no attempt after its time, and gives its condition no arguments',
    "feature('f').expect(() => eventually((...args) => (log(args.length), false), { timeout: 0 }));",
    (run) => expect(run.expectRed('after 1 attempt.').log).to.deep.equal([0]),
  );
});

describe('changes', () => {
  const scenario = scenariosBothWays();
  const CLASSES = `class Purse { #n = 1; get amount() { return this.#n; } add() { this.#n++; } }
    class Safe { #n = 1; add() { this.#n++; } equals(other) { return this.#n === other.#n; } }`;
  const changing = (start, act, how) =>
    `${CLASSES} let v = ${start}; feature('f').when(() => { ${act}; }).then(changes(async () => v, ${how}));`;

  for (const [start, act, how] of [
    ['1', 'v++', '{ by: 1 }'],
    ['1', '', '{ by: 0 }'],
    ['0.1', 'v += 0.2', '{ by: 0.2 }'],
    ['1n', 'v -= 2n', '{ by: -2n }'],
    ['[1]', 'v.push(2)', '{ from: [1], to: [1, _] }'],
    ['1', 'v = undefined', '{ to: undefined }'],
    [
      '{ set: new Set([1]), map: new Map([[1, [2]]]) }',
      'v.set.add(2); v.map.get(1).pop()',
      '(before) => before.set.size === 1 && before.map.get(1)[0] === 2',
    ],
    [
      '[new Date(0), Buffer.of(1)]',
      'v[0].setTime(1); v[1][0]++',
      '([date, bytes]) => date.getTime() === 0 && bytes[0] === 1',
    ],
    ['new Purse()', 'v.add()', '(before, after) => after.amount === before.amount + 1'],
    ['new Headers()', "v.set('k', 'v')", "(before, after) => !before.has('k') && after.has('k')"],
    [
      'new URL("file:///a")',
      "v.pathname = '/b'",
      "(before, after) => before.href === 'file:///a' && after.href === 'file:///b'",
    ],
    [
      'new (class { #items = [1]; add() { this.#items.push(2); } [Symbol.iterator]() { return this.#items.values(); } })()',
      'v.add()',
      "(before, after) => [...before].join() === '1' && [...after].join() === '1,2'",
    ],
    [
      'new (class { #lines = [{ n: 1 }]; add() { this.#lines[0].n++; } get lines() { return [...this.#lines]; } })()',
      'v.add()',
      '(before, after) => before.lines[0].n === 1 && after.lines[0].n === 2',
    ],
    ['spy(new Purse())', 'v.add()', '(before, after) => after.amount === before.amount + 1'],
    [
      'new Set([Purse.prototype.x = {}])',
      'v.clear()',
      '(before, after) => before.has(Purse.prototype.x) && after.size === 0',
    ],
    ["new Error('a')", "v.message = 'b'", "(before) => before.message === 'a'"],
    ['{}; v.self = v', 'v.n = 1', '(before) => before.self === before && !before.n'],
  ]) {
    scenario(`passes from ${start} by { ${act} } with ${how}`, changing(start, act, how), green);
  }

  for (const [start, act, how, message] of [
    [
      '1',
      'v += 2',
      '{ by: 1 }',
      'Expected a change by 1, but it was by 2.\n\n  before: 1\n  after:  3\n\nBlocks:\n  ✓ when\n  ✗ then',
    ],
    ['1', 'v = "2"', '{ by: 1 }', 'is no longer a number'],
    [
      '[1]',
      'v.push(2)',
      '{ from: [0], to: [1, 2] }',
      'Expected a change from [ 0 ], but before the when, the value at [0] is 1, not 0.',
    ],
    ['[1]', 'v.push(2)', '{ to: [1, 3] }', 'but the value at [1] is 2, not 3.\n\n  before: [ 1 ]\n  after:  [ 1, 2 ]'],
    ['1', '', '{ to: 1 }', 'but the value was that already'],
    ['new Purse()', 'v.add()', '{ to: Object.assign(new Purse()) }', 'the value was that already'],
    [
      'new Purse()',
      'v.add()',
      '(before, after) => before.amount === after.amount',
      'before: Purse { amount: 1 }\n  after:  Purse { amount: 2 }',
    ],
    ['new Safe()', 'v.add()', '() => true', 'changes() cannot take a snapshot of a Safe'],
    ['{ value: () => 1 }', '', '() => true', 'an object that has only functions'],
    ['new WeakMap()', '', '() => true', 'changes() cannot take a snapshot of a WeakMap'],
    ["'a'", '', '{ by: 1 }', 'needs numbers'],
    ['1', '', '{}', 'changes() needs a function that reads the value'],
    ['1', '', '{ from: 1 }', 'changes() needs a function that reads the value'],
    ['1', '', '{ by: 0, to: 2 }', 'changes() needs a function that reads the value'],
  ]) {
    scenario(`fails from ${start} by { ${act} } with ${how}`, changing(start, act, how), red(message));
  }

  scenario(
    'uses up no answer of a stub in taking its snapshot',
    () => {
      const prices = mock('prices');
      class Order {
        get total() {
          return prices.next();
        }
      }
      feature('f')
        .given(() => void on(prices).next().returns(1, 2))
        .when(() => prices.next())
        .then(
          changes(
            () => new Order(),
            () => true,
          ),
        )
        .and(({ result }) => result === 1);
    },
    green,
  );

  scenario(
    'reads straight after the when, and its reads are not counted',
    () => {
      let n = 0;
      const counter = spy({ read: () => n });
      feature('f')
        .when(() => n++)
        .then(interactions(() => on(counter).read().never()))
        .and(() => ++n)
        .and(changes(() => counter.read(), { by: 1 }));
    },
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
});

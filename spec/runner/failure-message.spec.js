import { expect } from 'chai';
import { causeOf, PARALLEL, red, runMocha, scenarios, text } from '../support/run-mocha.js';

for (const [mode, args] of Object.entries({ serial: [], parallel: PARALLEL })) {
  describe(`a failure's message, ${mode}`, () => {
    const scenario = scenarios({ args });

    scenario(
      'has the first cause, the trail, the row and every later failure',
      () => {
        feature('adding #a')
          .given('a list', () => ({ list: [] }))
          .when('#a is added', ({ list, a }) => list.push(a))
          .then('it holds #b', ({ list, b }) => expect(list).to.deep.equal([b]))
          .and('it is short', () => true)
          .cleanup('emptying it', ({ list }) => list.pop().close())
          .where([{ a: 1, b: 'two' }]);
      },
      ({ error }) => {
        expect(error.message).to.equal(text`
          expected [ 1 ] to deeply equal [ 'two' ]

          Blocks:
            ✓ given a list
            ✓ when 1 is added
            ✗ then it holds two
            - and it is short
            ✗ cleanup emptying it

          Row #0: a: 1, b: 'two'

          Also failed in cleanup "emptying it" (spec.mjs:7):
            TypeError: list.pop(...).close is not a function
        `);
        // Mocha's workers turn the two sides into text.
        const sides =
          mode === 'serial' ? { actual: [1], expected: ['two'] } : { actual: '[\n  1\n]', expected: '[\n  "two"\n]' };
        expect(error).to.deep.include({ name: 'AssertionError', showDiff: true, ...sides });
      },
    );

    scenario(
      'survives values that JSON cannot carry',
      () => {
        const cycle = {};
        cycle.self = Object.freeze({ cycle });
        feature('bigint').expect(() => expect(1n).to.equal(2n));
        feature('cycle').expect(() => expect(cycle).to.deep.equal({}));
        feature('map').expect(() => assert.deepStrictEqual(new Map([[1, 2]]), new Map()));
      },
      ({ errors }) => {
        expect(errors.map(({ expected }) => expected)).to.deep.equal(['2n', '{}', 'Map(0) {}']);
        expect(errors[1].actual).to.include('[Circular *1]');
      },
    );

    scenario(
      'includes causes and aggregated errors, and leaves the error as it was',
      () => {
        const error = Object.freeze(
          new AggregateError([new Error('one'), new Error('two')], 'both', { cause: new Error('root') }),
        );
        feature('f')
          .expect(() => Promise.reject(error))
          .cleanup(() => log(error.message));
      },
      (run) =>
        expect(run.expectRed('both\n  Error: one\n  Error: two\nCaused by: Error: root').log).to.deep.equal(['both']),
    );

    scenario(
      'tells of a thrown value that is no error',
      "feature('f').expect(() => { throw { code: 7 }; });",
      red('no Error was thrown: { code: 7 }'),
    );

    scenario(
      'is made even of an error that cannot be read',
      () => {
        const { proxy, revoke } = Proxy.revocable({}, {});
        revoke();
        const unreadable = Object.defineProperty(new Error(), 'message', { get: () => assert.fail() });
        const unprintable = { [Symbol.for('nodejs.util.inspect.custom')]: () => assert.fail() };
        const odd = Object.assign(new Error('', { cause: 7 }), { message: { code: 1 } });
        for (const error of [proxy, unreadable, unprintable, odd]) feature('f').expect(() => Promise.reject(error));
      },
      (run) =>
        expect(run.messages.map(causeOf)).to.deep.equal([
          'A value that is no Error was thrown: <Revoked Proxy>',
          '[an error whose message cannot be read]',
          'A value that is no Error was thrown: [unprintable]',
          '{ code: 1 }\nCaused by: 7',
        ]),
    );

    scenario(
      'keeps the frames of an exception that thrown() did not take',
      "function culprit() { throw new TypeError(); } feature('f').when(() => culprit()).then(thrown(RangeError));",
      ({ error }) => expect(error.stack).to.include('at culprit '),
    );

    scenario(
      'has a stack that starts at the block, and holds none of the library’s frames',
      () => {
        const subject = () => null.x;
        feature('f')
          .when(() => subject())
          .then(() => true);
      },
      ({ error }) => {
        const frames = error.stack.split('\n').filter((line) => /^ +at /.test(line));
        expect(error.name).to.equal('TypeError');
        expect(frames.map((frame) => frame.match(/spec\.mjs:(\d+)/)?.[1])).to.deep.equal(['4', '2', '4']);
      },
    );
  });
}

describe('a failure in Mocha’s own reporter', () => {
  it('is a chai AssertionError for a condition or an interaction', async () => {
    const run = await runMocha(
      async () => {
        const { AssertionError } = await import('chai');
        afterEach(function () {
          log(this.currentTest.err instanceof AssertionError);
        });
        feature('boolean').expect(() => false);
        feature('assert').expect(() => assert.equal(1, 2));
        feature('interaction')
          .when(() => {})
          .then(interactions(() => on(mock()).run()));
        feature('other').expect(() => null.x);
      },
      { reporter: 'dot' },
    );
    expect(run.log).to.deep.equal([true, true, true, false]);
  });
});

describe('a failure names its likely cause', () => {
  const scenario = scenarios();

  scenario(
    'for a mock whose promise is missing',
    "feature('f').given(() => ({ m: mock() })).when(({ m }) => m.send(1).catch(() => {})).then(interactions(({ m }) => on(m).send(1)));",
    red('m.send(1) has no answer, and so gave undefined. For a promise, add .resolves().'),
  );
  scenario(
    'for a timeout on a fake clock',
    "feature('f').timeout(20).given((_vars, { sandbox }) => void sandbox.useFakeTimers()).expect(() => new Promise((done) => setTimeout(done, 9)));",
    red('Fake timers are installed, with 1 timer still waiting.'),
  );
  scenario(
    'once, though the subject wraps it',
    `feature('f').given(() => ({ m: mock() })).when(({ m }) => { try { m.go(); } catch (cause) { throw new Error('cannot go', { cause }); } })
      .then(interactions(({ m }) => on(m).go().never()));`,
    red(/^Too many calls[^]*Error: cannot go\n +Caused by the failure above\.$/),
  );
});

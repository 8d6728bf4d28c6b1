import { expect } from 'chai';
import { green, red, scenarios } from '../support/run-mocha.js';

describe('variables', () => {
  const scenario = scenarios();

  scenario(
    'flow from the row, given, when and thrown',
    () => {
      feature('f')
        .given(async ({ a }) => ({ b: a + 1 }))
        .and(() => 'ignored')
        .when(async ({ b }) => b + 1)
        .then((vars) => log({ ...vars }))
        .when(({ result }) => Promise.reject(new Error(`after ${result}`)))
        .then(thrown())
        .and(({ result, error }) => log([typeof result, error.message]))
        .when(() => {})
        .then(({ result, error }) => log([typeof result, typeof error]))
        .where([{ a: 1 }]);
    },
    (run) =>
      expect(run.expectGreen().log).to.deep.equal([
        { a: 1, b: 2, result: 3 },
        ['undefined', 'after 3'],
        ['undefined', 'undefined'],
      ]),
  );

  scenario(
    'take the last value of a when that is not undefined',
    () => {
      feature('f')
        .when(() => 1)
        .and(({ result }) => result + 1)
        .and(() => {})
        .then(({ result }) => result === 2);
    },
    green,
  );

  scenario(
    'are named by .as() instead',
    () => {
      feature('f')
        .given(() => ({ inner: 1 }))
        .as('whole')
        .when(() => 2)
        .as('two')
        .then(() => 'truthy')
        .as('verdict')
        .when(() => Promise.reject('why'))
        .as('unreached')
        .then(thrown())
        .as('caught')
        .and((vars) => log([Object.keys(vars).toSorted(), vars]));
    },
    (run) =>
      expect(run.expectGreen().log[0]).to.deep.equal([
        ['caught', 'error', 'result', 'two', 'unreached', 'verdict', 'whole'],
        { whole: { inner: 1 }, two: 2, verdict: 'truthy', caught: 'why' },
      ]),
  );

  scenario(
    'are new for each row, and undefined where only other rows have the column',
    () => {
      feature('f')
        .given((vars) => {
          log(['seen' in vars, vars.b ?? 'none']);
          vars.seen = true;
        })
        .expect(({ seen }) => seen)
        .where([{ a: 1 }, { a: 2, b: 'b' }]);
    },
    (run) =>
      expect(run.expectGreen(2).log).to.deep.equal([
        [false, 'none'],
        [false, 'b'],
      ]),
  );

  scenario(
    'fail when nothing defined them, even if the error is caught or expected',
    () => {
      feature('typo')
        .given(() => ({ a: 1, b: 2 }))
        .expect(({ c }) => c === undefined);
      feature('caught').expect((vars) => assert.throws(() => vars.nope));
      feature('expected')
        .when(({ nope }) => nope.run())
        .then(thrown());
      feature('no when').expect(({ result }) => result === undefined);
    },
    red(
      'No variable is named "c". The variables are: a, b.',
      'There are no variables yet.',
      /^No variable is named "nope"/,
      '"result"',
    ),
  );

  scenario(
    'name the instance that a given returned in vain',
    () => {
      class Stack {}
      feature('f')
        .given(() => new Stack())
        .expect(({ stack }) => stack);
    },
    red(
      "A given returned an instance of Stack, which was ignored: only a plain object adds variables. Name it with .as('stack')",
    ),
  );

  scenario(
    'say where result is, and is not, to be had',
    () => {
      feature('clause')
        .when(() => 1)
        .then(interactions(({ result }) => result));
      feature('spread')
        .when(() => ({ a: 1 }))
        .then(({ a }) => a);
    },
    red('nor in a clause such as interactions(), which runs first', 'Read it as result.a.'),
  );

  scenario(
    'are undefined in cleanup when set-up stopped half way',
    () => {
      feature('f')
        .given(() => assert.fail('stop'))
        .expect(() => true)
        .cleanup(({ file }) => log(typeof file));
    },
    (run) => expect(run.expectRed(/^stop\n\nBlocks:\n.*\n.*\n {2}✓ cleanup$/).log).to.deep.equal(['undefined']),
  );

  scenario(
    'never overwrite a column',
    () => {
      feature('when')
        .when(() => 1)
        .then(() => true)
        .where([{ result: 1 }]);
      feature('thrown')
        .when(() => assert.fail())
        .then(thrown())
        .where([{ error: Error }]);
      feature('given')
        .given(() => ({ a: 2 }))
        .expect(() => true)
        .where([{ a: 1 }]);
      feature('as')
        .given(() => 2)
        .as('a')
        .expect(() => true)
        .where([{ a: 1 }]);
      feature('assignment')
        .expect((vars) => (vars.a = 2))
        .where([{ a: 1 }]);
    },
    red(
      /^The value of a when would overwrite the column "result". Put \.as\('name'\)/,
      /^thrown\(\) would overwrite the column "error". Put \.as\('name'\)/,
      /^A given would overwrite the column "a".*\.as\('name'\)/,
      /^\.as\('a'\) would overwrite/,
      /^An assignment would overwrite/,
    ),
  );

  scenario(
    'keep result and error columns through a when',
    () => {
      feature('f')
        .when(() => 3)
        .as('sum')
        .and(() => assert.fail())
        .then(thrown(({ error }) => error))
        .as('caught')
        .and(({ sum, result, caught, error }) => sum === result && caught instanceof error)
        .where([{ result: 3, error: Error }]);
    },
    green,
  );

  scenario(
    'can be printed, awaited and compared as a whole',
    () => {
      feature('f')
        .given(() => ({ a: 1 }))
        .expect(async (vars) => JSON.stringify(await vars) === '{"a":1}')
        .and((vars) => expect(vars).to.deep.equal({ a: 1 }))
        .and(async (vars) => (await import('node:util')).inspect(vars).includes('a: 1'));
    },
    green,
  );
});

import { inspect } from 'node:util';
import { feature, inAnyOrder, matches, thrown } from 'blockspec';
import { expect } from 'chai';
import { FixtureFile } from '../support/fixture-file.ts';

const fixture = new FixtureFile('runner/fixtures/variables.ts');

describe('variables', () => {
  feature('come from the row, a given and a when')
    .where([{ price: 10 }])
    .given('a given returns a plain object', async ({ price }) => ({ tax: price / 5 }))
    .and('its and returns something else', () => 'ignored')
    .when('a when returns a value', async ({ price, tax }) => price + tax)
    .then('each added its variable', (vars) => {
      expect({ ...vars }).to.deep.equal({ price: 10, tax: 2, result: 12, error: undefined });
    });

  feature('result and error start afresh in each when')
    .allow('idle-when')
    .when('the first when returns 3', () => 3)
    .then('that is the result', ({ result }) => result === 3)
    .when('the second reads it, and rejects', ({ result }) => Promise.reject(new Error(`after ${result}`)))
    .then('the rejection is taken', thrown(Error))
    .and('there is an error', ({ error }) => error.message === 'after 3')
    .and('the result is gone', ({ result }) => result === undefined)
    .when('the third does nothing', () => {})
    // @ts-expect-error the type of the error is gone too
    .then('both are gone', ({ result, error }) => [result === undefined, error === undefined]);

  feature('result is the last value of a when that is not undefined')
    .when('the when returns 1', () => 1)
    .and('its next part adds 1', ({ result }) => result + 1)
    .and('its last part returns nothing', () => {})
    .then('the result is 2', ({ result }) => result === 2);

  feature('.as() keeps the value of any block under a name')
    .given('an object', () => ({ inner: 1 }))
    .as('whole')
    .when('a number is returned', () => 2)
    .as('two')
    .then('a condition returns its verdict', ({ two }) => two === 2 && 'truthy')
    .as('verdict')
    .when('a promise is rejected', () => Promise.reject('why'))
    .as('unreached')
    .then('the rejection is taken', thrown())
    .as('caught')
    .and('each name has its value, and the object added no variable of its own', (vars) => {
      expect({ ...vars }).to.deep.equal({
        whole: { inner: 1 },
        two: 2,
        verdict: 'truthy',
        caught: 'why',
        unreached: undefined,
        result: undefined,
        error: undefined,
      });
    });

  feature('.as() lets columns be called result and error')
    .where([{ result: 3, error: RangeError }])
    .when('a sum is named', () => 1 + 2)
    .as('sum')
    .and('an exception follows', () => 'text'.repeat(-1))
    .then(
      'the exception is named too',
      thrown(({ error }) => error),
    )
    .as('caught')
    .and('both columns are as they were', ({ sum, result, caught, error }) => [
      sum === result,
      caught instanceof error,
    ]);

  feature<{ n: number; visited?: boolean }>('are new for each row')
    .given('a block looks for a variable, and then assigns it', (vars) => {
      const wasAssigned = 'visited' in vars;
      vars.visited = true;
      return { wasAssigned };
    })
    .expect('no earlier row had left it there', ({ wasAssigned }) => wasAssigned === false)
    .and('later blocks can read it', ({ visited }) => visited === true)
    .where([{ n: 1 }, { n: 2 }]);

  feature('are undefined for a column that only other rows have')
    .where([{ n: 1 }, { n: 2, note: 'second' }])
    .expect('only the second row has a note', ({ n, note }) => note === (n === 2 ? 'second' : undefined));

  feature('can be used as one plain object')
    .given('one variable', () => ({ size: 1 }))
    .expect('the object can be listed', (vars) => matches(Object.keys(vars), inAnyOrder(['size'])))
    .and('it can be awaited, and turned into JSON', async (vars) => {
      const awaited = await Promise.resolve(vars);
      return JSON.stringify(awaited) === '{"size":1}';
    })
    .and('it can be compared', (vars) => expect(vars).to.deep.equal({ size: 1 }))
    .and('it can be printed', (vars) => inspect(vars).includes('size: 1'));

  feature('are undefined in cleanup if the set-up stopped half way')
    .when('Mocha runs a feature whose given throws', () => fixture.runFeature('a set-up that stops half way'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('cleanup read undefined', ({ result }) => matches(result.log, ['undefined']))
    .and('that is no further failure', ({ result }) => {
      expect(result.failure.message).to.match(/^stop\n\nBlocks:\n.*\n.*\n {2}✓ cleanup$/);
    });
});

describe('a variable that nothing defined', () => {
  feature('fails the test: #mistake')
    .where([
      { mistake: 'a misspelt variable', message: /^No variable is named "depth"\. The variables are: width, height\./ },
      { mistake: 'a missing variable whose error is caught', message: /There are no variables yet\./ },
      { mistake: 'a missing variable under thrown()', message: /^No variable is named "server"/ },
      { mistake: 'a result with no when', message: /"result"/ },
    ])
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message says what is missing', ({ result, message }) => message.test(result.failure.message));

  feature('gets a hint: #mistake')
    .where([
      { mistake: 'a result in a clause', hint: 'nor in a clause such as interactions(), which runs first' },
      { mistake: 'a member of the result', hint: 'Read it as result.total.' },
      {
        mistake: 'an instance from a given',
        hint: "A given returned an instance of Stack, which was ignored: only a plain object adds variables. Name it with .as('stack')",
      },
    ])
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message has the hint', ({ result, hint }) => result.failure.message.includes(hint));
});

describe('a column', () => {
  feature('is never overwritten: #mistake')
    .where([
      {
        mistake: 'a when over a column',
        message: /^The value of a when would overwrite the column "result". Put \.as\('name'\)/,
      },
      {
        mistake: 'thrown() over a column',
        message: /^thrown\(\) would overwrite the column "error". Put \.as\('name'\)/,
      },
      { mistake: 'a given over a column', message: /^A given would overwrite the column "size".*\.as\('name'\)/ },
      { mistake: '.as() over a column', message: /^\.as\('size'\) would overwrite/ },
      { mistake: 'an assignment over a column', message: /^An assignment would overwrite/ },
    ])
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message names what would overwrite it', ({ result, message }) => message.test(result.failure.message));
});

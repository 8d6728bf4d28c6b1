import { feature, matches } from 'blockspec';
import { expect } from 'chai';
import { FixtureFile } from '../support/fixture-file.ts';
import { text } from '../support/text.js';

const fixture = new FixtureFile('mocks/fixtures/broken-interactions.ts');

describe('too few calls', () => {
  feature('are reported with the calls that came closest')
    .when('Mocha runs a when whose calls all miss', () => fixture.runFeature('only near misses'))
    .then('the message says how each one differs', ({ result }) => {
      expect(result.failure.cause).to.equal(text`
        Too few calls:

          store.save({ id: 7, total: 4 })
            expected at least 2 calls, got 0
            declared in then "the order is saved" (${fixture.placeOfBlock('the order is saved')})

          Unmatched calls, most similar first:
            store.save({ id: 7, total: 3 })
              argument 1 at .total is 3, not 4
            store.save('text') (2 times)
              argument 1 is 'text', not { id: 7, total: 4 }
            store.save()
              it has 0 arguments, not 1
            cache.save(1)
            cache.open()
      `);
    });

  feature('are reported for all the interactions at once')
    .when('Mocha runs a when that satisfies neither of two', () =>
      fixture.runFeature('two interactions that fall short'),
    )
    .then('the message has both', ({ result }) => {
      expect(result.failure.cause).to.equal(text`
        Too few calls:

          store.open()
            expected 2 to 3 calls, got 1
            declared in then "the store is opened again" (${fixture.placeOfBlock('the store is opened again')})

          cache.close(_, anyArgs)
            expected 1 call, got 0
            declared in then "the cache is closed" (${fixture.placeOfBlock('the cache is closed')})
      `);
    });

  feature('are not made up by counting one call twice')
    .when('Mocha runs one call that matches two interactions', () =>
      fixture.runFeature('one call for two interactions'),
    )
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the second one is short', ({ result }) =>
      result.failure.cause.startsWith('Too few calls:\n\n  store.find(1)'),
    );

  feature('show an argument as it was at the call')
    .when('Mocha runs a when that changes a list later', () =>
      fixture.runFeature('an argument that changes after the call'),
    )
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message has the list as it was', ({ result }) =>
      result.failure.cause.includes('most similar first:\n    store.save([ 1 ])\n'),
    );

  feature('for a count in given show after the last block before cleanup')
    .when('Mocha runs a call in a condition, and a call in cleanup', () => fixture.runFeature('a count in given'))
    .then('the call in cleanup is too late', ({ result }) => matches(result.states, ['passed', 'failed']))
    .and('cleanup already saw the failure', ({ result }) => matches(result.log, [{ hasFailedAlready: true }]))
    .and('the message names the given', ({ result }) => {
      expect(result.failure.message).to.match(/^Too few calls[^]*declared in given \(\S+interactions\.spec\.ts:\d+\)/);
    });
});

describe('too many calls', () => {
  feature('are reported with the call that was too many')
    .when('Mocha runs a when that sends a mail twice', () => fixture.runFeature('a second mail'))
    .then('the message marks the second', ({ result }) => {
      expect(result.failure.cause).to.equal(text`
        Too many calls:

          store.send('ann', _)
            expected 1 call, got 2
            declared in then "Ann gets one mail" (${fixture.placeOfBlock('Ann gets one mail')})

          Matching calls:
            store.send('ann', 1)
            store.send('ann', 2)  ← one too many

          Near misses:
            store.send('bob', 1)
              argument 1 is 'bob', not 'ann'
      `);
    });

  feature('are not excused by another match: #mistake')
    .where([
      { mistake: 'a call that is both wanted and forbidden' },
      { mistake: 'a second call that a stub would match' },
    ])
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the call was too many', ({ result }) => result.failure.cause.startsWith('Too many calls'));

  feature('may be any call on a double')
    .when('Mocha runs a call against onAnyCall().never()', () => fixture.runFeature('a call on a forbidden double'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message names the double', ({ result }) => result.failure.cause.includes('any call on store'));
});

describe('a wrong order', () => {
  feature('is reported with both calls')
    .when('Mocha runs two calls the wrong way round', () => fixture.runFeature('closing before saving'))
    .then('the message has the then of each', ({ result }) => {
      expect(result.failure.cause).to.equal(text`
        Wrong order:

          store.save(1)
            declared in then "first the value is saved" (${fixture.placeOfBlock('first the value is saved')})

          must come before, but came after

          cache.close()
            declared in then "later the cache closes" (${fixture.placeOfBlock('later the cache closes')})
      `);
    });

  feature('includes a later call between two earlier ones')
    .when('Mocha runs such calls', () => fixture.runFeature('closing between two saves'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the order is blamed', ({ result }) => result.failure.cause.startsWith('Wrong order'));
});

describe('an unexpected call', () => {
  feature('is reported with the stub that it missed')
    .when('Mocha runs such a call against noOtherCalls()', () => fixture.runFeature('a call that no stub matches'))
    .then('the message says how it differs', ({ result }) => {
      expect(result.failure.cause).to.equal(text`
        Unexpected call:

          store.find(2)
            it is not store.find(1): argument 1 is 2, not 1

          noOtherCalls() was declared in then "the store gets no other call" (${fixture.placeOfBlock('the store gets no other call')})
      `);
    });

  feature('may be #mistake')
    .where([{ mistake: 'a call while no double is named' }, { mistake: 'a call on the second double that is named' }])
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the call was unexpected', ({ result }) => result.failure.cause.startsWith('Unexpected call'));
});

describe('a broken interaction and an exception', () => {
  interface Mistake {
    mistake: string;
    heading: string;
  }

  // prettier-ignore
  feature<Mistake>('a catch cannot hide #mistake')
    .where`
      mistake                     | heading
      a forbidden call in a try   | Too many calls
      an unexpected call in a try | Unexpected call
      a wrong order in a try      | Wrong order
    `
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the subject caught an error', ({ result }) => matches(result.log, ['caught']))
    .and('the test still fails', ({ result }) => matches(result.states, ['failed']))
    .and('the cause is: #heading', ({ result, heading }) => result.failure.cause.startsWith(heading));

  // prettier-ignore
  feature<Mistake>('thrown() cannot excuse #mistake')
    .where`
      mistake                         | heading
      a missing call under thrown()   | Too few calls
      a forbidden call under thrown() | Too many calls
      a wrapped error under thrown()  | Too many calls
    `
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the cause is: #heading', ({ result, heading }) => result.failure.cause.startsWith(heading));

  feature('an exception that prevented the call is the cause')
    .when('Mocha runs a when that throws early', () => fixture.runFeature('an exception before the call'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the exception leads', ({ result }) => result.failure.cause.startsWith('Cannot convert ten to a BigInt'));

  feature('an exception in the clause fails the when before it runs')
    .when('Mocha runs interactions() that throws', () => fixture.runFeature('an exception in the clause'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the when is marked', ({ result }) =>
      result.failure.message.includes('✗ when something is done\n  - then calls are declared'),
    )
    .and('its body did not run', ({ result }) => matches(result.log, []));
});

import { feature, matches } from 'blockspec';
import { expect } from 'chai';
import { FixtureFile } from '../support/fixture-file.ts';
import { text } from '../support/text.js';

const publishing = new FixtureFile('mocha/fixtures/publishing.ts');
const amongPlainTests = new FixtureFile('mocha/fixtures/among-plain-tests.ts');
const retriesAndTimeouts = new FixtureFile('mocha/fixtures/retries-and-timeouts.ts');
const delayed = new FixtureFile('mocha/fixtures/delayed.ts');
const describeOnly = new FixtureFile('mocha/fixtures/describe-only.ts');
const featureOnly = new FixtureFile('mocha/fixtures/feature-only.ts');
const rowOnly = new FixtureFile('mocha/fixtures/row-only.ts');
const asyncRows = new FixtureFile('mocha/fixtures/async-rows.ts');
const chaiFailure = new FixtureFile('mocha/fixtures/chai-failure.ts');

/** With these variables, the publisher sends "hello!" in place of "hello". */
const BROKEN_PUBLISHER = { UNWANTED_SUFFIX: '!' };

describe('a feature under Mocha', () => {
  feature('is a suite with a test for each row: mocha #args')
    .where([
      { args: [] },
      { args: ['--ui', 'tdd'] },
      { args: ['--ui', 'qunit'] },
      { args: ['--parallel', '--jobs', '2'] },
      { args: ['--check-leaks', '--async-only', '--forbid-only', '--forbid-pending'] },
    ])
    .when('Mocha runs a feature with two rows', ({ args }) => publishing.run({ args }))
    .then('both pass', ({ result }) => matches(result.states, ['passed', 'passed']))
    .and('the run is green and quiet', ({ result }) => [result.exitCode === 0, result.stderr === ''])
    .and('both are in the suite of the feature', ({ result }) => {
      expect(result.tests.map(({ path }) => path)).to.deep.equal([
        ['publishing #message', 'publishing hello'],
        ['publishing #message', "publishing ''"],
      ]);
    })
    .and('they belong to the spec file', ({ result }) =>
      result.tests.map(({ file }) => file.endsWith('publishing.spec.ts')),
    );

  feature('is red at its when if the subject is broken: mocha #args')
    .where([{ args: [] }, { args: ['--parallel', '--jobs', '2'] }])
    .when('Mocha runs a broken publisher', ({ args }) => publishing.run({ args, env: BROKEN_PUBLISHER }))
    .then('the exit code counts both rows', ({ result }) => result.exitCode === 2)
    .and('the message has the cause, the blocks and the row', ({ result }) => {
      expect(result.failures[0]?.message).to.equal(text`
        Too few calls:

          subscriber.receive('hello')
            expected 1 call, got 0
            declared in then "the subscriber gets it once" (${publishing.placeOfBlock('the subscriber gets it once')})

          Unmatched calls, most similar first:
            subscriber.receive('hello!')
              argument 1 is 'hello!', not 'hello'

        Blocks:
          ✓ given one subscriber
          ✗ when hello is sent
          - then the subscriber gets it once
          - and #result.delivered delivery is reported

        Row #0: message: 'hello', count: 1
      `);
    });

  feature('stands among plain tests')
    .when('Mocha runs features beside a plain test, a hook and a skipped suite', () => amongPlainTests.run())
    .then('only the feature in the skipped suite is pending', ({ result }) =>
      matches(result.states, ['passed', 'passed', 'pending', 'passed', 'passed']),
    )
    .and('the hook ran for the feature too', ({ result }) =>
      matches(result.log, ['hook', 'plain test', 'hook', 'feature']),
    );

  feature('shows its failure in Mocha’s own reporter')
    .when('the spec reporter prints a failed assertion of chai', () => chaiFailure.run({ reporter: 'spec' }))
    .then('it has chai’s message', ({ result }) =>
      result.stdout.includes('AssertionError: total: expected [ 1 ] to deeply equal [ 2 ]'),
    )
    .and('it has the trail of blocks', ({ result }) => result.stdout.includes('✗ expect the totals agree'))
    .and('it has Mocha’s diff', ({ result }) => /\+ expected - actual[^]*- +1[^]*\+ +2/.test(result.stdout));

  feature('is traced with DEBUG')
    .when('Mocha runs with DEBUG=blockspec:*', () => publishing.run({ env: { DEBUG: 'blockspec:*' } }))
    .then('stderr shows compiling, blocks and matching', ({ result }) => {
      expect(result.stderr).to.include('blockspec:compile publishing #message: 4 blocks, 2 tests');
      expect(result.stderr).to.include('blockspec:blocks entering when hello is sent');
      expect(result.stderr).to.include("blockspec:interactions subscriber.receive('hello'): matched");
    });
});

describe('Mocha’s options', () => {
  feature('--grep picks a row')
    .when('Mocha looks for the title of one row', () => publishing.run({ args: ['--grep', 'publishing hello'] }))
    .then('only that row runs', ({ result }) => matches(result.titles, ['publishing hello']));

  feature('--bail stops at the first row that fails')
    .when('Mocha runs two broken rows', () => publishing.run({ args: ['--bail'], env: BROKEN_PUBLISHER }))
    .then('one test fails, and so does the run', ({ result }) => [
      matches(result.states, ['failed']),
      result.exitCode === 1,
    ])
    .and('the cause is the missing call', ({ result }) => result.failure.cause.startsWith('Too few calls'));

  feature('--dry-run lists the rows, and runs none')
    .when('Mocha lists two broken rows', () => publishing.run({ args: ['--dry-run'], env: BROKEN_PUBLISHER }))
    .then('both count as passed', ({ result }) => matches(result.states, ['passed', 'passed']))
    .and('the run is green', ({ result }) => result.exitCode === 0);

  feature('async rows are fetched only if their feature runs: mocha #args')
    .where([
      { args: ['--dry-run'], fetches: 0, tests: 2 },
      { args: ['--grep', 'no rows'], fetches: 0, tests: 1 },
      { args: ['--grep', 'async rows'], fetches: 1, tests: 2 },
    ])
    .when('Mocha runs a feature with two async rows, and one with none', ({ args }) => asyncRows.run({ args }))
    .then('the rows are fetched #fetches times', ({ result, fetches }) => result.log.length === fetches)
    .and('there are #tests tests', ({ result, tests }) => result.tests.length === tests);

  feature('--delay waits for a feature that comes late')
    .when('Mocha runs a file that declares one from a timer', () => delayed.run({ args: ['--delay'] }))
    .then('both features pass', ({ result }) => matches(result.states, ['passed', 'passed']))
    .and('the run is green', ({ result }) => result.exitCode === 0);

  feature('--retries starts each attempt afresh')
    .when('Mocha retries a feature twice', () =>
      retriesAndTimeouts.runFeature('passing on the third attempt', { args: ['--retries', '2'] }),
    )
    .then('the test passes', ({ result }) => matches(result.states, ['passed']))
    .and('each attempt had a new list', ({ result }) =>
      matches(result.log, [{ items: 1 }, { items: 1 }, { items: 1 }]),
    );

  feature('--timeout ends the block, and runs cleanup before the next test')
    .when('Mocha runs a when that hangs', () =>
      retriesAndTimeouts.runFeature('a timeout', { args: ['--timeout', '100'] }),
    )
    .then('only that feature fails', ({ result }) => matches(result.states, ['failed', 'passed']))
    .and('the timeout in the when is its only failure', ({ result }) => {
      const place = retriesAndTimeouts.placeOfBlock('it hangs');
      expect(result.failure.message).to.satisfy((message: string) =>
        message.startsWith(`Timeout of 100 ms exceeded in when "it hangs" (${place}).`),
      );
      expect(result.failure.message).not.to.include('Also failed');
    })
    .and('the signal aborted, each entry had its exit, and the then never started', ({ result }) =>
      matches(result.log, [
        'enter when',
        'aborted by TimeoutError',
        'exit when: failed',
        'enter cleanup',
        'cleaned up',
        'exit cleanup: passed',
        'next feature',
      ]),
    );

  feature('--timeout gives way to that of a feature or a describe')
    .when('Mocha runs three features that take longer', () =>
      retriesAndTimeouts.runFeature('slow features with more time', { args: ['--timeout', '100'] }),
    )
    .then('all pass', ({ result }) => matches(result.states, ['passed', 'passed', 'passed']));

  feature('--timeout applies to each of the --retries')
    .when('Mocha retries a feature that hangs', () =>
      retriesAndTimeouts.runFeature('hanging on every attempt', { args: ['--timeout', '40', '--retries', '2'] }),
    )
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the cause is the timeout', ({ result }) => result.failure.cause.includes('Timeout of 40 ms'))
    .and('there were three attempts', ({ result }) =>
      matches(result.log, [{ attempt: 1 }, { attempt: 2 }, { attempt: 3 }]),
    );
});

describe('only', () => {
  feature('on a describe leaves out the features outside it')
    .when('Mocha runs such a file', () => describeOnly.run())
    .then('only the feature inside runs', ({ result }) => matches(result.titles, ['inside']))
    .and('the run is green', ({ result }) => [matches(result.states, ['passed']), result.exitCode === 0]);

  feature('on a feature or a spec leaves out all else')
    .when('Mocha runs such a file', () => featureOnly.run())
    .then('only those two run', ({ result }) => matches(result.titles, ['the chosen feature', 'inside']));

  feature('on a row leaves out all else')
    .when('Mocha runs such a file', () => rowOnly.run())
    .then('only that row runs', ({ result }) => matches(result.titles, ['row 2']));
});

import { feature, like, matches, that } from 'blockspec';
import { expect } from 'chai';
import { FixtureFile } from '../support/fixture-file.ts';

const fixture = new FixtureFile('runner/fixtures/events.ts');
const globalListener = new FixtureFile('runner/fixtures/global-listener.ts');
const unsubscribing = new FixtureFile('runner/fixtures/unsubscribing.ts');

const aNumber = that((value) => typeof value === 'number');

describe('the events of a block', () => {
  feature('come before and after its body, also for an and')
    .when('Mocha runs a feature with every kind of block', () => fixture.runFeature('every kind of block'))
    .then('the test passes', ({ result }) => matches(result.states, ['passed']))
    .and('each entry has its exit', ({ result }) =>
      matches(result.log, [
        'enter given',
        'a body',
        'exit given: passed',
        'enter when',
        'exit when: passed',
        'enter and',
        'exit and: passed',
        'enter then',
        'exit then: passed',
        'enter expect',
        'exit expect: passed',
        'enter cleanup',
        'exit cleanup: passed',
      ]),
    );

  feature('blockEntered has the kind, the label and the variables')
    .when('Mocha runs a given, an and that fails, and an expect', () => fixture.runFeature('the details of entering'))
    .then('only the first two are entered, and the and has the kind of its given', ({ result }) =>
      matches(result.log, [
        {
          kind: 'given',
          keyword: 'given',
          label: 'the size is 1',
          template: 'the size is #size',
          index: 0,
          size: 1,
          runningIndex: 0,
        },
        { kind: 'given', keyword: 'and', label: '', template: '', index: 1, size: 1, runningIndex: 1 },
      ]),
    );

  feature('blockExited has the status, the duration and the error')
    .when('Mocha runs a slow block, and then one that fails', () => fixture.runFeature('the details of exiting'))
    .then('both have their outcome, and no further block is exited', ({ result }) =>
      matches(result.log, [
        { status: 'passed', duration: that((duration: number) => duration >= 15) },
        { status: 'failed', duration: aNumber, error: 'stop' },
      ]),
    );

  feature('show a broken interaction in the exit of its when')
    .when('Mocha runs a when that misses a call', () => fixture.runFeature('a missing call'))
    .then('the last part of the when fails, and the then is never entered', ({ result }) =>
      matches(result.log, [
        'declare',
        'enter when',
        { status: 'passed' },
        'enter and',
        { status: 'failed', heading: 'Too few calls:' },
      ]),
    );

  feature('include its steps, each with its parent')
    .when('Mocha runs a step inside a step', () => fixture.runFeature('nested steps'))
    .then('the inner one is entered last and exited first', ({ result }) =>
      matches(result.log, [
        { entered: 'log in', block: 'a user' },
        { entered: 'type the password', parent: 'log in', block: 'a user' },
        { exited: 'type the password', status: 'passed' },
        { exited: 'log in', status: 'passed' },
      ]),
    );
});

describe('the events of an iteration', () => {
  feature('iterationFinished has the outcome, and also the blocks that were never reached')
    .when('Mocha runs two rows', () => fixture.runFeature('a row that passes and a row that fails'))
    .then('each has its result', ({ result }) =>
      matches(result.log, [
        {
          name: '[isRefused: false, #0]',
          status: 'passed',
          hasTheSameError: false,
          blocks: ['passed', 'passed', 'passed'],
          duration: aNumber,
        },
        {
          name: '[isRefused: true, #1]',
          status: 'failed',
          hasTheSameError: true,
          failedBlock: 'a request is sent',
          blocks: ['failed', 'skipped', 'passed'],
          duration: aNumber,
        },
      ]),
    );

  feature('iterationFinished is the only one for a pending iteration')
    .when('Mocha runs a feature whose condition has no body', () => fixture.runFeature('a pending iteration'))
    .then('the one event has the reason, and the label filled in', ({ result }) =>
      matches(result.log, [{ status: 'skipped', reason: 'A condition has no body yet.', label: 'to do with 1' }]),
    );

  feature('iterationFinished comes for each attempt')
    .when('Mocha runs a feature that passes on a retry', () => fixture.runFeature('a retried iteration'))
    .then('there is one test, which passes', ({ result }) => matches(result.states, ['passed']))
    .and('there are two events', ({ result }) =>
      matches(result.log, [
        { attempt: 1, status: 'failed' },
        { attempt: 2, status: 'passed' },
      ]),
    );

  feature('iterationFinished has the attachments, each with its block')
    .when('Mocha runs a feature that attaches text and bytes', () => fixture.runFeature('two attachments'))
    .then('both are there', ({ result }) =>
      matches(result.log, [
        { name: 'note', mediaType: 'text/plain', blockIndex: 0, content: 'text' },
        { name: 'screenshot', mediaType: 'image/png', blockIndex: 1, content: 'bytes' },
      ]),
    );

  feature('the iteration says where it is')
    .when('Mocha runs a row that logs its iteration', () => fixture.runFeature('the row #letter'))
    .then('the test passes', ({ result }) => matches(result.states, ['passed']))
    .and('the iteration has its row and its block, and no error', ({ result }) =>
      matches(result.log[0], { name: 'the row x', index: 0, data: { letter: 'x' }, attempt: 1, block: 'expect' }),
    )
    .and('its feature has a name, a file and a line', ({ result }) =>
      matches(result.log[1], {
        name: 'the row #letter',
        file: that((file: string) => file.endsWith('events.spec.ts')),
        line: fixture.lineOf('the row #letter'),
      }),
    );
});

describe('listeners', () => {
  feature('hear entries from the outside in, and exits from the inside out')
    .when('Mocha runs a feature with its own listener and a global one', () =>
      globalListener.run({ needsOwnProcess: true }),
    )
    .then('the test passes', ({ result }) => matches(result, like({ states: ['passed'], exitCode: 0 })))
    .and('each event was awaited, in that order', ({ result }) =>
      matches(result.log, [
        'global: runStarted',
        'global: featureStarted',
        'feature: featureStarted',
        'global: iterationStarted',
        'feature: iterationStarted',
        'global: blockEntered',
        'feature: blockEntered',
        'the body',
        'feature: blockExited',
        'global: blockExited',
        'feature: iterationFinished',
        'global: iterationFinished',
        'feature: featureFinished',
        'global: featureFinished',
        'global: runFinished',
      ]),
    );

  feature('on a spec hear all the features in it')
    .when('Mocha runs a spec with a nested spec', () => fixture.runFeature('a spec with a listener'))
    .then('both features were heard', ({ result }) => matches(result.log, ['browsing', 'paying']));

  feature('can unsubscribe')
    .when('Mocha runs two blocks, and a listener leaves in the first', () =>
      unsubscribing.run({ needsOwnProcess: true }),
    )
    .then('it still hears the exit of that block, and no more', ({ result }) =>
      matches(result.log, ['enter first', 'exit first']),
    );

  feature('that throw do not hide an earlier failure')
    .when('Mocha runs such a feature', () => fixture.runFeature('a listener that throws after a failure'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the cause is the earlier failure', ({ result }) => result.failure.cause === 'first')
    .and('the listener is named after it', ({ result }) => {
      const place = fixture.placeOfBlock("assert.fail('first')");
      expect(result.failure.message).to.include(`Also failed in expect (${place}):\n  The blockExited listener threw`);
    });

  feature('that throw are not taken by thrown(), and do not stop cleanup')
    .when('Mocha runs such a feature', () => fixture.runFeature('a listener that throws around thrown()'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the cause is the listener', ({ result }) =>
      result.failure.cause.startsWith('The blockEntered listener threw'),
    )
    .and('cleanup ran', ({ result }) => matches(result.log, ['cleanup']));

  feature('that hang in #event are named in the timeout')
    .where([
      { event: 'blockEntered', message: 'Timeout of 30 ms exceeded in the blockEntered listener, at expect' },
      { event: 'featureStarted', message: 'Timeout of 30 ms exceeded in the featureStarted listener' },
    ])
    .when('Mocha runs such a feature', ({ event }) => fixture.runFeature(`${event} hangs`))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message names the listener', ({ result, message }) => result.failure.message.includes(message));
});

import { setTimeout as sleep } from 'node:timers/promises';
import { currentIteration, feature, matches, notThrown, thrown } from 'blockspec';
import { expect } from 'chai';
import { FixtureFile } from '../support/fixture-file.ts';
import { text } from '../support/text.js';

const fixture = new FixtureFile('runner/fixtures/blocks.ts');
const malformed = new FixtureFile('runner/fixtures/malformed.ts');

describe('blocks', () => {
  feature('run in the order in which they are written')
    .given('an empty list', () => ({ list: new Array<string>() }))
    .and('a given adds to it', ({ list }) => list.push('given'))
    .when('a when adds to it', ({ list }) => list.push('when'))
    .and('its and adds to it', ({ list }) => list.push('and'))
    .then('the list has that order', ({ list }) => matches(list, ['given', 'when', 'and']));

  feature('may have several pairs of when and then')
    .given('an empty stack', () => ({ stack: new Array<string>() }))
    .when('a plate is pushed', ({ stack }) => stack.push('plate'))
    .then('the stack holds one item', ({ stack }) => stack.length === 1)
    .when('the plate is popped', ({ stack }) => stack.pop())
    .then('the stack is empty', ({ stack }) => stack.length === 0);

  feature('wait for a body that is async')
    .given('a closed door', () => ({ door: { isOpen: false } }))
    .when('the door opens after a while', async ({ door }) => {
      await sleep(5);
      door.isOpen = true;
    })
    .then('the door is open', ({ door }) => door.isOpen);

  feature('may be text alone, except for conditions')
    .allow('idle-when')
    .given('a given with no body')
    .when('a when with no body')
    .then('the then is reached', (_vars, { block }) => block?.index === 2)
    .cleanup('a cleanup with no body');

  feature('stop at a condition that is false')
    .when('Mocha runs a feature with a wrong sum', () => fixture.runFeature('a false condition'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message has the values, and the trail of blocks', ({ result }) => {
      expect(result.failure.message).to.equal(text`
        Condition not satisfied:

          result === 3
          |      |
          2      false

        Blocks:
          ✓ when two numbers are added
          ✗ then the sum is 3
          - and nothing more is checked
      `);
    })
    .and('the next block did not run', ({ result }) => matches(result.log, []));

  feature('leave a feature pending while it has none, or a condition has no body')
    .when('Mocha runs four unfinished features', () => fixture.runFeature('unfinished features'))
    .then('all five rows are pending', ({ result }) => matches(result.states, Array(5).fill('pending')))
    .and('no block ran', ({ result }) => matches(result.log, []));

  feature('in a wrong order are one failing test')
    .when('Mocha runs a malformed feature with two rows, and a sound one', () => malformed.run())
    .then('only the malformed one fails, once', ({ result }) => matches(result.states, ['failed', 'passed']))
    .and('the run fails', ({ result }) => result.exitCode === 1)
    .and('the message says what may come there', ({ result }) => {
      expect(result.failure.message).to.equal(text`
        .then() cannot come after given. What may come there: .and(), .when() or .expect().

        Declared at ${malformed.placeOfBlock('.then(')}.
      `);
    })
    .and('the stack starts at the wrong block', ({ result }) => {
      expect(result.failure.stack).to.match(
        new RegExp(`\\n +at feature \\(.*${malformed.placeOfBlock('.then(')}:\\d+\\)`),
      );
    })
    .and('none of its blocks ran', ({ result }) => matches(result.log, []));
});

describe('cleanup', () => {
  feature('is all that runs after a failure')
    .when('Mocha runs a feature whose given throws', () => fixture.runFeature('a given that throws'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the cause is that exception', ({ result }) => result.failure.cause === 'no database')
    .and('of the later blocks, only cleanup ran', ({ result }) => matches(result.log, ['cleanup']));

  feature('runs each of its parts, then what was deferred, and loses no failure')
    .when('Mocha runs a feature with three failures', () =>
      fixture.runFeature('failures in every part of the clean-up'),
    )
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message has all three, in order', ({ result }) => {
      expect(result.failure.message).to.match(
        /^condition\n[^]*Also failed in cleanup[^]*: cleanup\n\nAlso failed in a deferred function[^]*: deferred$/,
      );
    })
    .and('cleanup saw the first failure, and the last function to be deferred ran first', ({ result }) =>
      matches(result.log, [{ error: 'condition', failedBlock: 'wrong' }, 'last deferred', 'first deferred']),
    );
});

describe('an exception in a when', () => {
  feature('is taken by thrown(), and becomes the variable error')
    .when('text that is no number is converted', () => BigInt('ten'))
    .then('that is a syntax error', thrown(SyntaxError))
    .and('the error names the text', ({ error }) => error.message.includes('ten'));

  feature('may be a rejection')
    .when('a promise is rejected', () => Promise.reject(new RangeError('too far')))
    .then('its class and message are checked', thrown(RangeError, /far/));

  feature('is ruled out by notThrown()')
    .when('digits are converted', () => BigInt('10'))
    .then('nothing is thrown', notThrown())
    .and('the result is there', ({ result }) => result === 10n);

  feature('passes that when, and skips its later parts')
    .when('Mocha runs a when in two parts', () => fixture.runFeature('an exception half way through a when'))
    .then('the test passes', ({ result }) => matches(result.states, ['passed']))
    .and('the second part was skipped, and the label of the then has the error', ({ result }) =>
      matches(result.log, ['passed: the first part throws', 'skipped: the second part', 'passed: boom']),
    );

  feature('is not taken by the thrown() of an earlier when')
    .when('Mocha runs two whens that throw', () => fixture.runFeature('an exception in a second when'))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the cause is the second exception', ({ result }) => result.failure.cause === 'second');

  feature('may be expected by some rows and not by others')
    .when('Mocha runs two right rows and two wrong ones', () => fixture.runFeature('an exception for each row'))
    .then('the wrong ones fail', ({ result }) => matches(result.states, ['passed', 'passed', 'failed', 'failed']));

  feature('is explained if it has the wrong class')
    .when('Mocha runs a feature that expects another class', () =>
      fixture.runFeature('an exception of the wrong class'),
    )
    .then('the message has both classes, and the place of the clause', ({ result }) => {
      expect(result.failure.message).to.equal(text`
        Expected RangeError, but the when threw:

          SyntaxError: Cannot convert x to a BigInt

        That was declared in then "it is out of range" (${fixture.placeOfBlock('thrown(RangeError)')}).

        Blocks:
          ✗ when it is parsed
          - then it is out of range
      `);
    });
});

describe('the iteration', () => {
  feature('is what a helper gets from currentIteration(), also after an await')
    .when('a helper asks for it after a pause', async () => {
      await sleep(1);
      return currentIteration();
    })
    .then('that is the second argument of each body', ({ result }, iteration) => result === iteration);

  feature('can skip itself')
    .when('Mocha runs a when that calls skip()', () => fixture.runFeature('a skip in a when'))
    .then('the test is pending', ({ result }) => matches(result.states, ['pending']))
    .and('thrown() did not take the skip, and cleanup still ran', ({ result }) =>
      matches(result.log, [{ status: 'skipped', reason: 'no network', blocks: ['skipped', 'skipped', 'passed'] }]),
    );

  feature('cannot skip past a failure')
    .when('Mocha runs a feature that skips in its cleanup', () => fixture.runFeature('a skip after a failure'))
    .then('the test still fails', ({ result }) => matches(result.states, ['failed']));

  feature('times out on the real clock, and then restores its sandbox')
    .when('Mocha runs a feature that hangs on fake timers, and one after it', () => fixture.runFeature('fake timers'))
    .then('the second has the real Date again', ({ result }) => matches(result.states, ['failed', 'passed']))
    .and('the first timed out', ({ result }) => result.failure.message.includes('Timeout of 50 ms'));
});

import { expect } from 'chai';
import { PARALLEL, runMocha, text } from '../support/run-mocha.js';

const publishing = (send = 'this.subscribers.map((subscriber) => subscriber.receive(message))') => `
import { feature, interactions, mock, on } from 'blockspec';
class Publisher {
  constructor(subscribers) { this.subscribers = subscribers; }
  send(message) { return { delivered: ${send}.filter((reply) => reply === 'ok').length }; }
}
feature('publishing #message')
  .given('a publisher with one subscriber', () => {
    const subscriber = mock('subscriber');
    return { subscriber, publisher: new Publisher([subscriber]) };
  })
  .when('#message is sent', ({ publisher, message }) => publisher.send(message))
  .then('the subscriber gets it once', interactions(({ subscriber, message }) => {
    on(subscriber).receive(message).returns('ok');
  }))
  .and('#result.delivered delivery is reported', ({ result, count }) => result.delivered === count)
  .where\`
    message | count
    hello   | 1
    \${''}   | 1
  \`;`;
const broken = publishing("this.subscribers.map((subscriber) => subscriber.receive(message + '!'))");

describe('under Mocha’s command line', () => {
  for (const args of [
    [],
    ['--ui', 'tdd'],
    ['--ui', 'qunit'],
    PARALLEL,
    ['--check-leaks', '--async-only', '--forbid-only', '--forbid-pending'],
  ]) {
    it(`a feature is a suite with a test for each row: mocha ${args.join(' ')}`, async () => {
      const run = await runMocha(publishing(), { args });
      expect(run.expectGreen(2).tests.map(({ path }) => path)).to.deep.equal([
        ['publishing #message', 'publishing hello'],
        ['publishing #message', "publishing ''"],
      ]);
      expect([run.code, run.stderr, run.tests[0].file.endsWith('spec.mjs')]).to.deep.equal([0, '', true]);
    });
  }

  for (const args of [[], PARALLEL]) {
    it(`a broken subject is red at the when: mocha ${args.join(' ')}`, async () => {
      const run = await runMocha(broken, { args });
      expect(run.code).to.equal(2);
      expect(run.messages[0]).to.equal(text`
        Too few calls:

          subscriber.receive('hello')
            expected 1 call, got 0
            declared in then "the subscriber gets it once" (spec.mjs:13)

          Unmatched calls, most similar first:
            subscriber.receive('hello!')
              argument 1 is 'hello!', not 'hello'

        Blocks:
          ✓ given a publisher with one subscriber
          ✗ when hello is sent
          - then the subscriber gets it once
          - and #result.delivered delivery is reported

        Row #0: message: 'hello', count: 1
      `);
    });
  }

  it('--grep picks a row', async () => {
    expect((await runMocha(publishing(), { args: ['--grep', 'publishing hello'] })).titles).to.deep.equal([
      'publishing hello',
    ]);
  });

  it('--bail stops at the first failing row', async () => {
    (await runMocha(broken, { args: ['--bail'] })).expectRed('Too few');
  });

  it('--dry-run lists the rows and runs nothing', async () => {
    (await runMocha(broken, { args: ['--dry-run'] })).expectGreen(2);
  });

  it('--retries starts each attempt afresh', async () => {
    const run = await runMocha(
      () => {
        feature('f')
          .given(() => ({ list: [] }))
          .expect(({ list }, { attempt }) => (log(list.push(1)), attempt === 3));
      },
      { args: ['--retries', '2'] },
    );
    expect(run.expectGreen(1).log).to.deep.equal([1, 1, 1]);
  });

  it('--delay waits for features that come late', async () => {
    const run = await runMocha(
      () => {
        feature('early').expect(() => true);
        setTimeout(() => (feature('late').expect(() => true), globalThis.run()), 50);
      },
      { args: ['--delay'] },
    );
    run.expectGreen(2);
  });

  it('features stand among plain tests, with their hooks, skips and awaited rows', async () => {
    const run = await runMocha(async () => {
      describe('outer', () => {
        beforeEach(() => log('hook'));
        it('plain', () => log('plain'));
        feature('f').expect(() => log('feature'));
      });
      describe.skip('skipped', () => void feature('g').expect(() => false));
      feature('#a')
        .expect(() => true)
        .where(await sleep(10, [{ a: 1 }, { a: 2 }]));
    });
    expect(run.states).to.deep.equal(['passed', 'passed', 'pending', 'passed', 'passed']);
    expect(run.log).to.deep.equal(['hook', 'plain', 'hook', 'feature']);
  });

  it('describe.only and it.only apply to features', async () => {
    const run = await runMocha(() => {
      feature('left out').expect(() => false);
      describe.only('chosen', () => void feature('f').expect(() => true));
    });
    run.expectGreen(1);
  });

  it('DEBUG traces compiling, blocks and matching', async () => {
    const { stderr } = await runMocha(publishing(), { env: { DEBUG: 'blockspec:*' } });
    expect(stderr)
      .to.include('blockspec:compile publishing #message: 4 blocks, 2 tests')
      .and.include('blockspec:blocks entering when hello is sent')
      .and.include("blockspec:interactions subscriber.receive('hello'): matched");
  });
});

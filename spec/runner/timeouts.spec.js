import { expect } from 'chai';
import { PARALLEL, red, runMocha, scenarios, tagFor } from '../support/run-mocha.js';

describe('timeouts', () => {
  const scenario = scenarios({ args: ['--timeout', '100'] });

  scenario(
    'count all blocks together, and synchronous code too',
    () => {
      feature('sum')
        .given(() => sleep(70))
        .expect(() => sleep(70, true));
      feature('busy').expect(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 130));
    },
    red('Timeout of 100 ms', 'Timeout of 100 ms exceeded in expect'),
  );

  scenario(
    'end a cleanup that hangs, and go on to its next part',
    () => {
      feature('f')
        .expect(() => true)
        .cleanup(never)
        .and(() => log('next part'));
    },
    (run) => expect(run.expectRed('Timeout of 2,000 ms exceeded in cleanup').log).to.deep.equal(['next part']),
  );
});

for (const [mode, args] of Object.entries({ serial: [], parallel: PARALLEL })) {
  describe(`stray errors, ${mode}${tagFor(args)}`, () => {
    it('fail the iteration that caused them, after its cleanup', async () => {
      const run = await runMocha(
        () => {
          feature('exception')
            .when(() => (setTimeout(() => assert.fail('timer'), 1), never()))
            .then(thrown())
            .cleanup(() => log('cleanup'));
          feature('rejection').expect(() => ({ dropped: Promise.reject(new Error('forgotten')) }));
        },
        { args },
      );
      run.expectRed(
        /^Uncaught exception: AssertionError: timer(?![^]*Timeout)/,
        /^Unhandled rejection: Error: forgotten(?![^]*forgotten)/,
      );
      expect([run.log, run.hooks]).to.deep.equal([['cleanup'], []]);
    });

    it('that come after a timeout blame no other test', async () => {
      const run = await runMocha(
        () => {
          feature('rejects')
            .timeout(20)
            .expect(() => sleep(150).then(() => assert.fail('late rejection')));
          feature('throws')
            .timeout(20)
            .expect(() => (setTimeout(() => assert.fail('late exception'), 150), never()));
          describe('plain', () => it('is innocent', () => sleep(400)));
        },
        { args },
      );
      expect([run.states, run.hooks]).to.deep.equal([['failed', 'failed', 'passed'], []]);
      expect(run.stderr).to.include('late rejection').and.include('late exception');
    });

    it('that come from an iteration that passed fail the run, and name it', async () => {
      const run = await runMocha(
        () => {
          // The error comes only once the second feature has begun, however slow the machine is.
          let begin;
          const begun = new Promise((resolve) => {
            begin = resolve;
          });
          feature('leaks')
            .given(() => void begun.then(() => setTimeout(() => assert.fail('late'))))
            .expect(() => true);
          feature('innocent')
            .given(() => begin())
            .expect(() => sleep(200, true));
        },
        { args },
      );
      expect([run.states, run.code]).to.deep.equal([['passed', 'passed'], 1]);
      expect(run.message).to.include('Failed in code that "leaks" left running');
    });

    it('that come after the last test fail the run', async () => {
      const run = await runMocha(
        () => {
          feature('leaks').expect(() => [sleep(50).then(() => assert.fail('very late'))]);
          after(() => sleep(200));
        },
        { args },
      );
      expect(run.code).not.to.equal(0);
      expect(run.messages.join() + run.stderr).to.include('very late');
    });

    it('do not keep the user’s own root hooks from running', async () => {
      const run = await runMocha(
        () => {
          feature('leaks').expect(() => setTimeout(() => assert.fail('late'), 10));
          feature('innocent').expect(() => sleep(100, true));
          after(() => log('after'));
        },
        { args },
      );
      expect([run.log, run.hooks.length]).to.deep.equal([['after'], 1]);
    });

    it('of a plain test are left to Mocha', async () => {
      const run = await runMocha(
        () => {
          feature('f').expect(() => true);
          describe('plain', () => it('throws', (_done) => void setTimeout(() => assert.fail('plain'), 1)));
        },
        { args },
      );
      expect([run.states, run.message]).to.deep.equal([['passed', 'failed'], 'plain']);
    });
  });
}

it('nothing times out while the inspector is open', async () => {
  const run = await runMocha(
    async () => {
      (await import('node:inspector')).open(0, '127.0.0.1');
      spec('s')
        .timeout(5)
        .setupSpec(() => sleep(20))
        .feature('f')
        .expect(() => sleep(20, true));
    },
    { needsOwnProcess: true },
  );
  run.expectGreen();
});

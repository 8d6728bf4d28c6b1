import { expect } from 'chai';
import { red, runMocha, scenarios } from '../support/run-mocha.js';

describe('listeners', () => {
  it('fail every test if they throw at the start of the run, and the run if they throw at its end', async () => {
    const run = await runMocha(
      () => {
        listen({ runStarted: () => assert.fail('early'), runFinished: () => assert.fail('late') });
        feature('f')
          .expect(() => true)
          .where([{ a: 1 }, { a: 2 }]);
      },
      { needsOwnProcess: true },
    );
    run.expectRed(/^The runStarted listener threw AssertionError: early/, /early/);
    expect(run.hooks[0].error.message).to.include('The runFinished listener threw AssertionError: late');
  });

  it('fail the run if they throw at its start and no feature runs, and else only the tests', async () => {
    const spec = (modifier) =>
      `import { feature, listen } from 'blockspec'; listen({ runStarted: () => null.x }); feature('f')${modifier}.expect(() => true);`;
    const runs = await Promise.all(
      ['.skip()', ''].map((modifier) => runMocha(spec(modifier), { needsOwnProcess: true })),
    );
    expect(runs.map(({ states, hooks }) => [states, hooks.length])).to.deep.equal([
      [['pending'], 1],
      [['failed'], 0],
    ]);
  });

  const scenario = scenarios();

  for (const event of ['featureStarted', 'iterationStarted', 'blockEntered', 'blockExited', 'iterationFinished']) {
    scenario(
      `fail the test if ${event} throws, and the others still hear of it`,
      `const other = { ${event}: () => log('other') };
       feature('f').listen(other).listen({ ${event}: () => Promise.reject(new TypeError('boom')) }).listen(other).expect(() => true);`,
      (run) =>
        expect(run.expectRed(`The ${event} listener threw TypeError: boom`).log).to.deep.equal(['other', 'other']),
    );
  }

  scenario(
    'may skip the test',
    "feature('f').listen({ blockEntered: ({ iteration }) => iteration.skip('not today') }).expect(() => false);",
    (run) => expect([run.states, run.messages]).to.deep.equal([['pending'], []]),
  );
  scenario(
    'are not said to have thrown if the test times out while it waits for them',
    "feature('f').timeout(20).listen({ blockEntered: never }).expect(() => true);",
    (run) => expect(run.message).to.include('Timeout of 20 ms').and.not.include('threw'),
  );
});

describe('the iteration', () => {
  const scenario = scenarios();

  scenario(
    'refuses bad arguments, and use after its end',
    () => {
      let kept;
      feature('defer').expect((_vars, iteration) => (kept = iteration).defer('later'));
      feature('attach').expect((_vars, { attach }) => attach('data', { a: 1 }));
      feature('late').expect(() => kept.defer(() => {}));
    },
    red(
      'defer() needs a function',
      'attach() needs a name and a string or bytes',
      'defer() was used after its iteration, "defer", had ended.',
    ),
  );
});

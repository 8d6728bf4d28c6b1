import { expect } from 'chai';
import { red, runMocha, scenarios } from '../support/run-mocha.js';

describe('listeners', () => {
  it('hear every event, entering from the outside in and leaving in reverse', async () => {
    const run = await runMocha(() => {
      const events = [
        'runStarted',
        'featureStarted',
        'iterationStarted',
        'blockEntered',
        'blockExited',
        'iterationFinished',
        'featureFinished',
        'runFinished',
      ];
      const listener = (who) =>
        Object.fromEntries(events.map((event) => [event, () => sleep(1).then(() => log(`${who} ${event}`))]));
      feature('f')
        .listen(listener('own'))
        .expect(() => log('body'));
      listen(listener('global'));
    });
    expect(run.expectGreen().log).to.deep.equal([
      'global runStarted',
      ...['featureStarted', 'iterationStarted', 'blockEntered'].flatMap((event) => [`global ${event}`, `own ${event}`]),
      'body',
      ...['blockExited', 'iterationFinished', 'featureFinished'].flatMap((event) => [
        `own ${event}`,
        `global ${event}`,
      ]),
      'global runFinished',
    ]);
  });

  it('can unsubscribe, and still get the exit of a block whose entry they heard', async () => {
    const run = await runMocha(() => {
      const stop = listen({
        blockEntered: ({ label }) => (log(`in ${label}`), stop()),
        blockExited: ({ label }) => log(`out ${label}`),
      });
      feature('f')
        .expect('a', () => true)
        .and('b', () => true);
    });
    expect(run.log).to.deep.equal(['in a', 'out a']);
  });

  it('fail every test if they throw at the start of the run, and the run if they throw at its end', async () => {
    const run = await runMocha(() => {
      listen({ runStarted: () => assert.fail('early'), runFinished: () => assert.fail('late') });
      feature('f')
        .expect(() => true)
        .where([{ a: 1 }, { a: 2 }]);
    });
    run.expectRed(/^The runStarted listener threw AssertionError: early/, /early/);
    expect(run.hooks[0].error.message).to.include('The runFinished listener threw AssertionError: late');
  });

  it('fail the run if they throw at its start and no feature runs, and else only the tests', async () => {
    const spec = (modifier) =>
      `import { feature, listen } from 'blockspec'; listen({ runStarted: () => null.x }); feature('f')${modifier}.expect(() => true);`;
    const runs = await Promise.all(['.skip()', ''].map((modifier) => runMocha(spec(modifier))));
    expect(runs.map(({ states, hooks }) => [states, hooks.length])).to.deep.equal([
      [['pending'], 1],
      [['failed'], 0],
    ]);
  });

  const scenario = scenarios();

  scenario(
    'get each block and each and, with its kind, labels and outcome',
    () => {
      feature('f')
        .listen({
          blockEntered: ({ kind, keyword, label, template, index, vars, iteration }) =>
            log([kind, keyword, label, template, index, vars.a, iteration.block.index]),
          blockExited: ({ status, duration, error }) => log([status, duration >= 15, error?.message]),
        })
        .given('a is #a', () => sleep(25))
        .and(() => assert.fail('stop'))
        .expect('unreached', () => true)
        .where([{ a: 1 }]);
    },
    ({ log }) => {
      expect(log.slice(0, 3)).to.deep.equal([
        ['given', 'given', 'a is 1', 'a is #a', 0, 1, 0],
        ['passed', true, null],
        ['given', 'and', '', '', 1, 1, 1],
      ]);
      expect([log.length, log[3][0], log[3][2]]).to.deep.equal([4, 'failed', 'stop']);
    },
  );

  scenario(
    'get the result of each iteration, with the blocks that were never reached',
    () => {
      const boom = new Error('boom');
      feature('f')
        .listen({
          iterationFinished: ({ iteration, status, error, failedBlock, blocks, duration }) =>
            log([
              iteration.name,
              status,
              error === boom,
              failedBlock?.label,
              blocks.map(({ status }) => status).join(),
              typeof duration,
            ]),
        })
        .when('w', ({ a }) => a && Promise.reject(boom))
        .then(() => true)
        .cleanup(() => {})
        .where([{ a: 0 }, { a: 1 }]);
    },
    (run) =>
      expect(run.log).to.deep.equal([
        ['[a: 0, #0]', 'passed', false, null, 'passed,passed,passed', 'number'],
        ['[a: 1, #1]', 'failed', true, 'w', 'failed,skipped,passed', 'number'],
      ]),
  );

  scenario(
    'hear only iterationFinished of a pending iteration',
    () => {
      const listener = {
        featureStarted: () => log('feature'),
        iterationStarted: () => log('started'),
        iterationFinished: ({ status, reason, blocks }) => log([status, reason, blocks[0].label]),
      };
      feature('f')
        .listen(listener)
        .expect('to do with #a')
        .where([{ a: 1 }]);
    },
    (run) => expect(run.log).to.deep.equal([['skipped', 'A condition has no body yet.', 'to do with 1']]),
  );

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
    'that throw hide no earlier failure, are not taken by thrown(), and do not stop cleanup',
    () => {
      const broken = (event) => ({ [event]: () => assert.fail('listener') });
      feature('earlier')
        .listen(broken('blockExited'))
        .expect(() => assert.fail('first'));
      feature('thrown')
        .listen(broken('blockEntered'))
        .when(() => {})
        .then(thrown())
        .cleanup(() => log('cleanup'));
    },
    (run) => {
      run.expectRed(
        /^first\n[^]*Also failed in expect \(spec.mjs:\d+\):\n {2}The blockExited listener threw/,
        /^The blockEntered listener threw/,
      );
      expect(run.log).to.deep.equal(['cleanup']);
    },
  );

  scenario(
    'that hang are named in the timeout',
    () => {
      feature('f')
        .timeout(30)
        .listen({ blockEntered: never })
        .expect(() => true);
      feature('g')
        .timeout(30)
        .listen({ featureStarted: never })
        .expect(() => true);
    },
    red(
      'Timeout of 30 ms exceeded in the blockEntered listener, at expect',
      'Timeout of 30 ms exceeded in the featureStarted listener',
    ),
  );
});

describe('the iteration', () => {
  const scenario = scenarios();

  scenario(
    'describes itself, also to helpers',
    () => {
      feature('row #a')
        .expect(async (_vars, iteration) => {
          await sleep(1);
          const { name, index, data, attempt, feature, block, error } = iteration;
          log([
            name,
            index,
            data,
            attempt,
            feature.name,
            feature.file.endsWith('spec.mjs'),
            feature.line,
            block.kind,
            error,
          ]);
          return currentIteration() === iteration;
        })
        .where([{ a: 'x' }]);
    },
    (run) =>
      expect(run.expectGreen().log).to.deep.equal([['row x', 0, { a: 'x' }, 1, 'row #a', true, 2, 'expect', null]]),
  );

  scenario(
    'runs every part of cleanup, then what was deferred, last first, and loses no failure',
    () => {
      feature('f')
        .given((_vars, { defer }) => {
          defer(() => log('first deferred'));
          defer(() => sleep(1).then(() => assert.fail('deferred')));
          defer(() => log('last deferred'));
        })
        .expect('wrong', () => assert.fail('condition'))
        .cleanup(() => assert.fail('cleanup'))
        .and((_vars, { error, failedBlock }) => log([error.message, failedBlock.label]));
    },
    (run) => {
      run.expectRed(
        /^condition\n[^]*Also failed in cleanup[^]*: cleanup\n\nAlso failed in a deferred function[^]*: deferred$/,
      );
      expect(run.log).to.deep.equal([['condition', 'wrong'], 'last deferred', 'first deferred']);
    },
  );

  scenario(
    'can skip itself, but not past a failure',
    () => {
      const listener = {
        iterationFinished: ({ status, reason, blocks }) =>
          log([status, reason, blocks.map(({ status }) => status).join()]),
      };
      feature('skips')
        .listen(listener)
        .when((_vars, { skip }) => skip('why'))
        .then(thrown())
        .cleanup(() => {});
      feature('fails')
        .expect(() => false)
        .cleanup((_vars, { skip }) => skip());
    },
    (run) => {
      expect(run.states).to.deep.equal(['pending', 'failed']);
      expect(run.log).to.deep.equal([['skipped', 'why', 'skipped,skipped,passed']]);
    },
  );

  scenario(
    'keeps attachments with their block',
    () => {
      feature('f')
        .listen({
          iterationFinished: ({ attachments }) =>
            log(attachments.map((one) => [one.name, one.mediaType, one.blockIndex, String(one.content)])),
        })
        .given((_vars, { attach }) => attach('note', 'text'))
        .expect((_vars, { attach }) => attach('shot', Buffer.from('bytes'), 'image/png'));
    },
    (run) =>
      expect(run.log[0]).to.deep.equal([
        ['note', 'text/plain', 0, 'text'],
        ['shot', 'image/png', 1, 'bytes'],
      ]),
  );

  scenario(
    'restores its sandbox, and is not stopped by fake timers',
    () => {
      const real = Date;
      feature('fakes')
        .timeout(50)
        .given((_vars, { sandbox }) => void sandbox.useFakeTimers())
        .expect(never);
      feature('after').expect(() => Date === real);
    },
    (run) => {
      expect(run.states).to.deep.equal(['failed', 'passed']);
      expect(run.message).to.include('Timeout of 50 ms');
    },
  );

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

import { expect } from 'chai';
import { interactionCase, stubbedCase } from '../support/interaction-case.js';
import { allGreen, green, red, scenarios } from '../support/run-mocha.js';

const calls = (count) => `for (let i = 0; i < ${count}; i++) a.run()`;

describe('counts', () => {
  const scenario = scenarios();
  const RANGES = [
    ['', 1, 1],
    ['.once()', 1, 1],
    ['.twice()', 2, 2],
    ['.times(3)', 3, 3],
    ['.never()', 0, 0],
    ['.atLeast(2)', 2, Infinity],
    ['.atMost(2)', 0, 2],
    ['.between(1, 3)', 1, 3],
    ['.anyTimes()', 0, Infinity],
  ];
  for (const [count, min, max] of RANGES) {
    for (const made of new Set([min - 1, min, Math.min(max, 9), max + 1].filter((n) => n >= 0 && n < Infinity))) {
      const check = made < min ? red(/^Too few calls/) : made > max ? red(/^Too many calls/) : green;
      scenario(`on(a).run()${count} with ${made} calls`, interactionCase(calls(made), `on(a).run()${count}`), check);
    }
  }

  scenario(
    'the first match that has room takes a call',
    interactionCase('a.run(1); a.run(1)', 'on(a).run(_); on(a).run(1)'),
    green,
  );
  scenario(
    'a call is taken only once in a scope',
    interactionCase('a.run(1)', 'on(a).run(_); on(a).run(1)'),
    red(/^Too few calls:\n\n {2}a.run\(1\)/),
  );
  scenario(
    'never rejects whatever else matches',
    interactionCase('a.run(1)', 'on(a).run(1); on(a).run(_).never()'),
    red(/^Too many/),
  );
  scenario(
    'the when and the iteration count independently',
    stubbedCase('on(a).run().once()', 'a.run()', 'on(a).run()'),
    green,
  );
  scenario(
    'a stub gives no room to a count',
    stubbedCase('on(a).run().returns(1)', calls(2), 'on(a).run()'),
    red(/^Too many/),
  );
  scenario('a stub need not be called', stubbedCase('on(a).run().returns(1)', ''), green);
  scenario('other calls are allowed', interactionCase('a.run(); a.other(); b.run()', 'on(a).run()'), green);
  scenario(
    'onAnyCall takes any method of its double',
    interactionCase('a.x(); a.y(1); b.x()', 'onAnyCall(a).twice()'),
    green,
  );
  scenario('onAnyCall can forbid them all', interactionCase('a.y(1)', 'onAnyCall(a).never()'), red('any call on a'));

  for (const [what, then] of [
    ['too many', 'on(a).run().never()'],
    ['unexpected', 'noOtherCalls()'],
  ]) {
    scenario(
      `the subject cannot hide ${what} calls by catching`,
      interactionCase('try { a.run() } catch { log("caught") }', then),
      (run) => expect(run.expectRed(new RegExp(`^${what} call`, 'i')).log).to.deep.equal(['caught']),
    );
  }
});

describe('scopes', () => {
  const scenario = scenarios();

  scenario(
    'a failed check fails the when before it is left, and no then is entered',
    () => {
      feature('f')
        .listen({
          blockEntered: ({ keyword }) => log(keyword),
          blockExited: ({ status, error }) => log([status, error?.message.slice(0, 7)]),
        })
        .when(() => {})
        .and(() => {})
        .then(interactions(() => (log('set up'), on(mock()).run())));
    },
    (run) => expect(run.log).to.deep.equal(['set up', 'when', ['passed', null], 'and', ['failed', 'Too few']]),
  );

  scenario(
    'interactions last for their own when, all its parts included',
    () => {
      const a = mock('a');
      feature('f')
        .given(() => a.run())
        .when(() => {})
        .and(() => a.run())
        .then(interactions(() => on(a).run().returns(1)))
        .and(({ result }) => result === 1 && a.run() === undefined)
        .when(() => a.run())
        .then(({ result }) => result === undefined);
    },
    green,
  );

  scenario(
    'a count in given is checked after the last block before cleanup',
    () => {
      const counted = () => {
        const a = mock('a');
        on(a).run().once();
        return { a };
      };
      feature('in expect')
        .given(counted)
        .expect(({ a }) => a.run());
      feature('in cleanup')
        .given(counted)
        .expect(() => true)
        .cleanup(({ a }, { error }) => (log(Boolean(error)), a.run()));
    },
    (run) => {
      expect([run.states, run.log]).to.deep.equal([['passed', 'failed'], [true]]);
      expect(run.message).to.match(/^Too few calls[^]*declared in given \(spec.mjs:\d+\)/);
    },
  );

  scenario(
    'a stub from a hook lasts as long as its double, and a given overrides it for one iteration',
    () => {
      describe('outer', () => {
        const a = mock('a');
        before(() => void on(a).run().returns('hook'));
        feature('given')
          .given(() => on(a).run().returns('given'))
          .expect(() => a.run() === 'given');
        feature('hook').expect(() => a.run() === 'hook');
      });
    },
    allGreen(2),
  );

  scenario(
    'a count in a hook is refused',
    () => {
      it('counts', () => on(mock('a')).run().once());
    },
    red('a.run() cannot take this count. Outside an iteration nothing would check it.'),
  );

  scenario(
    'a plain then or expect body is refused',
    () => {
      const early = mock();
      feature('then')
        .when(() => {})
        .then(() => on(early).run());
      feature('expect').expect(() => assert.throws(() => on(early).run()));
    },
    red(/^on\(\) in a plain then body .* interactions\(\.\.\.\)/, 'on() in a plain expect body'),
  );

  scenario(
    'an exception that prevented the call leads',
    interactionCase('null.x; a.run()', 'on(a).run()'),
    red(/^Cannot read properties of null/),
  );

  scenario(
    'thrown() takes an exception but not a violation, and interactions are still checked',
    () => {
      const a = mock('a');
      feature('too few')
        .when(() => assert.fail())
        .then(thrown())
        .and(interactions(() => on(a).run()));
      feature('too many')
        .when(() => a.run())
        .then(thrown())
        .and(interactions(() => on(a).run().never()));
      feature('wrapped')
        .when(() => {
          try {
            a.run();
          } catch (cause) {
            throw new Error('wrapped', { cause });
          }
        })
        .then(thrown())
        .and(interactions(() => on(a).run().never()));
    },
    red(/^Too few/, /^Too many/, /^Too many/),
  );

  scenario(
    'an error in a clause fails the when, whose body does not run',
    () => {
      feature('f')
        .when('w', () => log('ran'))
        .then(
          't',
          interactions(() => null.x),
        );
    },
    (run) => expect(run.expectRed('✗ when w\n  - then t').log).to.deep.equal([]),
  );

  scenario(
    'a late call is not counted against the next iteration',
    () => {
      const a = mock('a');
      feature('leaks').expect(() => [30, 150].map((ms) => setTimeout(() => a.run(), ms)));
      feature('forbids')
        .when(() => sleep(80))
        .then(interactions(() => on(a).run().never()));
      feature('needs')
        .when(() => sleep(200))
        .then(interactions(() => on(a).run()));
    },
    (run) => {
      expect(run.states).to.deep.equal(['passed', 'passed', 'failed']);
      expect(run.message).to.match(/^Too few calls/);
    },
  );
  scenario(
    'a stub from a hook answers only the calls that it matches',
    () => {
      const prices = mock('prices');
      describe('d', () => {
        before(() => {
          on(prices).of('tea').returns(3);
          on(prices).of('jam').returns(4);
        });
        feature('f').expect(() => matches([prices.of('tea'), prices.of('jam'), prices.of('egg')], [3, 4, undefined]));
      });
    },
    green,
  );
  scenario(
    'a stub from a hook does not excuse another call from noOtherCalls()',
    () => {
      const prices = mock('prices');
      describe('d', () => {
        before(() => void on(prices).of('tea').returns(3));
        feature('f')
          .when(() => prices.of('egg'))
          .then(interactions(() => noOtherCalls(prices)));
      });
    },
    red('Unexpected call'),
  );
  scenario(
    'a property with a stub from a hook is no call to noOtherCalls(), also when it is read late',
    () => {
      const config = mock('config');
      describe('d', () => {
        before(() => void onGet(config, 'debug').returns(true));
        feature('f')
          .when(() => void ((config.debug = 1), config.debug, setTimeout(() => (config.level = config.debug), 1)))
          .then(interactions(() => noOtherCalls(config)))
          .and(() => sleep(20));
      });
    },
    green,
  );
});

describe('a queue that an earlier iteration started', () => {
  scenarios()(
    'has its calls counted on a double that is newer, and does not disturb later hooks',
    () => {
      const jobs = [];
      let timer, sink;
      const enqueue = (job) => (jobs.push(job), (timer ??= setInterval(() => jobs.shift()?.(), 1).unref()));
      describe('outer', () => {
        beforeEach(
          () =>
            void on((sink = mock('sink')))
              .get()
              .returns(1),
        );
        feature('f')
          .when(() => new Promise((resolve) => enqueue(() => resolve(Promise.resolve().then(() => sink.send())))))
          .then(interactions(({ n }) => on(sink).send().times(n)))
          .where([{ n: 1 }, { n: 0 }]);
        describe('plain', () => [1, 2].forEach(() => it('waits', (done) => void enqueue(done))));
        after(() => clearInterval(timer));
      });
    },
    (run) => expect([run.states, run.hooks]).to.deep.equal([['passed', 'failed', 'passed', 'passed'], []]),
  );
});

describe('order and strictness', () => {
  const scenario = scenarios();
  scenario('one then is unordered', interactionCase('b.run(); a.run()', 'on(a).run(); on(b).run()'), green);
  scenario('a further then comes after', interactionCase('a.run(); b.run()', 'on(a).run()', 'on(b).run()'), green);
  scenario(
    'and not before',
    interactionCase('b.run(); try { a.run() } catch {}', 'on(a).run()', 'on(b).run()'),
    red(/^Wrong order/),
  );
  scenario(
    'nor in between',
    interactionCase('a.run(); b.run(); a.run()', 'on(a).run().twice()', 'on(b).run()'),
    red(/^Wrong order/),
  );
  scenario(
    'one call may be due twice',
    interactionCase('a.run(); b.run(); a.run()', 'on(a).run()', 'on(b).run()', 'on(a).run()'),
    green,
  );
  scenario(
    'an and belongs to its then',
    `${interactionCase('b.run(); a.run()', 'on(a).run()').slice(0, -1)}.and(interactions(({ b }) => on(b).run()));`,
    green,
  );
  scenario(
    'noOtherCalls allows interactions and stubs',
    stubbedCase('on(b).get()', 'a.run(); b.get()', 'noOtherCalls(); on(a).run()'),
    green,
  );
  scenario('noOtherCalls covers all doubles', interactionCase('b.run()', 'noOtherCalls()'), red(/^Unexpected call/));
  scenario('or only those named', interactionCase('b.run()', 'noOtherCalls(a)'), green);
  scenario('and those named for sure', interactionCase('a.run()', 'noOtherCalls(b, a)'), red(/^Unexpected call/));
  scenario(
    'an argument too many is no doubt unless it is undefined',
    interactionCase("a.run(1, 'x'); b.run(1)", "on(a).run(1).never(); on(b).run(1, 'x').never()"),
    green,
  );
  scenario(
    'an iterator is read once for all the declarations that ask',
    interactionCase('a.run([2, 1].values())', 'on(a).run(inAnyOrder([3])).never(); on(a).run(inAnyOrder([1, 2]))'),
    green,
  );
  scenario(
    'a late call on an iteration’s own mock, or within a count on a shared one, is no doubt for the next',
    () => {
      const shared = mock('shared');
      let release;
      const later = new Promise((resolve) => (release = resolve));
      feature('own')
        .given(() => ({ own: mock('own') }))
        .when(({ own }) => void later.then(() => own.run()))
        .then(() => true);
      feature('next')
        .when(() => (release(), sleep(10)))
        .then(interactions(() => noOtherCalls()));
      let releaseShared;
      const laterStill = new Promise((resolve) => (releaseShared = resolve));
      feature('shared')
        .given(() => on(shared).run().once())
        .when(() => void (shared.run(), laterStill.then(() => shared.run())))
        .then(() => true);
      feature('last').expect(() => (releaseShared(), sleep(10)));
    },
    allGreen(4),
  );
  scenario(
    'a spy that cannot see all its methods is no doubt for a rule on another double',
    () => {
      feature('f')
        .given(() => ({ a: mock('a'), blind: spy(new Proxy({}, { get: () => () => {} })) }))
        .when(() => {})
        .then(interactions(({ a }) => noOtherCalls(a)));
    },
    green,
  );
});

describe('answers', () => {
  const scenario = scenarios();
  const ask =
    'for (let i = 0; i < 4; i++) try { const r = a.run(i); log(r instanceof Promise ? [await r.catch((e) => `rejects ${e}`)] : r) } catch (e) { log(`throws ${e}`) }';
  const ANSWERS = [
    ['', '', [null, null, null, null]],
    ['on(a).run(_).returns(1, 2)', '', [1, 2, 2, 2]],
    ['on(a).run(_).resolves().returns().returns(1)', '', [[null], null, 1, 1]],
    [
      "on(a).run(_).resolves(1).rejects('x').throws('y').answers((n) => n * 2)",
      '',
      [[1], ['rejects x'], 'throws y', 6],
    ],
    ['on(a).run(_).returns(1); on(a).run(2).returns(2)', '', [1, 1, 2, 1]],
    ['on(a).run(_).returns(1)', 'on(a).run(_).times(4)', [1, 1, 1, 1]],
    ['on(a).run(_).returns(1); on(a).run(_).times(4)', '', [1, 1, 1, 1]],
    ['on(a).run(_).returns(1)', 'on(a).run(_).returns(2); on(a).run(_).returns(3); on(a).run(_).twice()', [2, 3, 1, 1]],
    ['on(a).run(_).once().returns(1); on(a).run(_).times(3).returns(2)', '', [1, 2, 2, 2]],
  ];
  for (const [stubs, then, answers] of ANSWERS) {
    scenario(`given { ${stubs} } then { ${then} }`, stubbedCase(stubs, ask, ...(then ? [then] : [])), (run) =>
      expect(run.expectGreen().log).to.deep.equal(answers),
    );
  }
  scenario(
    'a rejection that is never asked for does no harm',
    stubbedCase('on(a).run().rejects(new Error())', ''),
    green,
  );
});

describe('bad input for an interaction', () => {
  const scenario = scenarios();
  const REFUSALS = [
    ['on(a).run().times(-1)', '.times() needs a whole number of calls, 0 or more, but got -1.'],
    ['on(a).run().atLeast(1.5)', '.atLeast() needs a whole number'],
    ['on(a).run().between(3, 1)', 'Put the smaller first: .between(1, 3).'],
    ['on(a).run().once().twice()', 'It already has a count.'],
    ['on(a).run(anyArgs, 1)', 'anyArgs must come last'],
    ['on({}).run()', 'on() needs a double, but got {}. Make one with mock() or spy()'],
    ['on(a.run.name)()', 'pass the double itself, not its member'],
    ['on(a).run().callsThrough()', 'a is a mock. Make it with spy(object)'],
    ['on(a).run().answers(1)', 'For a fixed value use .returns(value).'],
    ['on(a).run().rejects()', '.rejects() needs the error itself'],
    ['on(a).run().throws(Error)', '.throws() needs the error itself'],
    ['on(a).run', 'on(a).run declares nothing, because it is never called.'],
    ['on(a).run(_).never', 'a.run(_).never does nothing, because it is never called. Write .never().'],
    ['on(a).run(_).twice', 'Write .twice().'],
    ['a.run()', 'Wrap the double in on(): on(a).run(...).'],
    ['', 'declared nothing, so it could never fail'],
    ['on(a).run(that(1))', 'that() needs a function'],
    ['on(a).run(that(async () => true))', 'that() cannot wait for a promise'],
    ['on(a).run(that((n) => { n > 1; }))', 'answer is thrown away'],
    ['on(a).run([anyArgs])', 'anyArgs stands for the rest of the arguments'],
    ['onGet(a)', "onGet() needs a member's name"],
    ['noOtherCalls({})', 'noOtherCalls() needs a double'],
    ['mock({})', 'to watch a real object use spy(object)'],
    ['mock(() => {})', 'which is no class'],
    ['spy(1)', 'spy() needs a real object or function'],
    ['spy(Object.freeze({ run() {} }))', 'the object is frozen, sealed or a module'],
    ['on(spy({})).run()', 'spy.run is no method'],
    ["onGet(spy({ run() {} }), 'run')", 'spy.run is a method'],
    ['on(spy({}))()', 'spy is no function'],
    ['on(mock(Map))()', 'Map is no function'],
    ['on(spy(() => {})).run()', 'spy.run is no method'],
    ["on(mock('user', { name: 'x' })).name()", 'user.name was given as data'],
    ['a.run.withArgs(1)', 'A double has no withArgs()'],
  ];
  for (const [declaration, message] of REFUSALS)
    scenario(`{ ${declaration} }`, interactionCase('a.run([1])', declaration), red(message));
  scenario('noOtherCalls in given', stubbedCase('noOtherCalls()', ''), red('must be called inside interactions(...)'));
  scenario('an unfinished on() in given', stubbedCase('on(a).run', ''), red('declares nothing'));
  scenario(
    'a count in cleanup',
    "feature('f').expect(() => true).cleanup(() => on(mock()).run().once());",
    red('A count given in cleanup comes too late.'),
  );
  scenario(
    'that() needs a function',
    interactionCase('a.run(1)', 'on(a).run(that(true))'),
    red('that() needs a function'),
  );
});

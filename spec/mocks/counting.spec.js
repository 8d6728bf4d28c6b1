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
});

describe('scopes', () => {
  const scenario = scenarios();

  scenario(
    'a count in a hook is refused',
    () => {
      describe('hook', () => {
        beforeEach(() => on(mock('a')).run().once());
        it('counts', () => {});
      });
    },
    (run) =>
      expect(run.message).to.include('a.run() cannot take this count. Outside an iteration nothing would check it.'),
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

describe('bans and strictness', () => {
  const scenario = scenarios();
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

describe('the callback of interactions()', () => {
  const scenario = scenarios();

  scenario(
    'may use a stub and a spy, and those calls do not count',
    stubbedCase(
      'on(b).level().returns(2)',
      'a.dim(4)',
      'const maths = spy({ double: (n) => 2 * n }); on(maths).double(_).never(); on(a).dim(maths.double(b.level()))',
    ),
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
    ['a(1)', 'Wrap the double in on(): on(a)(...).'],
    ["onGet(spy(Object.freeze({ size: 1 })), 'size')", 'cannot watch spy.size, because the object is frozen'],
    ["const s = spy({ size: 1 }); onGet(s, 'size'); on(s).size()", 'spy.size is no method'],
    ["const m = mock('m', { db: {} }); on(m).db.users.find(); on(m).db.users()", 'm.db.users is a nested double'],
    ["const m = mock('m', { db: {} }); on(m).db.users.find(); onGet(m.db, 'users')", 'm.db.users is a nested double'],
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

import { expect } from 'chai';
import { interactionCase, stubbedCase } from '../support/interaction-case.js';
import { allGreen, doubted, green, PLUGIN, red, runMocha, scenarios, withPrelude } from '../support/run-mocha.js';

const named = (name) => new RegExp(`\\[${name}\\]$`);
const doubt = (name) => doubted(named(name));
const SHARED = (modifier = '') => `
  const shop = spec('Shop')${modifier}.setupSpec(() => ({ mailer: mock('mailer'), notify: mock('notify'), clock: spy({ tick() {} }) }));
  shop.feature('first').when(({ mailer, notify }) => { mailer.send('ann'); notify('ann'); }).then(({ mailer }) => mailer.send.calledOnce);`;
const LATER = (condition) => `shop.feature('second').expect(({ mailer, notify }) => ${condition});`;

for (const args of [[], PLUGIN]) {
  describe(`doubles ${args.length > 0 ? 'with' : 'without'} the plugin`, () => {
    const scenario = scenarios({ args });

    describe('that tests share', () => {
      for (const condition of ["sinon.assert.calledWith(mailer.send, 'ann')", 'notify.called'])
        scenario(`are doubted in ${condition}`, SHARED() + LATER(condition), doubted(2, named('shared-history')));
      scenario('are not doubted in steps', SHARED('.stepwise()') + LATER('mailer.send.called'), allGreen(2));
      scenario(
        'are not doubted once reset',
        SHARED() + LATER('(mailer.send.resetHistory(), mailer.send(), mailer.send.calledOnce)'),
        allGreen(2),
      );
      scenario(
        'are not doubted for their own last call',
        SHARED() + LATER('(mailer.send(1), mailer.send.lastCall.args[0] === 1)'),
        allGreen(2),
      );
    });

    describe('under a ban', () => {
      const money =
        'class Money { constructor(n, note) { this.n = n; this.note = note; } valueOf() { return this.n; } }';
      const realm = "import vm from 'node:vm';";
      for (const [title, source, check] of [
        [
          'with no arguments',
          interactionCase("a.clear('all')", 'on(a).clear().never()'),
          doubted(/anyArgs.*ban-without-arguments/),
        ],
        [
          'with no arguments, and the other form declared',
          interactionCase("a.clear('all')", "on(a).clear().never(); on(a).clear('all')"),
          green,
        ],
        [
          'of an equal moment',
          money + interactionCase("a.pay(new Money(1, 'x'))", "on(a).pay(new Money(1, 'y')).never()"),
          doubt('lookalike'),
        ],
        [
          'of another moment',
          money + interactionCase("a.pay(new Money(2, 'x'))", "on(a).pay(new Money(1, 'y')).never()"),
          green,
        ],
        [
          'of equal data from another realm',
          realm + interactionCase("a.f(vm.runInNewContext('({ xs: [1] })'))", 'on(a).f({ xs: [1] }).never()'),
          doubt('lookalike'),
        ],
        [
          'of other data from another realm',
          realm + interactionCase("a.f(vm.runInNewContext('({ xs: [2] })'))", 'on(a).f({ xs: [1] }).never()'),
          green,
        ],
        [
          'through a method',
          stubbedCase(
            "on(a).collection('u').returns(b)",
            "a.collection('u').findOne({})",
            'on(a).collection.findOne(_).never()',
          ),
          doubt('ban-through-method'),
        ],
        ['through a member', interactionCase('a.users.count()', 'on(a).users.findOne(_).never()'), green],
      ])
        scenario(title, source, check);

      const fromGiven = (
        options,
      ) => `feature('f').given(() => ({ a: mock('a') })).and(({ a }) => void setTimeout(() => a.send(), 5))
        .when(() => {}).then(interactions(({ a }) => on(a).send().never()${options})).and(() => sleep(30));`;
      scenario('that work from a given breaks later', fromGiven(''), doubt('late-call-from-given'));
      scenario('that is only about the when', fromGiven(', { within: 0 }'), green);

      const inData = (
        declarations,
      ) => `feature('f').given(() => { const db = mock('db'); return { db, app: mock('app', { parts: { db } }) }; })
        .when(({ app }) => app.parts.db.drop()).then(interactions(({ app, db }) => { ${declarations} }));`;
      scenario('of other calls, with a double in the data', inData('noOtherCalls(app)'), doubt('double-in-data'));
      scenario('of other calls, with that call declared', inData('on(db).drop(); noOtherCalls(app)'), green);
    });

    describe('in a message', () => {
      scenario(
        'a chain of calls gets the two-line way',
        interactionCase('', "on(a).collection('u').findOne(_)"),
        red('.returns(inner); on(inner).findOne(...)'),
      );
      scenario(
        'a call that came just too late is told',
        interactionCase(
          'void sleep(0).then(ignore); void (async () => { for (let n = 0; n < 9; n++) await null; a.send(1); })()',
          'on(a).send(1)',
        ).replace('void sleep(0).then(ignore); ', ''),
        red(/Too few calls[^]*a\.send\(1\) came just after the when had ended.*await.*within/),
      );
      scenario('a call that never came is not', interactionCase('', 'on(a).send(1)'), ({ message }) =>
        expect(message).not.to.include('came just'),
      );
      scenario(
        'the calls that a wrong order cut off follow from it',
        interactionCase('try { a.two(); a.one(); a.three(); } catch {}', 'on(a).one()', 'on(a).two(); on(a).three()'),
        red(/^Wrong order[^]*Too few calls[^]*may follow from the first failure/),
      );
    });

    describe('capture()', () => {
      const capturing = (
        stubs,
        calls,
        declarations,
        condition,
      ) => `feature('f').given(() => ({ a: mock('a'), got: capture(), order: { id: 1 } }))
        .and(({ a, got }) => { ${stubs} }).when(({ a, order }) => { ${calls} })
        .then(interactions(({ a, got }) => { ${declarations} })).and(({ got, order }) => ${condition});`;
      scenario('keeps by reference', capturing('', 'a.save(order)', 'on(a).save(got)', 'got.value === order'), green);
      scenario(
        'fails a wrong claim',
        capturing('', 'a.save(2)', 'on(a).save(got)', 'got.value === 1'),
        red('Condition not satisfied'),
      );
      scenario(
        'keeps only what its own interaction took',
        capturing(
          '',
          "a.f(1, 'x'); a.f(2, 'y'); a.f(3, 'x'); a.f(4, 'x')",
          "on(a).f(_, 'x'); on(a).f(got, 'x').twice()",
          'matches(got.values, [3, 4]) && got.value === 4',
        ),
        green,
      );
      scenario(
        'works in a stub, and inside an object',
        capturing('on(a).f({ id: got }).returns(1)', 'a.f(order)', 'noOtherCalls()', 'matches(got.values, [1])'),
        green,
      );
      for (const member of ['value', 'values'])
        scenario(
          `fails when its ${member} is read with none`,
          capturing('', '', 'on(a).f(got).never()', `got.${member} !== 1`),
          red('The capture holds nothing'),
        );
      scenario(
        'is refused outside on()',
        capturing('', 'a.f(1)', 'on(a).f(_)', 'matches(1, got)'),
        red('only as an argument in on('),
      );
      scenario(
        'holds nothing of an earlier iteration',
        `const got = capture(); feature('#n').given(() => ({ a: mock() })).when(({ a, n }) => a.f(n))
          .then(interactions(({ a }) => on(a).f(got))).and(({ n }) => matches(got.values, [n])).where([{ n: 1 }, { n: 2 }]);`,
        allGreen(2),
      );
    });

    describe('a hook of a describe', () => {
      const rows = (where, hook = 'beforeEach') =>
        `describe('d', () => { ${hook}(() => {}); feature('f').expect(() => true).${where}; });`;
      const table = 'where([{ n: 1 }, { n: 2 }])';
      scenario('is doubted around a rollup', rows(`rollup().${table}`), doubted(/setup.*hook-for-all-rows/));
      scenario('is not doubted around a table', rows(table), allGreen(2));
      scenario('is not doubted if it runs once anyway', rows(`rollup().${table}`, 'before'), green);
    });
  });
}

describe('forgetCalls', () => {
  const run = (body) => runMocha(withPrelude(`configure({ forgetCalls: true }); ${body}`), { needsOwnProcess: true });

  it('makes a condition on an earlier feature’s call fail', async () => {
    const { states, messages } = await run(
      SHARED() + LATER("sinon.assert.calledWith(mailer.send, 'ann')") + LATER('notify.called'),
    );
    expect(states).to.deep.equal(['passed', 'failed', 'failed']);
    expect(messages[0]).to.include('expected mailer.send to be called with');
  });

  it('counts from nothing in each row, also on a spy, and keeps the answers', async () =>
    (
      await run(`${SHARED()} before(() => on((globalThis.price = mock()))().returns(3));
        shop.feature('#n').when(({ mailer, clock }) => { mailer.send(); clock.tick(); return price(); })
          .then(({ mailer, clock, result }) => [mailer.send.calledOnce, clock.tick.calledOnce, result === 3]).where([{ n: 1 }, { n: 2 }]);`)
    )
      .expectGreen(3)
      .expectDoubts());

  it('keeps the calls within steps, and those of a hook that made the double', async () =>
    (
      await run(`${SHARED('.stepwise()')} ${LATER('mailer.send.calledOnce')}
        describe('d', () => { let a; beforeEach(() => (a = mock())()); feature('f').expect(() => a.calledOnce); });`)
    )
      .expectGreen(3)
      .expectDoubts());

  it('doubts a reading of the shortened history outside an iteration', async () =>
    (await run(`${SHARED()} ${LATER('true')} shop.cleanupSpec(({ mailer }) => sinon.assert.notCalled(mailer.send));`))
      .expectGreen(2)
      .expectDoubts(/^spec.mjs:3: .*forgotten-calls/));
});

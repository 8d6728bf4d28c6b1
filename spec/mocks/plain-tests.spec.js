import { expect } from 'chai';
import {
  allGreen,
  doubted,
  green,
  PARALLEL,
  red,
  runMocha,
  scenarios,
  tagFor,
  withPrelude,
} from '../support/run-mocha.js';

/** A plain test with the mock `a`, and the emitter `queue`. */
const plain = (body, head = 'async function ()') =>
  `import { EventEmitter } from 'node:events'; const a = mock('a'); const queue = new EventEmitter(); it('t', ${head} { ${body} });`;
const withDone = (body) => plain(body, 'function (done)');
const states =
  (...expected) =>
  (run) =>
    expect(run.states, run.messages.join('\n')).to.deep.equal(expected);

describe('counts in a plain test', () => {
  const scenario = scenarios();

  scenario('pass when they are met', plain('on(a).run(1).once().returns(2); assert.equal(a.run(1), 2);'), green);
  scenario(
    'fail a sync test',
    plain('on(a).run(1).once(); a.run(2);', 'function ()'),
    red(/^Too few calls[^]*declared in the test \(spec.mjs:1\)[^]*a.run\(2\)/),
  );
  scenario('fail a test with done', withDone('on(a).run().once(); setTimeout(done);'), red(/^Too few calls/));
  scenario('see a call before done', withDone('on(a).run().once(); setTimeout(() => { a.run(); done(); });'), green);
  scenario('wait one turn', plain('on(a).run().once(); setImmediate(() => a.run());'), green);
  scenario(
    'report a rejected call in that turn once',
    plain('on(a).run().never(); setImmediate(() => a.run());'),
    red(/^Too many calls(?![^]*Also)/),
  );
  scenario(
    'report any exception in that turn',
    plain("on(a).run().never(); setImmediate(() => { throw new Error('late'); });"),
    red(/^late$/),
  );
  scenario(
    'cannot be hidden by a catch',
    plain('on(a).run().never(); assert.throws(() => a.run());'),
    red(/^Too many calls/),
  );
  scenario('need their brackets', plain('on(a).run().never;'), red('.never does nothing'));
  scenario('need a finished declaration', plain('on(a).run().never(); on(a).stop;'), red('declares nothing'));
  scenario('are not checked after a skip', plain('on(a).run().once(); this.skip();'), states('pending'));
  scenario('are not checked after a skip with done', withDone('on(a).run().once(); this.skip();'), states('pending'));
  scenario('leave the test’s own failure alone', plain("on(a).run().once(); throw new Error('own');"), red(/^own$/));
  scenario(
    'lead if they failed first',
    plain("on(a).run().never(); try { a.run(); } catch {} throw new Error('own');"),
    red(/^Too many calls[^]*Also failed in the test:\n.*own/),
  );
  scenario(
    'are listed at a timeout',
    withDone('this.timeout(20); on(a).run().once();'),
    red(/^Timeout of 20ms[^]*still unmet[^]*a.run\(\)/),
  );
  scenario(
    'survive a second spy()',
    plain('const o = { x() {}, y() {} }; on(spy(o)).x().never(); on(spy(o)).y().returns(1); o.x();'),
    red(/^Too many calls/),
  );
  scenario('raise doubts', plain('on(a).run().never(); a.run(1);'), doubted('ban-without-arguments'));
  scenario('cover events', plain("onEvent(queue, 'done', 1); queue.emit('done', 1);"), green);
  scenario('miss an event', plain("onEvent(queue, 'done', 1); queue.emit('done', 2);"), red(/^Too few calls/));
  scenario('reject an event', plain("onEvent(queue, 'done').never(); queue.emit('done');"), red(/^Too many calls/));
  scenario(
    'stop watching an emitter',
    plain("onEvent(queue, 'x').never();") +
      "it('u', () => assert('value' in Object.getOwnPropertyDescriptor(queue, '_events')));",
    allGreen(2),
  );
  scenario(
    'include noOtherCalls',
    plain('on(a).run().returns(1); noOtherCalls(a); a.run(); try { a.stop(); } catch {}'),
    red(/^Unexpected call:\s+a.stop\(\)/),
  );
  scenario(
    'end with their test, unlike a stub',
    plain('on(a).run().atMost(1).returns(1); on(a).stop().returns(2);') +
      "it('u', () => assert.deepEqual([a.run(), a.run(), a.stop()], [undefined, undefined, 2]));",
    allGreen(2),
  );
  scenario(
    'are refused from code that outlived its test',
    plain('setTimeout(() => { try { on(a).run().once(); } catch (error) { log(error.message); } }, 10);') +
      "it('u', () => sleep(50));",
    (run) => expect(run.expectGreen(2).log[0]).to.include('cannot take this count'),
  );
  scenario(
    'are refused for the stub of an earlier test',
    'let stub;' + plain('stub = on(a).run();') + "it('u', () => void stub.never());",
    (run) => expect(run.message).to.include('Its test has ended, so nothing would check it.'),
  );
  scenario(
    'leave out the calls that a comparison makes, which still get their answers',
    plain(`class Order { get total() { return a.price(); } }
      on(a).price().returns(2);
      assert(matches(new Order(), like({ total: 2 })));
      noOtherCalls(a);
      on(a).price().never();
      assert(matches(new Order(), like({ total: _ })));`),
    green,
  );
  scenario(
    'doubt a ban that cannot see what a method returns',
    plain("on(a).table(_).returns({ drop() {} }); on(a).table.drop().never(); a.table('users').drop();"),
    doubted("The ban on a.table.drop() cannot see what a.table('users') gives"),
  );
  scenario(
    'start afresh on a retry',
    'let n = 0;' + plain('this.retries(1); on(a).run().once(); if (n++) a.run();'),
    green,
  );
  scenario(
    'let no retry excuse a misuse',
    'let n = 0;' +
      plain('this.retries(1); on(a).run().never(); if (!n++) assert.throws(() => on(a).stop().times(-1));'),
    red('needs a whole number'),
  );
  scenario(
    'cost a test with only stubs no turn',
    "describe('d', () => { let test; afterEach(() => {}); it('t', function () { on(mock()).run().returns(1); test = this.test; process.nextTick(() => log(test.state)); }); });",
    (run) => expect(run.expectGreen().log).to.deep.equal(['passed']),
  );
});

describe('a check after the act in a plain test', () => {
  const scenario = scenarios();

  scenario(
    'fails on a ban',
    plain('a.run(1); on(a).run(1).never();'),
    red(/^Too many calls[^]*calls that came before it/),
  );
  scenario('passes on a ban of another call', plain('a.run(1); on(a).run(2).never();'), green);
  scenario('passes within a limit', plain('a.run(); on(a).run().atMost(1);'), green);
  scenario(
    'adds earlier and later calls',
    plain('a.run(); on(a).run().atMost(1); a.run();'),
    red(/^Too many calls[^]*got 2/),
  );
  scenario(
    'never meets a minimum',
    plain('a.run(); on(a).run().once();'),
    red(/^Too few calls[^]*Move the declaration above/),
  );
  scenario('allows two rounds', plain('on(a).run().once(); a.run(); on(a).run().once(); a.run();'), green);
  scenario(
    'lets a ban overrule a count',
    plain('on(a).run(_).once(); a.run(1); on(a).run(1).never();'),
    red(/^Too many calls/),
  );
  scenario(
    'covers a count that a stub gets later',
    plain('const run = on(a).run(); a.run(); run.never();'),
    red(/^Too many calls/),
  );
  scenario('fails on noOtherCalls', plain('a.run(); noOtherCalls(a);'), red(/^Unexpected call:\s+a.run\(\)/));
  scenario(
    'lets declared calls pass noOtherCalls',
    plain('on(a).x().once(); on(a).y(); a.x(); a.y(); a.z(); noOtherCalls(); on(a).z().anyTimes();'),
    green,
  );
  scenario(
    'sees an argument as it was',
    plain('const o = { n: 1 }; a.run(o); o.n = 2; on(a).run({ n: 1 }).never();'),
    red('a.run({ n: 1 })'),
  );
  scenario(
    'ignores what an argument became',
    plain('const o = { n: 1 }; a.run(o); o.n = 2; on(a).run({ n: 2 }).never();'),
    green,
  );
  scenario(
    'knows a changed argument by same()',
    plain('const o = { n: 1 }; a.run(o); o.n = 2; on(a).run(same(o)).never();'),
    red(/^Too many calls/),
  );
  scenario(
    'sees past a second spy()',
    plain('const o = spy({ x() {} }); o.x(); on(spy(o)).x().never();'),
    red(/^Too many calls/),
  );
  scenario('raises doubts', plain('a.run(1); on(a).run().never();'), doubted('ban-without-arguments'));
  scenario(
    'is not lost if the test fails',
    plain("a.run(); on(a).run().never(); throw new Error('own');"),
    red(/^own[^]*Too many calls/),
  );
  scenario(
    'ignores the calls of hooks and of other tests, and accepts the stubs of hooks',
    () => {
      describe('d', () => {
        const a = mock('a');
        before(() => on(a).x());
        beforeEach(() => [on(a).y(), a.run()]);
        it('calls', () => a.run());
        it('forbids', () => [a.x(), a.y(), noOtherCalls(a)]);
      });
    },
    allGreen(2),
  );
  scenario(
    'accepts no stub of another test',
    plain('on(a).run();') +
      "it('after', () => [a.run(), noOtherCalls(a)]); it('before', () => [noOtherCalls(a), a.run()]);",
    states('passed', 'failed', 'failed'),
  );
  scenario(
    'counts no leftover call',
    plain('setTimeout(() => a.run(), 10);') + "it('u', async () => { on(a).run().never(); await sleep(50); });",
    doubted(2, 'leftover-call'),
  );
  scenario(
    'lets no leftover call meet a count',
    plain('setTimeout(() => a.run(), 10);') + "it('u', async () => { on(a).run().once(); await sleep(50); });",
    (run) => expect(run.message).to.include('Not counted: 1 call from code that an earlier test left running'),
  );
});

describe('mocks in the plain tests of a whole run', () => {
  const SPIES = `
    const [inTest, inHook, inBefore] = [1, 2, 3].map(() => ({ get: () => 'real' }));
    const note = () => log([inTest.get(), inHook.get(), 'callCount' in inBefore.get, Date.now() === 0].join());
    describe('d', () => {
      before(() => spy(inBefore));
      describe('e', () => {
        beforeEach(() => on(spy(inHook)).get().returns('fake'));
        it('t', () => [on(spy(inTest)).get().returns('fake'), spy(inBefore), on(spy(Date)).now().returns(0)]);
      });
      afterEach(note);
      after(note);
    });`;

  it('are put back after the afterEach hooks with restoreSpies', async () => {
    const run = await runMocha(withPrelude(`configure({ restoreSpies: true }); ${SPIES}`), { needsOwnProcess: true });
    expect(run.expectGreen().log).to.deep.equal(['fake,fake,true,true', 'real,real,true,false']);
  });

  it('are put back after a feature, a skip in a hook, and a hook that fails', async () => {
    const spec = () => {
      configure({ restoreSpies: true });
      const real = { get: () => 'real' };
      const suite = (title, declare) =>
        describe(title, () => {
          beforeEach(() => on(spy(real)).get().returns('fake'));
          afterEach(() => log(real.get()));
          after(() => log(real.get()));
          describe('inner', declare);
        });
      suite('feature', () => feature('f').expect(() => real.get() === 'fake'));
      suite('skip', () => {
        beforeEach(function () {
          this.skip();
        });
        it('t', () => {});
      });
      suite('failure', () => {
        afterEach(() => assert.fail('broken hook'));
        it('t', () => {});
      });
    };
    const run = await runMocha(spec, { needsOwnProcess: true });
    expect(run.message).to.equal('broken hook');
    expect(run.log).to.deep.equal(['fake', 'real', 'fake', 'real', 'fake', 'real']);
  });

  it('stay without restoreSpies', async () => {
    const run = await runMocha(withPrelude(SPIES), { needsOwnProcess: true });
    expect(run.expectGreen().log).to.deep.equal(['fake,fake,true,true', 'fake,fake,true,true']);
  });

  it('fail on a doubt under strict, with no retry', async () => {
    const spec = withPrelude('let n = 0;' + plain('on(a).run().never(); if (!n++) a.run(1);'));
    const run = await runMocha(spec, { args: ['--retries', '1'], env: { BLOCKSPEC_STRICT: 'all' } });
    run.expectRed("add 'ban-without-arguments' to the option allow of configure()");
  });

  it(`are checked in a worker${tagFor(PARALLEL)}`, async () => {
    const files = {
      'a.spec.mjs': withPrelude(plain('on(a).run().once();')),
      'b.spec.mjs': withPrelude(plain('a.run(); noOtherCalls();')),
    };
    const run = await runMocha(files, { args: PARALLEL });
    expect(run.messages.map((message) => message.split(':')[0])).to.have.members(['Too few calls', 'Unexpected call']);
  });
});

describe('a plain test whose act is in a hook', () => {
  const scenario = scenarios();
  const afterAct = (body) => `describe('d', () => {
    const verify = mock('verify');
    before(() => verify('token'));
    it('t', () => { ${body} });
  });`;
  for (const check of [
    'on(verify)(anyArgs).never();',
    'expect(1).to.equal(1); noOtherCalls();',
    "on(verify)('token').once();",
  ]) {
    scenario(
      `is told that ${check} does not count the hook’s calls`,
      afterAct(check),
      red('The calls of a hook are not counted'),
    );
  }
  scenario('passes if the hook was only set-up', afterAct('on(verify)(anyArgs).never(); [].sort();'), green);
});

it('with restoreSpies, a second spy() in one test keeps the stub of its beforeEach', async () => {
  const source = withPrelude(`configure({ restoreSpies: true });
    const config = { get: () => 'real' };
    beforeEach(() => { on(spy(config)).get().returns('stub'); });
    it('t', () => { on(spy(config)).get().once(); log(config.get()); });`);
  expect((await runMocha(source, { needsOwnProcess: true })).expectGreen().log).to.deep.equal(['stub']);
});

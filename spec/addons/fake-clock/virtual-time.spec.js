// What fakeClock() fakes, how waits count in its time, and what its failures say. real-work.spec.js has what holds it still.

import { expect } from 'chai';
import {
  allGreen,
  doubted,
  green,
  PARALLEL,
  PLUGIN,
  red,
  runMocha,
  scenarios,
  withPrelude,
} from '../../support/run-mocha.js';

const IMPORTS = `
  import timers, { setTimeout as namedSetTimeout } from 'node:timers';
  import { scheduler, setInterval as ticks, setTimeout as delay } from 'node:timers/promises';
  import { performance as namedPerformance } from 'node:perf_hooks';
  import { promisify } from 'node:util';
  const START = Date.UTC(2000, 0, 1);
  const timed = (name = 'f', options) => feature(name).use(fakeClock(options));`;

const declare = scenarios();
const scenario = (title, source, check) => declare(title, `${IMPORTS}\n${source}`, check);

describe('fakeClock()', () => {
  for (const wait of [
    'new Promise((resolve) => setTimeout(resolve, 60_000))',
    'new Promise((resolve) => namedSetTimeout(resolve, 60_000))',
    'new Promise((resolve) => { const id = timers.setInterval(() => resolve(clearInterval(id)), 60_000); })',
    'delay(60_000)',
    'promisify(setTimeout)(60_000)',
    'scheduler.wait(60_000)',
    '(async () => { let n = 0; for await (const _tick of ticks(20_000)) if (++n === 3) break; })()',
    "new Promise((resolve) => AbortSignal.timeout(60_000).addEventListener('abort', resolve))",
    'delay(90_000, 1, { signal: AbortSignal.timeout(60_000) }).catch((error) => assert.equal(error.cause.name, "TimeoutError"))',
  ]) {
    scenario(
      `jumps over ${wait}`,
      `timed().when(() => ${wait}).then(({ clock }) => [Date.now() === START + 60_000, clock.countTimers() === 0]);`,
      green,
    );
  }

  scenario(
    'moves every clock alike',
    `const read = () => [Date.now(), performance.now(), namedPerformance.now(), Number(process.hrtime.bigint() / 1_000_000n)];
     timed().given(() => ({ before: read(), hr: process.hrtime() })).when(() => delay(1500))
       .then(({ before, hr }) => log([read().map((time, index) => time - before[index]), process.hrtime(hr)]));`,
    ({ log }) =>
      expect(log).to.deep.equal([
        [
          [1500, 1500, 1500, 1500],
          [1, 500_000_000],
        ],
      ]),
  );
  scenario(
    'stands still while code runs, and between blocks',
    `timed().given(() => void setTimeout(() => log('fired'), 1)).when(async () => { for (let n = 0; n < 1e6; n++); await null; })
       .then(() => Date.now() === START).cleanup(() => log('cleanup'));`,
    (run) => expect(run.expectGreen().log).to.deep.equal(['cleanup']),
  );
  scenario(
    'starts anew for each row, retry and included block, and runs in fixtures and cleanup',
    `const shared = blocks().when(() => delay(10));
     let attempts = 0;
     spec('s').use(fakeClock({ now: new Date(0) })).setup(() => delay(1)).cleanup(() => delay(1000).then(() => log(Date.now())))
       .feature('#n').retry(1).include(shared).then(() => ++attempts > 1).cleanup(() => delay(100)).where([{ n: 1 }, { n: 2 }]);`,
    (run) => expect(run.expectGreen(2).log).to.deep.equal([1111, 1111, 1111]),
  );
  scenario(
    'puts everything back, and a function that was kept falls back to the real one',
    `const all = () => [setTimeout, clearInterval, Date, namedSetTimeout, delay, scheduler.wait, AbortSignal.timeout, performance.now, process.hrtime, WebAssembly.compile, crypto.subtle.digest];
     const before = all();
     let kept;
     timed().expect(() => { kept = setTimeout; assert(all().every((member, index) => member !== before[index])); });
     feature('later').when(() => new Promise((resolve) => kept(resolve, 1))).then(() => all().map((member, index) => member === before[index]));`,
    allGreen(2),
  );
  scenario(
    'lets each other function that was kept fall back to the real one',
    `let kept;
     timed().expect(() => { kept = { setInterval, delay, ticks, timeout: AbortSignal.timeout }; });
     describe('later', () => {
       it('setInterval', () => new Promise((resolve) => { const id = kept.setInterval(() => resolve(clearInterval(id)), 1); }));
       it('setTimeout', async () => assert.equal(await kept.delay(1, 'value'), 'value'));
       it('ticks', async () => { for await (const tick of kept.ticks(1, 'tick')) return assert.equal(tick, 'tick'); assert.fail(); });
       it('timeout', () => assert.rejects(delay(60_000, 1, { signal: kept.timeout(1) }), { name: 'AbortError' }));
     });`,
    allGreen(5),
  );
  scenario(
    'rejects at once for a signal that is aborted already',
    `timed().when(() => delay(1000, 1, { signal: AbortSignal.abort('why') }))
       .then(thrown(like({ name: 'AbortError', code: 'ABORT_ERR', cause: 'why' }))).and(() => Date.now() === START);`,
    green,
  );
  scenario(
    'leaves no listener on a signal that was not aborted',
    `import { getEventListeners } from 'node:events';
     const { signal } = new AbortController();
     timed().when(async () => { await delay(5, 1, { signal }); for await (const _tick of ticks(5, 1, { signal })) break; })
       .then(() => [Date.now() === START + 10, getEventListeners(signal, 'abort').length === 0]);`,
    green,
  );
  scenario(
    'ends a loop over an interval when its signal is aborted',
    `timed().when(async () => { for await (const _tick of ticks(400, 1, { signal: AbortSignal.timeout(1000) })) log(Date.now() - START); })
       .then(thrown(like({ name: 'AbortError' }))).and(({ clock }) => [Date.now() === START + 1000, clock.countTimers() === 0]);`,
    (run) => expect(run.expectGreen().log).to.deep.equal([400, 800]),
  );
  scenario(
    'gives an interval with no delay one millisecond, as Node does',
    `timed().given(() => void setInterval(() => log(Date.now() - START))).when(({ clock }) => clock.tick(3)).then(notThrown());`,
    (run) => expect(run.expectGreen().log).to.deep.equal([1, 2, 3]),
  );
  scenario(
    'throws Node’s own errors for wrong arguments',
    `timed().when(() => setInterval('code', 5)).then(thrown(like({ code: 'ERR_INVALID_ARG_TYPE' })));
     timed().when(() => AbortSignal.timeout(-1)).then(thrown(like({ code: 'ERR_OUT_OF_RANGE' })));`,
    allGreen(2),
  );
  scenario(
    'can clear a real timer, and leaves a longer-lived resource on the real clock',
    `const timer = resource('timer', { scope: 'spec', start: () => (log(Date.now() > START), setTimeout(() => log('fired'), 300)), stop: () => delay(400).then(() => log(Date.now() > START + 400)) });
     timed().use(timer).when(({ timer }) => clearTimeout(timer)).then(() => Date.now() === START);`,
    (run) => expect(run.expectGreen().log).to.deep.equal([true, true]),
  );
  scenario(
    'runs a timer in the async context that set it',
    `import { AsyncLocalStorage } from 'node:async_hooks';
     const storage = new AsyncLocalStorage();
     timed().when(() => new Promise((resolve) => storage.run('mine', () => setTimeout(() => resolve(storage.getStore()), 5))))
       .then(({ result }) => result === 'mine');`,
    green,
  );
  scenario(
    'does not jump while the test ticks',
    `timed().given(() => void setInterval(() => log(Date.now() - START), 400))
       .when(({ clock }) => clock.tickAsync(1000)).then(() => Date.now() === START + 1000);`,
    (run) => expect(run.expectGreen().log).to.deep.equal([400, 800]),
  );
  scenario(
    'with auto: false, leaves the ticking to the test',
    `timed('waits', { auto: false }).timeout(100).expect(() => delay(5));
     timed('ticks', { auto: false }).when(({ clock }) => clock.tick(5)).then(() => Date.now() === START + 5);`,
    ({ messages, states }) => {
      expect(states).to.deep.equal(['failed', 'passed']);
      expect(messages[0]).to.match(/Advance the clock[^]*had run for 0 ms/);
    },
  );
  for (const [due, check] of [
    [5, doubted('[stopped-clock]')],
    [6, green],
  ]) {
    scenario(
      `with auto: false, doubts a ban only if a timer was due in its time: ${due} ms`,
      `timed('f', { auto: false }).given(() => ({ fn: mock() })).when(({ fn }) => void setTimeout(fn, ${due}))
         .then(interactions(({ fn }) => on(fn)().never(), { within: 5 }));`,
      check,
    );
  }
  scenario(
    'fails the iteration if a timer throws',
    "timed().when(() => { setTimeout(() => { throw new Error('in a timer'); }, 5); return delay(10); }).then(thrown());",
    red(/in a timer[^]*had run for 5 ms/),
  );
  scenario(
    'keeps the timeout real, and names the pending timers',
    'timed().timeout(100).given(() => void setInterval(() => {}, 1000)).expect(() => new Promise(() => {}));',
    red(
      /Timeout of 100 ms[^]*had run for [\d,]+000 ms. Pending timers:\n +an interval of 1,000 ms, due in 1,000 ms, set at \S*spec\.mjs:\d/,
    ),
  );
  scenario(
    'is refused under other fake timers',
    `describe('d', () => { let other; before(() => { other = sinon.useFakeTimers({ toFake: ['Date'] }); }); after(() => other.restore());
       timed().expect(() => true); });`,
    red('other fake timers are installed'),
  );
  scenario(
    'refuses a wrong option',
    `it('t', () => fakeClock({ now: new Date(NaN) })); it('t', () => fakeClock({ automatic: false }));`,
    red('a valid Date', 'automatic'),
  );

  const SMALL_SPEC = withPrelude(
    `${IMPORTS} timed().when(() => delay(60_000)).then(() => Date.now() === START + 60_000);`,
  );
  it('works under the probe', async () => {
    const run = await runMocha(SMALL_SPEC, { args: ['--probe=when'] });
    expect(run.expectGreen().stderr).to.include('1 noticed');
  });
  it('works under --parallel @workers', async () => {
    const run = await runMocha(
      { 'a.spec.mjs': SMALL_SPEC, 'b.spec.mjs': SMALL_SPEC },
      { args: [...PARALLEL, ...PLUGIN] },
    );
    run.expectGreen(2);
  });
});

describe('within, in virtual time,', () => {
  const callsAt = (times, count, within) => `
    timed().given(() => ({ fn: mock() })).when(({ fn }) => { for (const ms of ${JSON.stringify(times)}) delay(ms).then(() => fn()); })
      .then(interactions(({ fn }) => on(fn)()${count}, { within: ${within} })).and(() => log(Date.now() - START));`;
  const endsAt = (time) => (run) => expect(run.expectGreen().log).to.deep.equal([time]);

  scenario(
    'runs its whole time if there is an upper limit',
    callsAt([5, 10], '.twice()', 3_600_000),
    endsAt(3_600_000),
  );
  scenario('ends with the call if there is none', callsAt([5, 10, 20], '.atLeast(2)', 3_600_000), endsAt(10));
  scenario('sees a call too many', callsAt([5, 3_000_000], '.once()', 3_600_000), red('Too many calls'));
  scenario('includes its last millisecond', callsAt([1000, 1000], '.twice()', 1000), endsAt(1000));
  scenario(
    'and no more',
    callsAt([1001], '.once()', 1000),
    red(/Too few calls[^]*had run for 1,000 ms[^]*due in 1 ms/),
  );
  scenario(
    'lets no time pass for a call that needs none',
    `timed().given(() => ({ fn: mock() })).when(({ fn }) => { setImmediate(fn); setTimeout(() => {}, 5); })
       .then(interactions(({ fn }) => on(fn)().atLeast(1), { within: 1000 })).and(() => log(Date.now() - START));`,
    endsAt(0),
  );
});

describe('eventually, in virtual time,', () => {
  const doneAt = (time, timeout) => `
    let isDone = false;
    timed().when(() => void delay(${time}).then(() => (isDone = true)))
      .then(() => eventually(() => isDone, { timeout: ${timeout} })).and(() => log(Date.now() - START));`;

  scenario('passes at the moment of the change', doneAt(1_234_567, 3_600_000), (run) =>
    expect(run.expectGreen().log).to.deep.equal([1_234_567]),
  );
  scenario(
    'fails a millisecond before it',
    doneAt(1001, 1000),
    red(/not satisfied within 1,000 ms[^]*had run for 1,000 ms/),
  );
  scenario('sees the time itself pass', 'timed().expect(() => eventually(() => Date.now() >= START + 500));', green);
  scenario(
    'fails an attempt that ends after the timeout',
    'timed().expect(() => eventually(() => delay(5000, true)));',
    red('The last attempt did not finish'),
  );
});

describe('under sinon’s own fake timers,', () => {
  const faked = "feature('f').given((_vars, { sandbox }) => ({ clock: sandbox.useFakeTimers(), fn: mock() }))";
  scenario(
    'a failed wait names fakeClock()',
    `${faked}.expect(() => eventually(() => Date.now() > 0, { timeout: 5 }));
     ${faked}.when(() => 1).then(interactions(({ fn }) => on(fn)(), { within: 5 }));`,
    red('.use(fakeClock())', '.use(fakeClock())'),
  );
});

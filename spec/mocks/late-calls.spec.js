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

const SOON = 'void (async () => { await null; a.send(1); })()';
const after = (ms, calls = 'a.send(1)') => `void setTimeout(() => { ${calls}; }, ${ms})`;

/** `given` runs before the `when`, and `rest` goes on with the chain. */
const feature = (act, declared, { options = '{}', given = '', rest = '' } = {}) =>
  `feature('f').given(() => ({ a: mock('a'), start: Date.now() })).and(({ a }, { sandbox }) => { ${given}; })
    .when(({ a }) => ${act}).then(${declared ? `interactions(({ a }, { sandbox }) => { ${declared}; }, ${options})` : 'notThrown()'})${rest};`;
const wait = (ms) => ({ rest: `.and(() => sleep(${ms}))` });

for (const args of [[], PARALLEL]) {
  describe(`calls that come late ${args[0] ?? 'in a serial run'}${tagFor(args)}`, () => {
    const scenario = scenarios({ args });

    describe('against a limit in given', () => {
      const given = 'on(a).send(_).never()';
      scenario('are red from a microtask', feature(SOON, '', { given }), red(/^Too many calls/));
      scenario(
        'are red from an immediate',
        feature('void setImmediate(() => a.send(1))', '', { given }),
        red(/^Too many/),
      );
      scenario(
        'are red from what cleanup left',
        feature('0', '', { given, rest: `.cleanup(({ a }) => ${SOON})` }),
        red(/^Too many/),
      );
      scenario(
        'are red from what a deferred function left, on a spy that is then put back',
        () => {
          const real = { send() {} };
          const { send } = real;
          feature('f')
            .given((_vars, { defer }) => {
              defer(() => void Promise.resolve().then(() => real.send(1)));
              on(spy(real)).send(_).never();
            })
            .expect(() => true);
          feature('g').expect(() => real.send === send);
        },
        (run) =>
          expect([run.states, run.cause.split('\n')[0]]).to.deep.equal([['failed', 'passed'], 'Too many calls:']),
      );
      const later = "feature('later').expect(() => sleep(60));";
      scenario(
        'are a doubt after the iteration',
        feature(after(20), '', { given }) + later,
        doubted(2, /a\.send\(1\) came after its iteration had ended.*leftoverCalls\('ignore'\)/),
      );
      scenario(
        'unless that is meant',
        feature(after(20), '', { given, rest: ".leftoverCalls('ignore')" }) + later,
        allGreen(2),
      );
      scenario(
        'get no turn between blocks',
        "let ran = false; feature('f').when(() => void Promise.resolve().then(() => (ran = true))).then(() => !ran);",
        green,
      );
    });

    describe('after their when', () => {
      const LATE =
        /^spec\.mjs:2: a\.send\(1\) came after its when had ended, and would have broken (.*)\. Await.*within: ms.*within: 0/;
      for (const [declared, act = SOON] of [
        ['on(a).send(_).never()'],
        ['noOtherCalls()'],
        ['on(a).send(_).once()', `(a.send(1), ${SOON})`],
        ['on(a).send(_).atMost(1)', after(1, 'a.send(1); a.send(1)')],
      ]) {
        scenario(`are a doubt for ${declared}`, feature(act, declared, wait(20)), doubted(LATE));
        scenario(
          `and none with { within: 0 }`,
          feature(act, declared, { ...wait(20), options: '{ within: 0 }' }),
          green,
        );
      }
      scenario('are a doubt with nothing after the when', feature(SOON, 'on(a).send(_).never()'), doubted(LATE));
      scenario(
        'are a doubt out of order',
        feature(`(a.close(), ${SOON})`, 'on(a).send(_).anyTimes()', {
          rest: '.then(interactions(({ a }) => on(a).close()))',
        }),
        doubted('would have broken the order of the then blocks'),
      );
      scenario(
        'are a doubt after the iteration on a mock from a hook',
        `let a; describe('d', () => { beforeEach(() => void (a = mock('a')));
          feature('f').when(() => ${after(10)}).then(interactions(() => on(a).send(_).never())).cleanup(() => {}); after(() => sleep(40)); });`,
        doubted(LATE),
      );
      scenario('are none within the limit', feature(SOON, 'on(a).send(_).atMost(1)'), green);
      scenario('are none if a stub allows them', feature(SOON, 'noOtherCalls()', { given: 'on(a).send(1)' }), green);
      scenario(
        'are none from a later block',
        feature('0', 'on(a).send(_).never()', { rest: `.and(({ a }) => { ${SOON}; }).cleanup(({ a }) => a.send(1))` }),
        green,
      );
      scenario(
        'are a doubt of their own from work of the given',
        feature('0', 'on(a).send(_).never()', { given: after(1), ...wait(20) }),
        doubted('[late-call-from-given]'),
      );
      scenario(
        'are none in the next when',
        feature(after(5), 'on(a).send(_).never()', { rest: '.when(() => sleep(30)).then(notThrown())' }),
        green,
      );
    });

    describe('with { within }', () => {
      const within = (ms, rest = '', given = '') => ({ options: `{ within: ${ms} }`, rest, given });
      scenario(
        'are counted and answered, and end the wait',
        feature(after(20, 'log(a.send(1))'), 'on(a).send(1).returns(7)', within(60_000, '.timeout(5000)')),
        (run) => expect(green(run).log).to.deep.equal([7]),
      );
      scenario(
        'are too few when the time is up',
        feature(after(300), 'on(a).send(1)', within(20)),
        red('expected 1 call within 20 ms, got 0'),
      );
      for (const ban of ['on(a).send(_).never()', 'noOtherCalls()']) {
        scenario(`break ${ban}`, feature(after(20), ban, within(60_000)), red(/^(Too many|Unexpected) call[^]*✗ when/));
        scenario(
          `or it waits all the time`,
          feature('0', ban, within(80, '.and(({ start }) => Date.now() - start >= 79)')),
          green,
        );
      }
      scenario(
        'are waited for on the real clock',
        feature('0', 'noOtherCalls()', within(20, '', 'sandbox.useFakeTimers()')),
        green,
      );
      scenario(
        'are waited for after an expected exception',
        feature(`{ ${after(10)}; throw new Error(); }`, 'on(a).send(1)', within(1000, '.and(thrown())')),
        green,
      );
      scenario(
        'meet an expectation of sinon',
        `const real = { send() {} };` +
          feature(after(10, 'real.send()'), "sandbox.mock(real).expects('send')", within(1000)),
        green,
      );
      scenario(
        'keep to their own time beside a longer one',
        feature(
          after(100),
          'on(a).send(1)',
          within(10, '.and(interactions(({ a }) => on(a).stop().never(), { within: 400 }))'),
        ),
        red(/^Too few/),
      );
      scenario(
        'are a doubt past the maximum while there is time left',
        feature(`(a.send(1), ${SOON})`, 'on(a).send(1)', within(1000)),
        doubted('Add noOtherCalls() to wait for all of that time.'),
      );
      scenario(
        'cannot outlast the timeout',
        feature('0', 'noOtherCalls()', within(5000, '.timeout(50)')),
        red('Timeout of 50 ms exceeded in the wait that { within } asks for'),
      );
      for (const options of ['{ within: -1 }', '{ within: Infinity }', "{ within: '5' }", '{ timeout: 5 }', '5'])
        scenario(`refuse ${options}`, feature('0', 'noOtherCalls()', { options }), red('interactions()'));
    });

    describe('from a socket that an earlier iteration opened', () => {
      const pool = (declared, modifier = '') => `
        import * as net from 'node:net'; import { once } from 'node:events';
        const onReply = mock('onReply');
        const pool = resource('pool', { scope: 'spec', stop: ({ close }) => close(), async start() {
          const server = net.createServer((socket) => socket.pipe(socket));
          await once(server.listen(0, '127.0.0.1'), 'listening');
          let socket;
          return {
            close: () => (socket.destroy(), server.close()),
            ask(text) {
              socket ??= net.connect(server.address().port, '127.0.0.1').on('data', (data) => onReply(String(data)));
              return once((socket.write(text), socket), 'data');
            },
          };
        } });
        const s = spec('s').use(pool)${modifier};
        s.feature('first').when(({ pool }) => pool.ask('a')).then(interactions(() => on(onReply)('a')));
        s.feature('second').when(({ pool }) => pool.ask('b')).then(interactions(() => ${declared}));`;
      const second = (check) => (run) => {
        expect(run.states).to.deep.equal(['passed', 'failed']);
        expect(run.expectDoubts().message).to.match(check);
      };
      const UNCOUNTED =
        /onReply\('b'\) was not counted, as it came from code that "first" left running.*leftoverCalls\('count'\).*leftoverCalls\('ignore'\)/;
      scenario('are a doubt for .never()', pool('on(onReply)(_).never()'), doubted(2, UNCOUNTED));
      scenario('are a doubt for noOtherCalls()', pool('noOtherCalls()'), doubted(2, UNCOUNTED));
      scenario(
        'are named when a count is short',
        pool("on(onReply)('b')"),
        second(/Not counted: 1 call.*leftoverCalls\('count'\)/),
      );
      scenario('can be counted', pool("on(onReply)('b')", ".leftoverCalls('count')"), allGreen(2));
      scenario(
        'and so forbidden',
        pool('on(onReply)(_).never()', ".leftoverCalls('count')"),
        second(/^Too many calls/),
      );
      scenario('or left out', pool('on(onReply)(_).never()', ".leftoverCalls('ignore')"), allGreen(2));
      scenario(
        'and nothing else',
        "feature('f').leftoverCalls(true).expect(() => true);",
        red(".leftoverCalls() needs 'count' or 'ignore', but got true."),
      );
    });
  });
}

it('a late call fails its own test in strict mode', async () => {
  const run = await runMocha(withPrelude(feature(SOON, 'on(a).send(_).never()')), { env: { BLOCKSPEC_STRICT: '1' } });
  run.expectRed('a.send(1) came after its when had ended');
});

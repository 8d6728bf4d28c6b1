import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha } from '../../support/run-mocha.js';
import { report, SAMPLES, untimed } from './samples.js';

const SETUP = ['--require', './setup.mjs'];
const PASSES = {
  'a.spec.mjs': () => {
    feature('f').expect(() => true);
  },
};
const SAVES = () => {
  listen({
    reportReady: async (whole) => log(await sleep(1, whole)),
    runFinished: () => log('finished'),
  });
};
const run = (files, setup, args = []) =>
  runMocha({ ...files, 'setup.mjs': setup }, { args: [...SETUP, ...args], needsOwnProcess: true });

describe('reportReady', () => {
  it('gets what the JSON report holds, under any reporter, serially and in parallel, before runFinished', async () => {
    const files = {
      ...SAMPLES,
      'steps.spec.mjs': () => {
        feature('f').expect(
          label(() => 'a'),
          () => step('s', () => expect({ a: 1 }).to.deep.equal({ a: 2 })),
        );
      },
    };
    const [serial, parallel, written] = await Promise.all([
      run(files, SAVES, PLUGIN),
      run(files, SAVES, [...PLUGIN, ...PARALLEL]),
      report({ ...files, 'setup.mjs': SAVES }, [...SETUP, ...PLUGIN], { needsOwnProcess: true }),
    ]);
    expect(written.json.totals.failed).to.equal(6);
    for (const { log } of [serial, parallel, written])
      expect(untimed(log)).to.deep.equal([untimed(written.json), 'finished']);
  });

  it('fires for a run of plain tests, and has a failure of the last hook', async () => {
    const { log } = await run({ 'a.spec.mjs': "it('a', () => {}); after(() => { throw new Error('last'); });" }, SAVES);
    expect(log[0].totals).to.deep.equal({ tests: 1, passed: 1, failed: 1, skipped: 0 });
  });

  for (const args of [[], [...PLUGIN, ...PARALLEL]]) {
    it(`fails the run if it throws, and hears of a resource that failed to stop ${args.join(' ')}`, async () => {
      const throws = await run(
        PASSES,
        () => {
          listen({ reportReady: () => assert.fail('no disk') });
        },
        args,
      );
      expect([throws.code, throws.stderr]).to.satisfy(
        ([code, text]) => code > 0 && /reportReady listener threw.*no disk/.test(text),
      );
      const stops = () => {
        use(resource('r', { scope: 'run', start() {}, stop: () => assert.fail('stuck') }));
        listen({ reportReady: ({ totals }) => log(totals.failed) });
      };
      expect(await run(PASSES, stops, args)).to.deep.include({ log: [1], code: 1 });
    });
  }

  for (const [where, files, args, message] of [
    [
      'on a feature',
      {
        'a.spec.mjs': () => {
          feature('f')
            .listen({ reportReady() {} })
            .expect(() => true);
        },
      },
      [],
      'Pass it to the global listen()',
    ],
    [
      'in a hook',
      {
        'a.spec.mjs': () => {
          before(() => void listen({ reportReady() {} }));
          it('t', () => {});
        },
      },
      [],
      'after the run had begun',
    ],
    ['in parallel with no plugin', { ...PASSES, 'setup.mjs': SAVES }, [...SETUP, ...PARALLEL], 'needs the plugin'],
    ['in parallel in a spec file', { 'a.spec.mjs': SAVES }, [...PLUGIN, ...PARALLEL], 'which only a worker loads'],
  ]) {
    it(`is refused ${where}`, async () => {
      const { code, messages, stderr } = await runMocha(files, { args, needsOwnProcess: true });
      expect(messages.join() + stderr).to.include(message);
      expect(code).to.be.above(0);
    });
  }

  it('is named by a doubt about a listener that collects in workers', async () => {
    const collects = () => {
      listen({ blockExited() {}, runFinished() {} });
    };
    (await run(PASSES, collects, [...PLUGIN, ...PARALLEL]))
      .expectGreen()
      .expectDoubts(/setup\.mjs.*Use reportReady.*\[listener-in-workers\]/);
    (await run(PASSES, collects)).expectGreen().expectDoubts();
  });
});

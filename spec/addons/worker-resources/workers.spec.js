import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, tagFor } from '../../support/run-mocha.js';

const WORKERS = [...PARALLEL, ...PLUGIN];
const filesOf = (count, spec) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}.spec.mjs`, spec]));

describe('a resource of the scope "worker"', () => {
  const SETUP = () => {
    const server = resource('server', {
      scope: 'run',
      start: (...args) => (log('server ' + args.length), 'url'),
      stop: () => log('server stopped'),
    });
    globalThis.db = resource('db', {
      scope: 'worker',
      use: [server],
      start: ({ server: url }, { worker }) => (log('start ' + worker), { url, worker, pid: () => process.pid }),
      stop: async ({ worker }) => {
        await sleep(Number(process.env.STOP_TIME ?? 5));
        log('stop ' + worker);
        if (process.env.STOP_FAILS) throw new Error('stuck');
      },
    });
  };
  const USES = () => {
    spec('s')
      .use(db)
      .feature('f')
      .expect(({ db }) => db.url === 'url' && db.pid() === process.pid);
  };
  const run = (files, args, env) =>
    runMocha(
      { ...files, 'setup.mjs': SETUP },
      { args: [...args, '--require', './setup.mjs'], env, needsOwnProcess: true },
    );
  const expectPaired = ({ log }) => {
    const numbers = (word) =>
      log
        .filter((one) => one.startsWith(word))
        .map((one) => one.split(' ')[1])
        .toSorted();
    expect([log[0], log.at(-1), numbers('stop ')]).to.deep.equal(['server 1', 'server stopped', numbers('start ')]);
    return numbers('start ');
  };

  it('is one for a serial run', async () =>
    expect(expectPaired((await run(filesOf(3, USES), [])).expectGreen(3))).to.deep.equal(['0']));

  it('is one in each worker, and is awaited even if it takes longer to stop than Mocha waits', async () =>
    expect(expectPaired((await run(filesOf(4, USES), WORKERS, { STOP_TIME: '1200' })).expectGreen(4))).to.deep.equal([
      '0',
      '1',
    ]));

  for (const args of [[], WORKERS]) {
    it(`starts again after .dirties() ${args.join(' ')}${tagFor(args)}`, async () => {
      const dirties = () => {
        for (const name of 'ab')
          feature(name)
            .use(db)
            .dirties(db)
            .expect(() => true);
      };
      expect(expectPaired((await run(filesOf(1, dirties), args)).expectGreen(2))).to.deep.equal(['0', '0']);
    });

    it(`fails the run if it cannot stop ${args.join(' ')}${tagFor(args)}`, async () => {
      const { code, stderr, messages } = await run(filesOf(1, USES), args, { STOP_FAILS: '1' });
      expect(stderr + messages.join()).to.include('stuck');
      expect(code).to.be.above(0);
    });

    it(`is stopped after --bail, also in a worker that is busy ${args.join(' ')}${tagFor(args)}`, async () => {
      const slow = () => {
        feature('slow')
          .use(db)
          .expect(() => sleep(500, true));
      };
      const fails = () => {
        feature('fails')
          .use(db)
          .expect(() => false);
      };
      const ended = await run({ ...filesOf(6, slow), 'f0.spec.mjs': fails }, [...args, '--bail']);
      expectPaired(ended);
      expect(ended.code).to.equal(1);
    });

    it(`is stopped on Ctrl-C, before the run's own ${args.join(' ')}${tagFor(args)}`, async () => {
      const interrupts = () => {
        feature('f')
          .timeout(0)
          .use(db)
          .expect(() => (process.kill(process.env.MOCHA_WORKER_ID ? process.ppid : process.pid, 'SIGINT'), never()))
          .cleanup(() => sleep(20).then(() => log('cleanup')));
        feature('later').expect(() => log('later'));
      };
      const ended = await runMocha(
        { ...filesOf(1, interrupts), 'setup.mjs': SETUP },
        { args: [...args, '--require', './setup.mjs'], needsOwnProcess: true },
      );
      expectPaired(ended);
      expect(ended.log.slice(2, -1)).to.deep.equal(['cleanup', 'stop 0']);
      expect(ended.code).to.equal(130);
    });
  }

  it('leaves a signal to a test that listens for it', async () => {
    const listens = () => {
      feature('f')
        .use(db)
        .expect(() => new Promise((heard) => process.once('SIGTERM', heard).kill(process.pid, 'SIGTERM')));
    };
    (await run(filesOf(2, listens), [])).expectGreen(2);
  });

  it('needs the plugin in parallel, and cannot be used by a longer one', async () => {
    const { messages } = await runMocha(
      () => {
        const db = resource('db', { scope: 'worker', start() {} });
        feature('a')
          .use(db)
          .expect(() => true);
        feature('b')
          .lock('x')
          .expect(() => true);
        spec('c')
          .lock('x')
          .feature('c')
          .expect(() => true);
        it('d', () => resource('run', { scope: 'run', use: [db], start() {} }));
      },
      { args: PARALLEL },
    );
    expect(messages.map((message) => /needs the plugin|lasts only for its worker/.exec(message)?.[0])).to.deep.equal([
      'lasts only for its worker',
      ...Array(3).fill('needs the plugin'),
    ]);
  });
});

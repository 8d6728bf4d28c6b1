// The edges of how a run ends. ending.spec.js has the sequence itself.

import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { EndingRun } from '../support/ending-run.js';
import { PARALLEL, PLUGIN, runMocha, withPrelude } from '../support/run-mocha.js';

const IMPORTS = `
  import { feature, spec } from 'blockspec';
  import { database, log } from './setup.mjs';
  const never = () => new Promise(() => setInterval(() => {}, 1000));`;

describe('an interruption', () => {
  let run;
  afterEach(() => run?.killAll());

  /** Starts a run of one spec, and presses Ctrl-C once that has logged "waiting". */
  async function interrupt(code, args = []) {
    run = new EndingRun({ specs: [], files: { 'a.spec.mjs': IMPORTS + code }, args });
    await run.until(() => run.count('waiting') === 1);
    run.signalAll('SIGINT');
  }
  const eventsAfterWaiting = () => {
    const events = run.log.map(({ event }) => event);
    return events.slice(events.indexOf('waiting') + 1);
  };
  const LAST_EVENTS = ['database stopped', 'server stopped', 'report', 'teardown'];

  it('fails a plain test at once, and runs its hooks', async () => {
    await interrupt(`
      feature('starts the database').use(database).expect(() => true);
      describe('plain', () => {
        afterEach(() => log('afterEach'));
        after(() => log('after'));
        it('waits', () => (log('waiting'), never())).timeout(0).retries(2);
        it('is later', () => log('later'));
      });`);
    expect(await run.exitCode()).to.equal(130);
    expect(eventsAfterWaiting()).to.deep.equal(['afterEach', 'after', ...LAST_EVENTS]);
    expect(JSON.parse(run.read('out/report.json')).totals).to.include({ passed: 1, failed: 2 });
  });

  for (const [kind, modifier] of Object.entries({
    rollup: '.rollup()',
    retry: '.retry(3)',
    repetition: '.repeat(3)',
    'known bug': ".failing('a bug')",
  })) {
    it(`ends a ${kind} after the running row, which fails`, async () => {
      await interrupt(`
        feature('f').timeout(0).use(database)${modifier}.where([{ n: 1 }, { n: 2 }, { n: 3 }])
          .when(() => (log('waiting'), never())).then(() => true).cleanup(() => log('cleanup'));`);
      expect(await run.exitCode()).to.equal(130);
      expect(eventsAfterWaiting()).to.deep.equal(['cleanup', ...LAST_EVENTS]);
      expect(JSON.parse(run.read('out/report.json')).totals).to.include({ tests: 1, failed: 2 });
    });
  }

  it('lets a setupSpec finish, and undoes it', async () => {
    await interrupt(`
      const sleep = () => new Promise((resolve) => setTimeout(resolve, 300));
      spec('s').use(database).setupSpec(() => (log('waiting'), sleep())).cleanupSpec(() => log('cleanupSpec'))
        .feature('f').expect(() => log('expect'));`);
    expect(await run.exitCode()).to.equal(130);
    expect(eventsAfterWaiting()).to.deep.equal(['cleanupSpec', ...LAST_EVENTS]);
  });

  it('is cut short by a second Ctrl-C', async () => {
    await interrupt(`
      feature('f').timeout(0).use(database).when(() => (log('waiting'), never())).then(() => true).cleanup(never);`);
    await sleep(1200);
    run.signalAll('SIGINT');
    expect(await run.exitCode()).to.equal(130);
    expect(eventsAfterWaiting()).to.deep.equal([]);
    expect(JSON.parse(run.read('out/report.json')).totals.failed).to.be.above(0);
  });

  it('gives up on a cleanup that has no timeout, and goes on @workers', async () => {
    await interrupt(`
      feature('f').timeout(0).use(database).when(() => (log('waiting'), never())).then(() => true).cleanup(never);`);
    expect(await run.exitCode()).to.equal(130);
    expect(eventsAfterWaiting()).to.deep.equal(LAST_EVENTS);
    expect(run.output).to.include('Timeout of 10');
  });

  it('kills a worker in an endless loop, and stops the run’s resources @workers', async () => {
    await interrupt("feature('f').use(database).expect(() => { log('waiting'); for (;;); });", PARALLEL);
    expect(await run.exitCode()).to.equal(130);
    expect(eventsAfterWaiting()).to.deep.equal(['server stopped', 'report', 'teardown']);
    expect(run.output).to.include('The worker was killed');
    expect(await run.survivors()).to.deep.equal([]);
  });
});

describe('a process that is ended from elsewhere', () => {
  let run;
  afterEach(() => run?.killAll());
  const start = (code, args = []) =>
    (run = new EndingRun({ specs: [], files: { 'a.spec.mjs': IMPORTS + code }, args }));
  const failedCount = () => JSON.parse(run.read('out/report.json')).totals.failed;
  const SLOW_START = `
    import { resource } from 'blockspec';
    feature('f').use(resource('slow', { scope: 'run', timeout: 20, start: never })).expect(() => true);`;

  it('is interrupted when Mocha’s launcher dies', async () => {
    start("feature('f').timeout(0).use(database).expect(() => (log('waiting'), never()));", ['--enable-source-maps']);
    await run.until(() => run.count('waiting') === 1);
    run.signalMain('SIGTERM');
    await run.until(() => run.count('teardown') === 1);
    expect(await run.survivors()).to.deep.equal([]);
    expect([run.count('server stopped'), failedCount()]).to.deep.equal([1, 2]);
  });

  it('fails if a stop calls process.exit(0), and names what has not stopped', async () => {
    start(`
      import { resource } from 'blockspec';
      const app = resource('app', { scope: 'worker', use: [database], start: () => 1, stop: () => process.exit(0) });
      feature('f').use(app).expect(() => true);`);
    expect(await run.exitCode()).to.equal(1);
    expect(failedCount()).to.equal(1);
    expect(run.output).to.include('The process ended in the stop of the resource "app"');
    expect(run.output).to.include('the resource "server" has not stopped');
  });

  it('names a start that has timed out and is still under way', async () => {
    start(SLOW_START, ['--exit']);
    expect(await run.exitCode()).to.equal(1);
    expect(run.output).to.include('the resource "slow" has not stopped');
  });

  it('has the code of a signal that comes after Mocha’s result', async () => {
    start(SLOW_START);
    await run.until(() => run.read('out/report.json') !== undefined);
    run.signalAll('SIGINT');
    expect(await run.exitCode()).to.equal(130);
  });
});

describe('an error that is left behind', () => {
  it('by a probe does not fail the run, even after the last test', async () => {
    const source = withPrelude(`
      feature('f').when(() => 1).then(({ result }) => result === 1).cleanup((_vars, { isProbe }) => {
        if (isProbe) setTimeout(() => { log('thrown'); throw new Error('stray'); }, 100);
      });`);
    const run = await runMocha(source, { args: ['--probe=when'], needsOwnProcess: true });
    expect([run.code, run.log]).to.deep.equal([0, ['thrown']]);
  });

  it('by a worker’s resource fails the run, while that worker runs a file of plain tests @workers', async () => {
    const usesResource = withPrelude(`
      const pool = resource('pool', { scope: 'worker', start() { sleep(600).then(() => Promise.reject(new Error('stray'))); } });
      feature('f').use(pool).expect(() => true);`);
    const plain = withPrelude("it('waits', () => sleep(1200));");
    const files = { 'a.spec.mjs': usesResource, 'b.spec.mjs': plain, 'c.spec.mjs': plain };
    const run = await runMocha(files, { args: [...PARALLEL, ...PLUGIN], needsOwnProcess: true });
    expect(run.code).to.equal(1);
    expect(run.messages.join()).to.match(/stray[^]*the start of the resource "pool"/);
  });
});

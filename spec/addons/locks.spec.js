import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, withPrelude } from '../support/run-mocha.js';

const WORKERS = [...PARALLEL, ...PLUGIN];
const count = (log, entry) => log.filter((one) => one === entry).length;

describe('.lock()', () => {
  /** Both files start together, so that only a lock keeps them apart. */
  const MEET = "log('here'); while (fs.readFileSync('log.jsonl', 'utf8').split('here').length < 3) await sleep(5);";
  const WORK = "async () => { log('in'); await sleep(30); log('out'); }";
  const run = (one, other = one) =>
    runMocha({ 'a.spec.mjs': withPrelude(MEET + one), 'b.spec.mjs': withPrelude(MEET + other) }, { args: WORKERS });
  const workOf = ({ log }) => log.filter((entry) => entry !== 'here').join(' ');

  it('keeps iterations apart, in whichever order the locks are named', async () => {
    const rows = (a, b) =>
      `feature('f').lock('${a}').lock('${b}').expect(${WORK}).where([{ n: 1 }, { n: 2 }, { n: 3 }]);`;
    expect(workOf((await run(rows('x', 'y'), rows('y', 'x'))).expectGreen(6))).to.match(/^(in out ?){6}$/);
  });

  it('lets other names overlap', async () => {
    const waits = (name) =>
      `feature('f').lock('${name}').expect(async () => { log('in'); await eventually(() => fs.readFileSync('log.jsonl', 'utf8').split('"in"').length === 3); });`;
    (await run(waits('x'), waits('y'))).expectGreen(2);
  });

  it('is held by a spec, with those of its features, from setupSpec to cleanupSpec, and waiting takes no time', async () => {
    const whole = (
      own,
    ) => `spec('s').timeout(600).lock('${own}').setupSpec(() => log('in')).cleanupSpec(() => log('out'))
      .feature('f').lock('shared').expect(() => sleep(70, true)).where(Array.from({ length: 10 }, (_, n) => ({ n })));`;
    expect(workOf((await run(whole('x'), whole('y'))).expectGreen(20))).to.equal('in out in out');
  });

  it('is let go after a failure, and by a worker that is killed', async () => {
    const dies = `feature('fails').lock('x').expect(() => false);
      feature('dies').lock('x').expect(async () => { log('held'); await sleep(800); process.kill(process.pid, 'SIGKILL'); });`;
    const waits = `before(() => eventually(() => fs.readFileSync('log.jsonl', 'utf8').includes('held')));
      feature('waits').timeout(600).lock('x').expect(() => log('got it'));`;
    const { log, code } = await run(dies, waits);
    expect([count(log, 'got it'), code]).to.deep.equal([1, 1]);
  });

  describe('with Mocha’s beforeEach and afterEach', () => {
    const HOOKS = `beforeEach(async () => { log('in'); await sleep(30); });
      afterEach(async () => { await sleep(30); log('out'); });`;
    /** The other file must wait for longer than its timeout. */
    const SLOW_HOOK = 'beforeEach(() => sleep(500));';
    const ROWS = '.where([{ n: 1 }, { n: 2 }])';
    const PASSES = "feature('f').lock('x').expect(() => true)";
    const inTurns = (times) => Array(times).fill('in out').join(' ');

    for (const [title, features, tests, turns] of [
      ['each row, off the clock', `${SLOW_HOOK} feature('f').lock('x').timeout(500).expect(() => true)${ROWS}`, 4, 4],
      ['a rollup', `${PASSES}.rollup()${ROWS}`, 2, 2],
      ['.retry()', "feature('f').lock('x').retry(1).expect((_vars, { attempt }) => attempt === 2)", 2, 2],
      ['the first test of a spec', `spec('s').lock('x').feature('f').expect(() => true)${ROWS}`, 4, 4],
      [
        'a retry by Mocha',
        "describe('d', function () { this.retries(1); feature('f').lock('x').expect((_vars, { attempt }) => attempt === 2); })",
        2,
        4,
      ],
    ]) {
      it(`covers them for ${title}`, async () =>
        expect(workOf((await run(HOOKS + features)).expectGreen(tests))).to.equal(inTurns(turns)));
    }

    for (const hook of ['beforeEach', 'afterEach']) {
      for (const holder of [PASSES, "spec('s').lock('x').feature('f').expect(() => true)"]) {
        it(`is let go after the outer hooks, if a ${hook} of ${holder.split('(')[0]}() throws`, async () => {
          const result = await run(
            `${HOOKS} describe('broken', () => { ${hook}(() => { throw new Error('no'); }); ${holder}; });
            describe('next', () => { ${PASSES}; });`,
          );
          expect([workOf(result), result.code]).to.deep.equal([inTurns(4), 2]);
        });
      }
    }

    it('is let go if a beforeEach skips the test', async () => {
      const result = await run(`${HOOKS} beforeEach(function () { this.skip(); }); ${PASSES}${ROWS};`);
      expect([workOf(result), result.code]).to.deep.equal([inTurns(4), 0]);
    });

    it('fails each test, and runs no hook, if the lock cannot be had', async () => {
      const files = { 'a.spec.mjs': withPrelude(HOOKS + PASSES + ROWS), 'b.spec.mjs': '' };
      const result = await runMocha(files, { args: PARALLEL });
      expect(result.expectRed('needs the plugin', 'needs the plugin').log).to.deep.equal([]);
    });
  });

  it('does nothing serially, but needs a name', async () =>
    expect(
      (
        await runMocha(
          withPrelude("feature('a').lock('x').expect(() => true); feature('b').lock().expect(() => true);"),
        )
      ).states,
    ).to.deep.equal(['passed', 'failed']));
});

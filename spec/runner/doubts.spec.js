import { expect } from 'chai';
import { report } from '../addons/report/samples.js';
import { allGreen, doubted, PARALLEL, runMocha, scenarios, tagFor, withPrelude } from '../support/run-mocha.js';

const SPEC = withPrelude(`
  feature('#n').use(captureOutput()).retry(2).given(() => ({ a: mock('a') }))
    .when(({ a, n }) => (log(n), a.set(n, undefined)))
    .then(interactions(({ a, n }) => on(a).set(n).never()))
    .where([{ n: 1 }, { n: 2 }]);
  feature('sure').expect(() => true);`);
const MESSAGE =
  'a.set(1, undefined) got past the limit of no calls for a.set(1), only because argument 2 is undefined, but should ' +
  'not be there. Declare that form too: with .never() to forbid it, or .anyTimes() to allow it. [undefined-argument]';
const STRICT = { 'setup.mjs': "import { configure } from 'blockspec'; configure({ strict: true });", 'spec.mjs': SPEC };

for (const args of [[], PARALLEL]) {
  describe(`a doubt ${args[0] ?? 'in a serial run'}${tagFor(args)}`, () => {
    it('leaves the verdict, and is one line on stderr for its place', async () => {
      const run = await runMocha(SPEC, { args });
      expect([run.expectGreen(3).code, run.stderr]).to.deep.equal([0, `blockspec: spec.mjs:4: ${MESSAGE}\n`]);
    });

    it('fails each test that has it in strict mode, with no retry', async () => {
      for (const run of await Promise.all([
        runMocha(SPEC, { args: [...args, '--retries', '1'], env: { BLOCKSPEC_STRICT: '1' } }),
        runMocha(STRICT, { args: [...args, '--require', './setup.mjs'], needsOwnProcess: true }),
      ])) {
        expect([run.states, run.log]).to.deep.equal([
          ['failed', 'failed', 'passed'],
          [1, 2],
        ]);
        expect(run.messages[0]).to.include(
          `${MESSAGE}\n\nThis is a doubt, from spec.mjs:4. It fails the test because strict is on.`,
        );
      }
    });

    it('is listed by the reporter, and in its files', async () => {
      const run = await report(SPEC, args);
      expect(run.stdout).to.include(`  1 doubt\n    spec.mjs:4: ${MESSAGE}\n`);
      expect(run.json.doubts).to.deep.equal([{ name: 'undefined-argument', place: 'spec.mjs:4', message: MESSAGE }]);
    });
  });
}

describe('BLOCKSPEC_STRICT', () => {
  it('goes before configure', async () => {
    (
      await runMocha(STRICT, {
        args: ['--require', './setup.mjs'],
        env: { BLOCKSPEC_STRICT: '0' },
        needsOwnProcess: true,
      })
    ).expectGreen(3);
  });

  it('stops the run if it is neither on nor off', async () => {
    const run = await runMocha(SPEC, { env: { BLOCKSPEC_STRICT: 'yes' } });
    expect([run.code, run.states]).to.deep.equal([1, []]);
    expect(run.stderr).to.include('BLOCKSPEC_STRICT is "yes". Set it to 1');
  });

  it('is not satisfied by .failing(), and throws a doubt in a plain test', async () => {
    const run = await runMocha(
      () => {
        class Blank {}
        it('plain', () => sinon.assert.match(new Blank(), not(new Blank())));
        feature('f')
          .failing()
          .expect((vars) => (vars.n = 0));
      },
      { env: { BLOCKSPEC_STRICT: '1' } },
    );
    run.expectRed('not(Blank {}) matched, but only because', 'assigns, where === would compare');
  });
});

describe('fake timers that a feature installs for the whole process', () => {
  const scenario = scenarios();
  const leaks = "feature('leaks').expect(() => sinon.useFakeTimers());";
  const next = "feature('next').expect(() => true).cleanup(() => sinon.restore());";
  const DOUBT =
    /^spec\.mjs:1: "leaks" left fake timers installed.*iteration\.sandbox\.useFakeTimers\(\).*setupSpec or a hook/;
  scenario('are a doubt', leaks + next, doubted(2, DOUBT));
  scenario(
    'are one if they fake only Date',
    leaks.replace('Timers()', "Timers({ toFake: ['Date'] })") + next,
    doubted(2, DOUBT),
  );
  scenario(
    'are one if a hook leaves them',
    `describe('d', () => { afterEach(() => {}); ${leaks} ${next} });`,
    doubted(2, DOUBT),
  );
  scenario(
    'are none if a hook restores them',
    `describe('d', () => { afterEach(() => sinon.restore()); ${leaks} ${next} });`,
    allGreen(2),
  );
  scenario(
    'are none if cleanupSpec does',
    `spec('s').cleanupSpec(() => sinon.restore()).${leaks} ${next}`,
    allGreen(2),
  );
  scenario(
    'are none from the sandbox',
    "feature('f').expect((_vars, { sandbox }) => sandbox.useFakeTimers());" + next,
    allGreen(2),
  );
  scenario(
    'are none from setupSpec',
    "const s = spec('s').setupSpec(() => void sinon.useFakeTimers()).cleanupSpec(() => sinon.restore()); for (const name of 'ab') s.feature(name).expect(() => Date.now() === 0);",
    allGreen(2),
  );

  it('fail that feature in strict mode, or the run if a hook might have restored them', async () => {
    const options = { env: { BLOCKSPEC_STRICT: '1' }, needsOwnProcess: true };
    expect((await runMocha(withPrelude(leaks + next), options)).states).to.deep.equal(['failed', 'passed']);
    const run = await runMocha(withPrelude(`after(() => {}); ${leaks}`), options);
    expect([run.states, run.code]).to.deep.equal([['passed'], 1]);
    expect(run.message).to.include('"leaks" left fake timers installed');
  });
});

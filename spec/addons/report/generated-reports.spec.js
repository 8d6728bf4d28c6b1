import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { generatedSpec } from '../../support/generated-spec.js';
import { PARALLEL, PLUGIN, runMocha, tagFor } from '../../support/run-mocha.js';
import { execute, modules } from '../../support/workspace.js';
import { GENERATED, report } from './samples.js';

const seedIn = (message) => /The seed is (\d+)/.exec(message)[1];
const DRAWN = {
  'node_modules/.keep': '',
  'a.spec.mjs': generatedSpec(() => {
    const ids = forAll({ id: fc.noShrink(fc.noBias(fc.uuid())) }, { runs: 1 });
    feature('other')
      .tag('other')
      .where(ids)
      .expect(() => true);
    feature('drawn')
      .where(ids)
      .expect(({ id }) => (log(id), process.env.FIXED === 'yes'));
  }),
};

for (const mode of [[], PARALLEL, [...PARALLEL, ...PLUGIN]]) {
  describe(`generated rows, with ${mode.join(' ') || 'no option'},${tagFor(mode)}`, () => {
    it('differ from run to run, and are the same under the command that a failure prints', async () => {
      const [run, other] = await Promise.all([1, 2].map(() => runMocha(DRAWN, { args: mode })));
      expect(run.log[0]).not.to.equal(other.log[0]);
      const mocha = `"${process.execPath}" "${join(modules, 'mocha/bin/mocha.js')}"`;
      const line = `${/npx mocha.*/.exec(run.message)[0].replace('npx mocha', mocha)} --reporter json`;
      const { stdout } = await execute('sh', ['-c', line], { cwd: run.cwd, env: { NODE_PATH: modules } });
      const { tests, failures } = JSON.parse(stdout);
      expect(tests).to.have.length(1);
      expect(failures[0].err.message).to.include(run.log[0]);
      expect(failures[0].err.message.match(/--seed/g)).to.have.length(1);
    });

    it('are replayed by --rerun=failed, which --seed overrules, and are selected by tags', async () => {
      const first = await runMocha(DRAWN, { args: [...new Set([...mode, ...PLUGIN])] });
      const again = (args, env) =>
        runMocha(DRAWN, { args: [...new Set([...mode, ...PLUGIN]), ...args], cwd: first.cwd, env });
      const rerun = await again(['--rerun=failed']);
      expect([rerun.states, rerun.log[0]]).to.deep.equal([['failed'], first.log[0]]);
      const seeded = await again(['--rerun=failed', '--seed=12']);
      expect(seedIn(seeded.message)).to.equal('12');
      const fixed = await again(['--rerun=failed'], { FIXED: 'yes' });
      expect([fixed.states, fixed.log]).to.deep.equal([['passed'], [seeded.log[0]]]);
      (await again(['--tags=other'])).expectGreen(1);
    });

    it('show in the console, JSON and JUnit as their count and their smallest row', async () => {
      const run = await report(GENERATED, mode);
      const [passes, fails, flaky, retried] = run.json.suites.map(({ tests }) => tests[0]);
      const rowsOf = ({ iterations }) => iterations.map(({ status, data }) => `${status} ${data[0].value}`);
      expect(passes.generated).to.deep.equal({ seed: 1, rows: 30, discarded: 2, shrinks: 0 });
      expect([passes, fails, flaky, retried].map(rowsOf)).to.deep.equal([
        ['passed 4'],
        ['failed 10'],
        ['failed 4'],
        ['failed -1', 'passed -1'],
      ]);
      expect([fails.generated.flaky, flaky.generated.flaky]).to.deep.equal([undefined, true]);
      expect(fails.rerun).to.match(/ --at=\S+ --seed=1$/);
      expect(run.stdout)
        .to.include('✓ 30 generated rows, 2 discarded, seed 1')
        .and.match(/✗ 1\) 1 generated row, shrunk \d+ times, seed 1: \[n: 10, #0\].*\n +✗ expect 10 is small/)
        .and.include('✓ 101 generated rows, seed 1: [n: -1, #0] (attempt 2')
        .and.include('3 generated rows, flaky, seed 1');
      expect(run.stdout.match(/npx mocha/g)).to.have.length(2);
      expect(run.read('out/c/report.xml'))
        .to.include('<system-out>30 generated rows, 2 discarded, seed 1')
        .and.include('Row #0: n: 10')
        .and.include('<flakyFailure');
      const merged = await execute(
        process.execPath,
        [join(modules, 'blockspec/dist/cli.js'), 'report', 'out/a/report.json', '--junit', 'again.xml'],
        { cwd: run.cwd },
      );
      expect([merged.stderr, run.read('again.xml')]).to.deep.equal(['', run.read('out/c/report.xml')]);
    });
  });
}

describe('generated rows', () => {
  it('take the seed of a shuffle, and refuse --at with a row', async () => {
    const shuffled = await runMocha(DRAWN, { args: ['--sequence=random'] });
    expect(shuffled.stderr).to.include(`--seed=${seedIn(shuffled.message)}\n`);
    (await runMocha(DRAWN, { args: ['--at=a.spec.mjs:3#0'] })).expectRed('--at names a row');
  });

  it('are steps in Allure', async () => {
    const setup = "import { use } from 'blockspec'; import { allure } from 'blockspec/allure'; use(allure());";
    const run = await runMocha(
      { 'setup.mjs': setup, 'spec.mjs': GENERATED },
      { reporter: 'allure-mocha', args: ['--require', './setup.mjs', '--grep', 'fails'], needsOwnProcess: true },
    );
    const name = readdirSync(join(run.cwd, 'allure-results')).find((one) => one.endsWith('-result.json'));
    const { status, steps } = JSON.parse(run.read(`allure-results/${name}`));
    expect([status, steps[0].name, steps.at(-1).name]).to.deep.equal(['failed', '[n: 500, #0]', '[n: 10, #0]']);
  });
});

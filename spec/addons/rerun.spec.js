import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import * as fc from 'fast-check';
import { generatedSpec } from '../support/generated-spec.js';
import { PARALLEL, PLUGIN, runMocha, withPrelude, tagFor } from '../support/run-mocha.js';
import { workspace } from '../support/workspace.js';

const RERUN = '--rerun=failed';
const MODES = [PLUGIN, [...PARALLEL, ...PLUGIN]];

/** Gives a function that writes spec files into one folder, and runs all that are there. */
function project(mode) {
  const [cwd, files] = [workspace({ 'node_modules/.keep': '' }), {}];
  const mocha = (changed, args = [], env = {}) => {
    for (const [name, text] of Object.entries(changed))
      if (files[name] !== text) writeFileSync(join(cwd, name), (files[name] = text));
    return runMocha(files, { cwd, args: [...mode, ...args], env });
  };
  const rename = (from, to) => {
    renameSync(join(cwd, from), join(cwd, to));
    files[to] = files[from];
    delete files[from];
  };
  return Object.assign(mocha, { rename });
}

for (const mode of MODES) {
  describe(`${RERUN} ${mode.length > 2 ? 'in parallel' : ''}${tagFor(mode)}`, () => {
    /** Beside each case stands a failure that is mended before the rerun, and so makes it a narrow one. */
    const other = (isMended) => ({
      'other.spec.mjs': withPrelude(` it('other', () => assert(${isMended})); it('fine', () => {});`),
    });
    const rows = (name, list) => ` feature('${name}').expect(({ ok }) => ok).where(${JSON.stringify(list)});`;
    const steps = (first) =>
      ` const s = spec('s').stepwise(); s.feature('one').expect(() => ${first}); s.feature('two').expect(() => false);`;
    const [GOOD, BAD] = [
      { n: 0, ok: true },
      { n: 1, ok: false },
    ];
    const CASES = {
      'a row whose title was edited': [
        rows('#n', [BAD, { n: 2, ok: false }]),
        rows('#n', [
          { n: 9, ok: false },
          { n: 2, ok: true },
        ]),
      ],
      'a row whose title another has taken': [rows('#iterationIndex', [BAD]), rows('#iterationIndex', [GOOD, BAD])],
      'a test that was renamed and moved': [
        " it('a', () => assert(false));",
        " describe('d', () => it('b', () => assert(false)));",
      ],
      'a step that was skipped in between': [steps(true), steps(false), steps(true)],
      'a test that was renamed while it was skipped': [
        " it('a', () => assert(false));",
        " it.skip('b');",
        " it('b', () => assert(false));",
      ],
      'a test that ended the process': [" it('a', () => process.exit(0));", " it('a', () => assert(false));"],
      'a file that failed to load': [' oops();', " it('a', () => assert(false));"],
      'a test that killed the process': [
        " it('a', () => process.kill(process.pid, 'SIGKILL'));",
        " it('a', () => assert(false));",
      ],
      // The hook keeps the run open. After the run, Mocha would throw the error again, and Node would exit with 7.
      'an error that came after its test': Array(2).fill(
        " feature('f').expect(() => void setTimeout(() => null.x, 20)); after(() => sleep(100));",
      ),
    };
    for (const [what, versions] of Object.entries(CASES)) {
      it(`stays red for ${what}`, async () => {
        const mocha = project(mode);
        await mocha(other(false));
        for (const text of versions.slice(0, -1)) await mocha({ 'z.spec.mjs': withPrelude(text) });
        const run = await mocha({ ...other(true), 'z.spec.mjs': withPrelude(versions.at(-1)) }, [RERUN]);
        expect([run.code, run.titles.includes('other')], run.stderr).to.deep.equal([1, true]);
      });
    }

    it('follows a file that was renamed, and says what it leaves on record', async () => {
      const mocha = project(mode);
      await mocha({
        ...other(false),
        'a.spec.mjs': withPrelude(" it('a', function () { if (process.env.SKIP) this.skip(); assert(false); });"),
      });
      mocha.rename('a.spec.mjs', 'b.spec.mjs');
      expect((await mocha({}, [RERUN])).titles.toSorted()).to.deep.equal(['a', 'other']);
      const skipped = await mocha(other(true), [RERUN], { SKIP: 'yes' });
      expect([skipped.code, skipped.stderr]).to.deep.equal([
        0,
        'blockspec: 1 failure did not run to a pass, and will be rerun:\n  b.spec.mjs › a\n',
      ]);
    });

    it('keeps a seed until the rows that it gave have passed', async () => {
      const mocha = project(mode);
      const spec = generatedSpec(() => {
        feature('f')
          .where(forAll({ n: fc.nat() }, { runs: 1 }))
          .expect(({ n }) => (log(n), n !== Number(process.env.BAD ?? n)));
      });
      const [BAD] = (await mocha({ 'a.spec.mjs': spec }, ['--seed=1'])).log;
      (await mocha({}, ['--seed=2'], { BAD })).expectGreen(1);
      (await mocha({}, [RERUN], { BAD })).expectRed('The seed is 1.');
      (await mocha({}, [RERUN], { BAD: -1 })).expectGreen(1);
      expect((await mocha({}, [RERUN], { BAD: -1 })).stderr).to.include('No failure is on record');
    });

    it('never ends green while a test fails that was seen to fail, whatever was run, edited or skipped', async function () {
      this.timeout(0);
      const numRuns = Number(process.env.RERUN_SEQUENCES ?? 3);
      const [step, pick] = [fc.constantFrom(...Object.keys(STEPS)), fc.nat(99)];
      let demands = 0;
      const play = async (plan) => {
        const [mocha, world] = [project(mode), newWorld()];
        const run = async (args) => {
          const { code, log } = await mocha(filesOf(world), args);
          for (const test of world.tests) if (log.includes(test.id)) test.isKnown = test.fails;
          return code;
        };
        await run([]);
        for (const [name, number] of plan) {
          const args = STEPS[name](world.tests[number % world.tests.length], world, number);
          if (Array.isArray(args)) await run(args);
        }
        // Each failure that the rerun shows is mended, until it is green.
        for (const test of world.tests) test.isSkipped = false;
        while (world.tests.some(({ isKnown, fails }) => isKnown && fails)) {
          const { code, log } = await mocha(filesOf(world), [RERUN]);
          const shown = world.tests.filter(({ id, fails }) => fails && log.includes(id));
          expect([code > 0, shown.length > 0]).to.deep.equal([true, true]);
          for (const test of shown) test.fails = false;
          demands++;
        }
      };
      await fc.assert(fc.asyncProperty(fc.array(fc.tuple(step, pick), { minLength: 10, maxLength: 14 }), play), {
        seed: 23,
        numRuns,
        endOnFailure: true,
      });
      expect(demands).to.be.at.least(numRuns);
    });
  });
}

const KINDS = ['row', 'rolled', 'step', 'plain'];

function newWorld() {
  const tests = Array.from({ length: 12 }, (_test, id) => ({
    id,
    kind: KINDS[id % 4],
    title: `t${id}`,
    fails: id % 3 > 0,
  }));
  return { tests, names: { row: 'rows', rolled: 'rollup', step: 'steps', plain: 'tests' }, next: 12 };
}

/** Each changes the world, or gives the arguments of a run. */
const STEPS = {
  run: () => [],
  rerun: () => [RERUN],
  bail: () => ['--bail'],
  grep: ({ title }) => ['--grep', title],
  tags: () => ['--tags=not rolled'],
  shard: (_test, _world, number) => [`--shard=${(number % 2) + 1}/2`],
  mend: (test) => void (test.fails = false),
  spoil: (test) => void Object.assign(test, { isKnown: test.isKnown && test.fails, fails: true }),
  skip: (test) => void (test.isSkipped = !test.isSkipped),
  rename: (test) => void (test.title += 'x'),
  renameSuite: ({ kind }, { names }) => void (names[kind] += 'x'),
  add: ({ kind }, world) => void world.tests.unshift({ id: world.next, kind, title: `t${world.next++}`, fails: false }),
  remove(test, { tests }) {
    if (tests.filter(({ kind }) => kind === test.kind).length > 1) tests.splice(tests.indexOf(test), 1);
  },
};

function filesOf({ tests, names }) {
  const of = (kind) => tests.filter((test) => test.kind === kind);
  const check = ({ id, fails }) => `(log(${id}), !${fails})`;
  const table = (kind, rest) =>
    `feature('${names[kind]} #title')${rest}.expect(({ id, fails }) => (log(id), !fails)).where([${of(kind)
      .map(
        ({ id, title, fails, isSkipped }) =>
          `row(${JSON.stringify({ id, title, fails })}, { skip: ${isSkipped === true} })`,
      )
      .join()}]);`;
  const steps = of('step').map(
    (one) => `steps.feature('${one.title}').skipIf(${one.isSkipped === true}).expect(() => ${check(one)});`,
  );
  const plain = of('plain').map(
    (one) => `it${one.isSkipped ? '.skip' : ''}('${one.title}', () => assert(${check(one)}));`,
  );
  return {
    'a.spec.mjs': withPrelude(` ${table('row', '')} describe('${names.plain}', () => { ${plain.join(' ')} });`),
    'b.spec.mjs': withPrelude(
      ` ${table('rolled', ".rollup().tag('rolled')")} const steps = spec('${names.step}').stepwise(); ${steps.join(' ')}`,
    ),
  };
}

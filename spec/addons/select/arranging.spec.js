import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, withPrelude, tagFor } from '../../support/run-mocha.js';

/** `fail(name)` is true for the names in the environment's FAIL. */
const spec = (body) =>
  withPrelude(` const fail = (name) => process.env.FAIL?.split(',').includes(String(name));${body}`);
const FILES = {
  'node_modules/.keep': '',
  'a.spec.mjs': spec(`
    feature('row #n')
      .expect(({ n }) => !fail(n))
      .where\`
        n
        1
        2
        3\`;
    const helper = 1;
    const shop = spec('Shop')
      .stepwise();
    shop.feature('log in').expect(() => !fail('log in'));
    shop
      .feature('pay')
      .expect(() => !fail('pay'));
    shop.feature('leave').expect(() => true);
    describe('plain', () => {
      it('one', () => assert(!fail('one')));
      it('two', () => {});
    });`),
  'b.spec.mjs': spec(`
    feature('late #n').expect(({ n }) => !fail(n)).where(async () => [{ n: 4 }, { n: 5 }]);
    feature('rolled #n').rollup().expect(({ n }) => (log(n), !fail(n))).where([{ n: 6 }, { n: 7 }]);`),
  'c.spec.mjs':
    "describe('hooked', () => { before(() => { if (process.env.FAIL === 'hook') throw new Error('no'); }); it('three', () => {}); });",
};
const ALL = 'row 1,row 2,row 3,log in,pay,leave,one,two,late 4,late 5,every row,three'.split(',');

for (const mode of [[], [...PARALLEL, ...PLUGIN]]) {
  const inOrder = mode.length === 0;
  /** Gives a function that runs Mocha, each time in the same folder. */
  const project = () => {
    let cwd;
    return async (args, FAIL = '', env) => {
      const run = await runMocha(FILES, { args: [...mode, ...args], env: { FAIL, ...env }, cwd });
      cwd = run.cwd;
      return run;
    };
  };
  const titlesOf = ({ titles }) => (inOrder ? titles : titles.toSorted((a, b) => ALL.indexOf(a) - ALL.indexOf(b)));

  describe(`choosing tests ${mode[0] ?? ''}${tagFor(mode)}`, () => {
    for (const [at, titles] of [
      ['a.spec.mjs:8', ['row 1', 'row 2', 'row 3']],
      ['./a.spec.mjs:3:15#1', ['row 2']],
      ['a.spec.mjs:11', ['log in', 'pay', 'leave']],
      ['a.spec.mjs:13', ['pay']],
      ['a.spec.mjs:18', ['one']],
      ['a.spec.mjs:17', ['one', 'two']],
      ['b.spec.mjs:2#1', ['late 5']],
    ]) {
      it(`--at=${at} runs ${titles}`, async () => {
        const run = await project()([`--at=${at}`]);
        expect([titlesOf(run), run.code], run.stderr).to.deep.equal([titles, 0]);
      });
    }

    for (const at of ['a.spec.mjs:9', 'a.spec.mjs:2#3', 'b.spec.mjs:2#2']) {
      it(`--at=${at} selects nothing, and fails`, async () => {
        const run = await project()([`--at=${at}`]);
        expect([run.titles, run.code]).to.deep.equal([[], 1]);
        expect(run.messages.join() + run.stderr).to.include(`--at=${at} selects no test`);
      });
    }

    it('--rerun=failed runs what failed, down to the row, and forgets only what it has rerun', async () => {
      const mocha = project();
      const first = await mocha(['--rerun=failed'], '2,pay,one,5,7');
      expect([titlesOf(first), first.stderr.match(/No failure is on record/g).length]).to.deep.equal([ALL, 1]);
      const second = await mocha(['--rerun=failed'], '2,one');
      expect([titlesOf(second), second.log]).to.deep.equal([
        ['row 2', 'log in', 'pay', 'one', 'late 5', 'every row'],
        [7],
      ]);
      await mocha([...PLUGIN, '--grep', 'row 1|one']);
      expect(titlesOf(await mocha([], '', { BLOCKSPEC_RERUN: 'failed' }))).to.deep.equal(['row 2']);
      expect(titlesOf(await mocha(['--rerun=failed']))).to.deep.equal(ALL);
    });

    it('--rerun=failed forgets nothing for a run that bailed or selected nothing', async () => {
      const mocha = project();
      await mocha(PLUGIN, 'one');
      await mocha([...PLUGIN, '--bail'], '1');
      expect((await mocha(['--at=a.spec.mjs:9'])).code).to.equal(1);
      expect(titlesOf(await mocha(['--rerun=failed']))).to.deep.equal(['row 1', 'one']);
    });

    it('--rerun=failed runs all that a failed hook held up, and ignores a damaged record', async () => {
      const mocha = project();
      const { cwd } = await mocha(PLUGIN, 'hook');
      expect(titlesOf(await mocha(['--rerun=failed']))).to.deep.equal(['three']);
      await mocha(PLUGIN, '1');
      const cache = join(cwd, 'node_modules/.cache/blockspec');
      const [record] = readdirSync(cache, { recursive: true }).filter((name) => name.endsWith('.json'));
      writeFileSync(join(cache, record), readFileSync(join(cache, record), 'utf8').slice(0, -1));
      const run = await mocha(['--rerun=failed']);
      expect([titlesOf(run), run.stderr.includes('is damaged, and is ignored')]).to.deep.equal([ALL, true]);
    });

    it('--sequence=failed-first runs all, the failures first, and steps in their order', async () => {
      const mocha = project();
      await mocha(PLUGIN, '3,pay,5');
      const { titles } = await mocha(['--sequence=failed-first']);
      expect(titles).to.have.members(ALL);
      expect(titles.join()).to.include('row 3,row 1,row 2,log in,pay,leave').and.include('late 5,late 4');
      if (inOrder) expect(titles.indexOf('late 5')).to.be.below(titles.indexOf('one'));
    });

    it('--sequence=random prints a seed that gives the order again, and keeps steps in theirs', async () => {
      const mocha = project();
      const orderOf = ({ titles }) => (inOrder ? titles : titles.filter((title) => ALL.indexOf(title) < 8)).join();
      const first = await mocha(['--sequence=random']);
      const [[, seed], ...others] = first.stderr.matchAll(/--seed=(\d+)/g);
      expect([orderOf(await mocha(['--sequence=random', `--seed=${seed}`])), others]).to.deep.equal([
        orderOf(first),
        [],
      ]);
      const runs = [
        await mocha(['--sequence=random', '--seed=1']),
        await mocha(['--sequence=random', '--seed=2']),
        await mocha(['--sequence=random', '--seed=3']),
      ];
      for (const { titles } of runs)
        expect([titles.toSorted(), titles.join().includes('log in,pay,leave')]).to.deep.equal([ALL.toSorted(), true]);
      expect(
        new Set(runs.map(({ titles }) => titles.filter((title) => title.startsWith('row')).join())).size,
      ).to.be.above(1);
    });

    it('--repeat lets no retry of Mocha’s hide a flake', async () => {
      const run = await runMocha(
        () => {
          const runs = { a: 0, b: 0 };
          it('a', () => assert(++runs.a !== 2));
          feature('b').expect(() => ++runs.b !== 2);
        },
        { args: [...mode, '--repeat=3', '--retries=2'] },
      );
      run.expectRed('This was time 2 of 3.', 'This was time 2 of 3.');
    });

    it('--repeat runs features and plain tests afresh, and says which time failed', async () => {
      const run = await runMocha(
        withPrelude(`let fresh, runs = { a: 0, b: 0, c: 0 }; beforeEach(() => { fresh = []; });
          const once = (name, fails) => fresh.push(1) === 1 && ++runs[name] !== fails;
          it('a', () => assert(once('a', 3), 'plain'));
          feature('#name').expect(({ name, fails }) => once(name, fails)).where([{ name: 'b', fails: 12 }, { name: 'c', fails: 0 }]);
          after(() => log(runs));`),
        { args: [...mode, '--repeat=20'] },
      );
      expect([run.states, run.log, run.stderr]).to.deep.equal([
        ['failed', 'failed', 'passed'],
        [{ a: 3, b: 12, c: 20 }],
        '',
      ]);
      expect(run.messages.map((message) => message.split('\n').at(-1))).to.deep.equal([
        'This was time 3 of 20.',
        'This was time 12 of 20.',
      ]);
    });
  });
}

describe('.repeat()', () => {
  it('repeats a feature or a spec’s features, and nothing else', async () => {
    const run = await runMocha(() => {
      spec('s')
        .repeat(2)
        .feature('f')
        .expect(() => log('f'));
      feature('g').expect(() => log('g'));
      feature('skipped')
        .repeat(3)
        .expect((_vars, { skip }) => (log('skipped'), skip()));
      feature('bad')
        .repeat(0)
        .expect(() => true);
    });
    expect([run.log, run.cause]).to.deep.equal([
      ['f', 'f', 'g', 'skipped'],
      '.repeat() needs a whole number, 1 or more, but got 0.',
    ]);
  });
});

describe('an option that chooses tests', () => {
  for (const [args, message] of [
    [['--at=a.spec.mjs'], 'Write --at=FILE:LINE or --at=FILE:LINE#ROW'],
    [['--at=gone.mjs:1'], 'gone.mjs, which does not exist'],
    [['--rerun=all'], 'Write --rerun=failed.'],
    [['--sequence=shuffle'], 'Write --sequence=failed-first or --sequence=random.'],
    [['--seed=x'], 'such as --seed=42'],
    [['--repeat=0'], 'such as --repeat=20'],
    [['--rerun=failed', ...PARALLEL], 'need --require blockspec/plugin'],
  ]) {
    it(`stops the run as ${args.join(' ')}`, async () => {
      const run = await runMocha({ 'a.spec.mjs': FILES['a.spec.mjs'], 'b.spec.mjs': FILES['b.spec.mjs'] }, { args });
      expect([run.states.includes('passed'), run.code > 0]).to.deep.equal([false, true]);
      expect(run.stderr + run.messages.join()).to.include(message);
    });
  }

  it('comes from a .mocharc, and finds a line of TypeScript', async () => {
    const typed = withPrelude(
      "\ninterface A {\n a: 1 }\nfeature<A>('x').expect(() => true);\nfeature('y').expect((): boolean => {\n return true;\n});",
    );
    const run = await runMocha({ '.mocharc.json': '{ "at": "a.spec.ts:6", "import": "tsx" }', 'a.spec.ts': typed });
    expect(run.titles, run.stderr).to.deep.equal(['y']);
  });
});

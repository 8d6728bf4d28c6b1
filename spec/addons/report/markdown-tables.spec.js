// The same specs must give the same document, whatever happened in the run. Otherwise the document must be left alone.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, tagFor } from '../../support/run-mocha.js';
import { execute, modules, workspace } from '../../support/workspace.js';

const CLI = join(modules, 'blockspec/dist/cli.js');
const IMPORTS = `import { feature, fromFile, fromFixtures, row, spec } from 'blockspec';
  import { forAll } from 'blockspec/fast-check';
  import fc from 'fast-check';
  const on = Boolean(process.env.TROUBLE);
  const rows = [{ n: 1 }, { n: 2 }];
`;

function write(files, { args = [], option = 'markdown=specs.md', ...options } = {}) {
  return runMocha(files, { reporter: 'blockspec/reporter', args: ['--reporter-option', option, ...args], ...options });
}

/** Returns the rows of each table, as lines of Markdown, keyed by the heading above the table. */
function tablesIn(document) {
  const sections = document.split(/^#+ /m).map((section) => section.split('\n'));
  const entries = sections.map(([heading, ...lines]) => [heading, lines.filter((line) => line[0] === '|').slice(2)]);
  return Object.fromEntries(entries.filter(([, rows]) => rows.length > 0));
}

describe('a table in the Markdown document', () => {
  const FILES = {
    'shared.mjs': 'export const basket = [];',
    'a.spec.mjs': `${IMPORTS}
      import { basket } from './shared.mjs';
      const fill = ({ list }) => list.push('x');
      feature('skipIf').skipIf(on).where(rows).expect('e', () => true);
      feature('skipIf later').skipIf(() => on).where(async () => rows).expect('e', () => true);
      feature('marked').where([row({ n: 1 }, { skip: on }), { n: 2 }]).expect('e', () => true);
      feature('skips itself').rollup().where(rows).expect('e', (_vars, { skip }) => !on || skip());
      feature('stepwise').stepwise().where(rows).expect('e', () => !on);
      (on ? describe.skip : describe)('off', () => void feature('describe.skip').where(rows).expect('e', () => true));
      for (const hook of [before, beforeEach]) {
        const name = hook === before ? 'before' : 'beforeEach';
        describe('hooked ' + name, () => {
          hook(function () { if (on) this.skip(); });
          feature(name).where(rows).expect('e', () => true);
        });
      }
      spec('broken').setupSpec(() => { if (on) throw new Error('no'); }).feature('setupSpec').where(rows).expect('e', () => true);
      feature('retry').retry(1).where([{ list: [] }]).when('w', fill).then('t', (_vars, { attempt }) => !on || attempt > 1);
      describe('retried', function () {
        this.retries(1);
        feature('retries').where([{ list: [] }]).when('w', fill).then('t', (_vars, { attempt }) => !on || attempt > 1);
      });
      feature('shared').where([{ list: basket }, { list: basket }]).when('w', fill).then('t', () => true);
      feature('shared later').where(async () => [{ list: basket }]).expect('e', () => true);
      const settles = new Promise((resolve) => { if (on) resolve(); });
      feature('promise').where([{ settles }]).expect('e', () => true);
      feature('generated').skipIf(on).where(forAll({ n: fc.nat() }, { runs: 2 })).expect('e', () => true);
      feature('unfinished').where(() => rows).expect('to do');`,
    // There are more files than workers, so some worker loads a file after the shared list has been changed.
    ...Object.fromEntries(
      ['b', 'c'].map((name) => [
        `${name}.spec.mjs`,
        `${IMPORTS} import { basket } from './shared.mjs';
        feature('${name}').where([{ list: basket }]).when('w', ({ list }) => list.push(1)).then('t', () => true);`,
      ]),
    ),
  };
  const env = { TROUBLE: 'yes' };
  let document;
  before(async () => (document = (await write(FILES)).read('specs.md')));

  it('has the rows as they were declared', () => {
    const numbers = ['| 1 |', '| 2 |'];
    const empty = String.raw`| \[\] |`;
    expect(tablesIn(document)).to.deep.equal({
      skipIf: numbers,
      'skipIf later': numbers,
      marked: numbers,
      'skips itself': numbers,
      stepwise: numbers,
      'describe.skip': numbers,
      before: numbers,
      beforeEach: numbers,
      setupSpec: numbers,
      retry: [empty],
      retries: [empty],
      shared: [empty, empty],
      'shared later': [empty],
      promise: [String.raw`| \[Promise\] |`],
      b: [empty],
      c: [empty],
    });
  });

  for (const args of [[], ['--repeat=2', '--sequence=random'], PARALLEL, [...PARALLEL, ...PLUGIN]]) {
    it(`is the same after skips, failures and retries, with ${args.join(' ') || 'no option'}${tagFor(args)}`, async () => {
      const run = await write(FILES, { args, env });
      expect(run.stderr).not.to.include('left as it is');
      expect(run.read('specs.md')).to.equal(document);
    });
  }

  for (const args of [[], PARALLEL]) {
    it(`is the same from shards, with ${args.join(' ') || 'no option'}${tagFor(args)}`, async () => {
      const { cwd, read } = await write(FILES, { option: 'json=1.json', args: ['--shard=1/2', ...args], env });
      await write(FILES, { option: 'json=2.json', args: ['--shard=2/2', ...args], env, cwd });
      await execute(process.execPath, [CLI, 'report', '2.json', '1.json', '--markdown', 'specs.md'], { cwd });
      expect(read('specs.md')).to.equal(document);
    });
  }

  it('keeps its place under --delay, in any order of running', async () => {
    const source = `${IMPORTS} setTimeout(() => {
      ${[...'zyxwv'].map((name) => `feature('${name}').where(rows).expect('e', () => true);`).join('\n')}
      run();
    });`;
    const { read } = await write(source, { args: ['--delay', '--sequence=random', '--seed=1'] });
    expect(Object.keys(tablesIn(read('specs.md')))).to.deep.equal([...'zyxwv']);
  });

  it('has quotes only around a string that would be unclear without them', async () => {
    const cells = ['a', 1, '1', '', ' a', 'a\nb', 'a\\nb', 'a\r\nb', "it's", `"it's"`, `1${' '.repeat(300)}`];
    const source = `${IMPORTS} feature('f').where(${JSON.stringify(cells)}.map((cell) => ({ cell }))).expect('e', () => true);`;
    const rows = tablesIn((await write(source)).read('specs.md')).f;
    expect(rows.slice(0, -1)).to.deep.equal([
      '| a |',
      '| 1 |',
      "| '1' |",
      "| '' |",
      "| ' a' |",
      '| a<br>b |',
      String.raw`| a\\nb |`,
      String.raw`| 'a\\r\\nb' |`,
      "| it's |",
      '| \\`"it\'s"\\` |',
    ]);
    expect(rows.at(-1)).to.equal(`| '1 ${'&nbsp;'.repeat(299)}' |`);
  });

  it('comes from the first attempts, in a report of an older release', async () => {
    const stored = readFileSync(new URL('stored/version-1.json', import.meta.url), 'utf8');
    const report = JSON.parse(stored);
    // Such a report's malformed feature would leave the document alone.
    report.suites = report.suites.slice(0, 1);
    const [first] = report.suites[0].suites[0].tests;
    first.iterations.push({ ...first.iterations[0], attempt: 2, data: [{ column: 'n', value: 'changed' }] });
    const cwd = workspace({ 'old.json': JSON.stringify({ ...report, totals: totalsOf(report) }) });
    const { stderr } = await execute(process.execPath, [CLI, 'report', 'old.json', '--markdown', 'specs.md'], { cwd });
    expect(stderr).to.equal('');
    expect(tablesIn(readFileSync(join(cwd, 'specs.md'), 'utf8'))['adding #n']).to.deep.equal([
      '| 1 |',
      '| 2n |',
      '| 3 |',
    ]);
  });
});

function totalsOf(report) {
  const testsIn = ({ tests, suites }) => [...tests, ...suites.flatMap(testsIn)];
  const tests = testsIn(report);
  const count = (wanted) => tests.filter(({ status }) => status === wanted).length;
  return { tests: tests.length, passed: count('passed'), failed: count('failed'), skipped: count('skipped') };
}

describe('the Markdown document is left alone', () => {
  const UNREAD = 'the feature "f" in spec.mjs was skipped, and so its rows were not read.';
  const BAILS = `describe('d', function () {
    this.bail(true);
    it('fails', () => { throw new Error('no'); });
    feature('f').expect('e', () => true);
  });`;
  const CASES = {
    'for a skipped function': ["feature('f').skip().where(() => rows).expect('e', () => true);", UNREAD],
    'for a skipped async source': [
      "feature('f').requires(false).where(async () => rows).expect('e', () => true);",
      UNREAD,
    ],
    'for a skipped file': [
      "describe.skip('d', () => void feature('f').where(fromFile('a.csv')).expect('e', () => true));",
      UNREAD,
    ],
    'for skipped fixtures': [
      "spec('s').skip().feature('f').where(fromFixtures(() => rows)).expect('e', () => true);",
      UNREAD,
    ],
    'for a source that throws': [
      "feature('f').where(async () => null.x).expect('e', () => true);",
      'the feature "f" in spec.mjs failed before it could run.',
    ],
    'after a failed hook': [
      "describe('d', () => { before(() => null.x); feature('f').expect('e', () => true); });",
      'only some tests ran, after a failure in "before all" hook',
    ],
    'after a suite has bailed': [BAILS, 'only some tests ran.'],
    'after a suite has bailed in a worker @workers': [BAILS, 'only some tests ran.', PARALLEL],
  };

  for (const [title, [source, reason, args]] of Object.entries(CASES)) {
    it(title, async () => {
      const { cwd, stderr } = await write(`${IMPORTS} ${source}`, { args });
      expect(stderr).to.include(`specs.md is left as it is, since ${reason}`);
      expect(existsSync(join(cwd, 'specs.md'))).to.equal(false);
    });
  }

  it('by a merge, if a shard has not read some rows', async () => {
    const [source] = CASES['for a skipped function'];
    const { cwd } = await write(`${IMPORTS} ${source}`, { option: 'json=1.json' });
    const { stderr } = await execute(process.execPath, [CLI, 'report', '1.json', '--markdown', 'specs.md'], { cwd });
    expect(stderr).to.include(UNREAD);
  });
});

describe('the headings of a table in the Markdown document', () => {
  it('keep their order, also if they are numbers', async () => {
    const source = `import { feature } from 'blockspec';
      feature('sales').where\`
        region | 2025 | 2024
        north  | 7    | 5
      \`.expect('e', () => true);`;
    const document = (await write(source)).read('specs.md');
    expect(document).to.match(/region +\| 2025 +\| 2024 [^]*north +\| 7 +\| 5 /);
  });
});

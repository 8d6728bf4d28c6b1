import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { GitProject, testsIn } from './git-project.js';

const CHANGED = '--changed=HEAD';
const PARALLEL = ['--parallel', '--jobs=2'];
const REPORT = ['--reporter=blockspec/reporter', '--reporter-option=json=out/report.json'];
const ONE = 'exports.value = 1;';
const TWO = 'exports.value = 2;';

const specOf = (name) => `const { feature } = require('blockspec');
  const { value } = require('../src/${name}.js');
  console.error('loaded ${name}');
  feature('${name}').tag('${name}').expect(() => value === 1);`;
const plain = (title, head = '') => `${head}\nit('${title}', () => {});`;
const createProject = (files) =>
  new GitProject({
    'src/a.js': ONE,
    'src/b.js': ONE,
    'test/a.spec.js': specOf('a'),
    'test/b.spec.js': specOf('b'),
    ...files,
  });

async function runAfter(edits, files, ...args) {
  const project = createProject(files);
  project.write(edits);
  return project.run(CHANGED, ...args);
}

describe('--changed', () => {
  for (const [mode, args] of [
    ['serially', []],
    ['under --parallel @workers', PARALLEL],
  ]) {
    describe(mode, () => {
      it('loads only the spec of a changed file, which goes red', async () => {
        const run = await runAfter({ 'src/a.js': TWO }, {}, ...args);
        expect(run).to.deep.include({ code: 1, ran: ['a'], failed: ['a'] });
        expect(run.stderr.match(/chose .*/g)).to.deep.equal(['chose 1 of 2 spec files.']);
        expect(run.stderr).to.include('loaded a').and.not.include('loaded b');
      });

      it('passes with an empty partial report if no spec is affected', async () => {
        const project = createProject();
        project.write({ 'README.md': 'Hello' });
        const run = await project.run(CHANGED, '--tags=a', '--fail-zero', ...REPORT, ...args);
        expect(run.code, run.stderr).to.equal(0);
        expect(run.stderr).to.include('chose none of 2 spec files');
        expect(JSON.parse(project.read('out/report.json'))).to.deep.include({ partial: true, suites: [] });
      });

      it('passes, and says so, if --tags leaves no test in the chosen files', async () => {
        const run = await runAfter({ 'src/a.js': TWO }, {}, '--tags=b', ...args);
        expect(run).to.deep.include({ code: 0, ran: [] });
        expect(run.stderr).to.include('No test ran');
      });

      it('chooses again for each run of a watch', async () => {
        const project = createProject();
        const runs = await project.watch([{ 'src/b.js': TWO }], [CHANGED, ...args], project.env);
        expect(runs.map(testsIn)).to.deep.equal([
          { ran: [], failed: [] },
          { ran: ['b'], failed: ['b'] },
        ]);
      });

      it('is refused without the plugin', async () => {
        const run = await createProject().run(CHANGED, '--no-config', 'test/a.spec.js', ...args);
        expect(run.code).not.to.equal(0);
        expect(run.stdout + run.stderr).to.include('--changed needs --require blockspec/plugin');
      });

      it('is refused for an unknown commit', async () => {
        const run = await createProject().run('--changed=mian', ...args);
        expect(run).to.deep.include({ code: 1, ran: [] });
        expect(run.stderr).to.include('--changed=mian names no commit that git knows');
      });
    });
  }

  describe('for a file that is read by a computed name', () => {
    const readerOf = (extension) => ({
      'src/load.js': `exports.load = (name) => require('node:fs').readFileSync(__dirname + '/' + name + '.${extension}', 'utf8');`,
      [`src/greet.${extension}`]: 'old',
      'test/c.spec.js': "it('c', () => require('node:assert').equal(require('../src/load.js').load('greet'), 'old'));",
    });

    it('runs the reader of Markdown', async () => {
      expect(await runAfter({ 'src/greet.md': 'new' }, readerOf('md'))).to.deep.include({ ran: ['c'], failed: ['c'] });
    });
    it('runs the reader, though another spec names the file', async () => {
      const files = { ...readerOf('sql'), 'test/d.spec.js': plain('d', "const path = '../src/greet.sql';") };
      expect(await runAfter({ 'src/greet.sql': 'new' }, files)).to.deep.include({ ran: ['c', 'd'], failed: ['c'] });
    });
    it('does not run the reader of other files for a README', async () => {
      expect((await runAfter({ 'README.md': 'new' }, readerOf('sql'))).ran).to.deep.equal([]);
    });
  });

  it('shares the chosen tests among the shards', async () => {
    const project = createProject();
    project.write({ 'src/a.js': TWO });
    const runs = await Promise.all([1, 2].map((shard) => project.run(CHANGED, `--shard=${shard}/2`)));
    expect(runs.flatMap(({ ran }) => ran)).to.deep.equal(['a']);
    expect(runs.map(({ code }) => code)).to.have.members([0, 1]);
  });

  it('follows an import that was added after an earlier run', async () => {
    const project = createProject();
    await project.run(CHANGED);
    project.write({ 'src/b.js': "module.exports = require('./a.js');" });
    project.commit();
    project.write({ 'src/a.js': TWO });
    expect((await project.run(CHANGED)).failed).to.deep.equal(['a', 'b']);
  });

  it('compares with the merge base, and counts untracked files', async () => {
    const project = createProject();
    project.git('checkout', '-b', 'other');
    project.write({ 'src/b.js': TWO });
    project.commit();
    project.git('checkout', 'main');
    project.write({ 'src/a.js': TWO });
    project.commit();
    project.write({ 'test/new é.spec.js': plain('new') });
    expect((await project.run('--changed=other')).ran).to.deep.equal(['a', 'new']);
  });

  it('follows TypeScript, paths, imports and the link to another package of a workspace', async () => {
    const specFor = (title, from) => plain(title, `import { value } from '${from}'; const used: number = value;`);
    const project = new GitProject({
      'package.json': '{ "workspaces": ["packages/*"], "imports": { "#core": "./packages/core/value.js" } }',
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./packages/core/*"] } } }',
      'packages/core/package.json': '{ "name": "core", "exports": "./index.ts" }',
      'packages/core/index.ts': "export * from './value';",
      'packages/core/value.ts': 'export const value: number = 1;',
      'packages/app/package.json': '{ "name": "app" }',
      'packages/app/link.spec.ts': specFor('link', 'core'),
      'packages/app/paths.spec.ts': specFor('paths', '@/value'),
      'packages/app/other.spec.ts': plain('other', "import type { A } from 'types-only'; import 'chai';"),
      'test/imports.spec.ts': specFor('imports', '#core'),
      'test/relative.spec.ts': specFor('relative', '../packages/core/value.js'),
    });
    mkdirSync(join(project.folder, 'node_modules'));
    symlinkSync(join(project.folder, 'packages/core'), join(project.folder, 'node_modules/core'), 'junction');
    project.write({ 'packages/core/value.ts': 'export const value: number = 2;' });
    const run = await project.run(CHANGED, '--require=tsx/cjs', 'packages/app/*.spec.ts');
    expect(run.ran, run.stderr).to.deep.equal(['imports', 'link', 'paths', 'relative']);
    expect(run.stderr).to.include('chose 4 of 5 spec files.\n');
  });

  it('follows a package’s import of itself, though a copy of it is installed', async () => {
    const files = {
      'package.json': '{ "name": "own", "exports": "./src/a.js" }',
      'node_modules/own/index.js': '',
      'node_modules/other/index.js': '',
      'test/own.spec.js': plain('own', "require('own');"),
      'test/other.spec.js': plain('other', "require('other');"),
    };
    const run = await runAfter({ 'src/a.js': TWO }, files);
    expect(run.ran, run.stderr).to.deep.equal(['a', 'own']);
  });

  it('runs a spec for its snapshots, its default data, and a file or folder that it names', async () => {
    const files = {
      'test/named.spec.js': plain('named', "const path = 'data/rows.csv';"),
      'test/folder.spec.js': plain('folder', 'const pathOf = (name) => `data/${name}.csv`;'),
      'test/manual.spec.js': plain('manual', "const path = '../README.md';"),
      'test/other.spec.js': plain('other'),
      'test/parts.spec.js': plain('parts', "const partsOf = (name) => [__dirname, '..', parent, 'seeds', name];"),
      'test/seed.spec.js': plain('seed', "const path = 'db/seeds/users.sql';"),
    };
    const edits = {
      'data/rows.csv': '',
      'db/seeds/users.sql': '',
      'README.md': '',
      'test/a.spec.json': '[]',
      'test/__snapshots__/b.spec.js.snap': '',
    };
    const run = await runAfter(edits, files, '--ignore=**/*.json');
    expect(run.ran, run.stderr).to.deep.equal(['a', 'b', 'folder', 'manual', 'named', 'parts', 'seed']);
  });

  it('always runs a spec that it cannot trace, or that has root hooks', async () => {
    const heads = {
      called: 'const load = (name) => require.call(null, name);',
      child: "require('node:child_process');",
      computed: 'const load = (name) => import(name);',
      handed: 'const tools = { load: require };',
      helper: 'function prepare() { beforeEach(() => {}); } prepare();',
      hook: 'beforeEach(() => {});',
      ignored: "require('../out/built.js');",
      returned: 'const loader = () => require;',
      shorthand: 'const tools = { require };',
      unparsed: "const load = () => require('../src/broken.js');",
      unresolved: "const load = () => require('not-installed');",
      worker: "require('worker_threads');",
    };
    const specs = Object.entries(heads).map(([name, head]) => [`test/${name}.spec.js`, plain(name, head)]);
    const nested = plain('nested', "describe('suite', () => { beforeEach(() => {}); });");
    const files = {
      ...Object.fromEntries(specs),
      'test/nested.spec.js': nested,
      'test/traced.spec.js': plain('traced', "require('path').resolve(__dirname, 'x'); ({ require: typeof require });"),
      'out/built.js': '',
      'src/broken.js': '(',
    };
    const run = await runAfter({}, files);
    expect(run.ran).to.deep.equal(Object.keys(heads));
    expect(run.stderr).to.include('It always chooses 12, for example because test/called.spec.js');
  });

  it('always runs a spec that hides its loader or its root hook, but traces the require of createRequire', async () => {
    const CREATE_REQUIRE = "const { createRequire } = require('node:module');";
    const heads = {
      aliased: 'const load = require;',
      constructed: 'class Fixture { constructor() { beforeEach(() => {}); } } new Fixture();',
      created: `${CREATE_REQUIRE} const load = createRequire(__filename);`,
      evaluated: "const run = () => eval('1');",
      global: 'globalThis.beforeEach(() => {});',
    };
    const specs = Object.entries(heads).map(([name, head]) => [`test/${name}.spec.js`, plain(name, head)]);
    const files = {
      ...Object.fromEntries(specs),
      'test/method.spec.js': plain('method', 'const queue = { before() {} }; queue.before();'),
      'test/traced.spec.js': plain('traced', `${CREATE_REQUIRE} { const require = createRequire(__filename); }`),
    };
    expect((await runAfter({}, files)).ran).to.deep.equal(Object.keys(heads));
  });

  it('takes setup() for a root hook under the tdd interface', async () => {
    const files = { 'test/hook.spec.js': "setup(() => {}); test('hook', () => {});" };
    expect((await runAfter({}, files, '--ui=tdd')).ran).to.deep.equal(['hook']);
  });

  it('follows TypeScript’s import = require(), and the imports of a file with JSX', async () => {
    const files = {
      'src/view.tsx': "import { value } from './a.js'; export const View = () => <p>{value}</p>;",
      'test/equals.spec.ts': plain('equals', "import a = require('../src/a.js');"),
      'test/view.spec.ts': plain('view', "import '../src/view.tsx';"),
    };
    const run = await runAfter({ 'src/a.js': TWO }, files, '--require=tsx/cjs');
    expect(run.ran, run.stderr).to.deep.equal(['a', 'equals', 'view']);
    expect(run.stderr).to.include('chose 3 of 4 spec files.\n');
  });

  const SETUP = { 'setup.js': "require('./src/a.js');" };
  const IN_SETUP = 'src/a.js has changed, and the set-up';
  const RUNS_EVERYTHING = {
    'a file that no spec imports': [{ 'schema.sql': '' }, {}, [], 'schema.sql has changed, and no spec imports it'],
    'configuration that one spec imports': [
      { 'package.json': '{ }' },
      { 'src/a.js': `${ONE} require('../package.json');` },
      [],
      'package.json has changed',
    ],
    'what a --require module imports': [{ 'src/a.js': TWO }, SETUP, ['--require=setup.js'], IN_SETUP],
    'what an --import module imports': [{ 'src/a.js': TWO }, SETUP, ['--import=./setup.js'], IN_SETUP],
    'what a --file module imports': [{ 'src/a.js': TWO }, SETUP, ['--file=setup.js'], IN_SETUP],
    'what a spec with root hooks imports': [
      { 'src/a.js': TWO },
      { 'test/a.spec.js': `${specOf('a')} before(() => {});` },
      [],
      IN_SETUP,
    ],
    'a set-up that it cannot trace': [
      { 'src/a.js': TWO },
      { 'setup.js': "require('./src/' + 'a.js');" },
      ['--require=setup.js'],
      'setup.js is part of the set-up',
    ],
  };
  for (const [title, [edits, files, args, reason]] of Object.entries(RUNS_EVERYTHING)) {
    it(`runs everything for ${title}, and names the file`, async () => {
      const run = await runAfter(edits, files, ...args);
      expect(run.ran).to.deep.equal(['a', 'b']);
      expect(run.stderr).to.include(`because ${reason}`);
    });
  }

  it('runs everything for a file that was deleted or renamed', async () => {
    const project = createProject({ 'old.txt': 'text' });
    project.git('mv', 'old.txt', 'new.md');
    const run = await project.run(CHANGED);
    expect(run.ran).to.deep.equal(['a', 'b']);
    expect(run.stderr).to.include('because old.txt was deleted');
  });

  it('ignores what --changed-ignore matches, except for a spec that depends on it', async () => {
    const run = await runAfter({ 'docs/a.png': '', 'src/a.js': TWO }, {}, '--changed-ignore={docs,src}/**');
    expect(run.ran).to.deep.equal(['a']);
  });

  const REFUSALS = {
    'outside a repository': [
      (project) => rmSync(join(project.folder, '.git'), { recursive: true }),
      'main',
      'needs a git repository',
    ],
    'with no merge base': [
      (project) => {
        project.git('checkout', '--orphan', 'other');
        project.write({ 'README.md': '' });
        project.commit();
      },
      'main',
      'has no merge base',
    ],
    'for a value that looks like an option': [() => {}, '-x', '--changed cannot be "-x"'],
    'without git': [(project) => Object.assign(project.env, { PATH: project.folder }), 'main', 'could not start git'],
  };
  for (const [title, [prepare, ref, message]] of Object.entries(REFUSALS)) {
    it(`is refused ${title}`, async () => {
      const project = createProject();
      prepare(project);
      const run = await project.run(`--changed=${ref}`);
      expect(run).to.deep.include({ code: 1, ran: [] });
      expect(run.stderr).to.include(message);
    });
  }
});

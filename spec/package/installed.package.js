import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack, succeed } from '../support/install.js';
import { repository } from '../support/workspace.js';

const BODY = `
feature('doubling #n')
  .given(() => ({ sink: mock('sink') }))
  .when(({ sink, n }) => sink.take(n * 2))
  .then(interactions(({ sink }) => { on(sink).take(2); }))
  .where([{ n: 1 }, { n: 2 }]);`;
const NAMES = '{ feature, interactions, mock, on }';
const TYPED = `import ${NAMES} from 'blockspec';${BODY.replace("mock('", "mock<{ take(n: number): void }>('")}`;
const SPECS = {
  'an ES module': ['a.spec.mjs', `import ${NAMES} from 'blockspec';${BODY}`],
  CommonJS: ['b.spec.cjs', `const ${NAMES} = require('blockspec');${BODY}`],
  'TypeScript under tsx': ['c.spec.ts', TYPED, '--import=tsx'],
  'TypeScript as an ES module': ['d.spec.mts', TYPED, '--import=tsx'],
};

async function expectOnePassAndOneFailure(project, [name, source, ...args]) {
  writeFileSync(join(project.folder, name), source);
  const { stdout, stderr } = await project.run('mocha', '--reporter=json', ...args, name);
  expect(stderr).to.equal('');
  const { passes, failures } = JSON.parse(stdout);
  expect([passes, failures].map((tests) => tests.map(({ title }) => title))).to.deep.equal([
    ['doubling 1'],
    ['doubling 2'],
  ]);
  expect(failures[0].err.message).to.include(`declared in then (${name}:5)`);
}

describe('the package, installed from npm pack', () => {
  let tarball, project;
  before(async () => {
    tarball = await pack();
    project = await createProject([tarball, 'tsx', 'typescript']);
  });

  for (const [kind, spec] of Object.entries(SPECS))
    it(`runs specs written as ${kind}`, () => expectOnePassAndOneFailure(project, spec));

  it('says what to install when blockspec/fast-check is imported without fast-check', async () => {
    writeFileSync(join(project.folder, 'fc.spec.mjs'), "import { forAll } from 'blockspec/fast-check';");
    writeFileSync(join(project.folder, 'fc.spec.cjs'), "require('blockspec/fast-check');");
    for (const name of ['fc.spec.mjs', 'fc.spec.cjs']) {
      const { code, stderr } = await project.run('mocha', name);
      expect([code, stderr.includes('Install it: npm install --save-dev fast-check')]).to.deep.equal([1, true]);
    }
  });

  it('type-checks strictly with no @types package of the user’s', async () => {
    const compilerOptions = {
      strict: true,
      module: 'nodenext',
      target: 'es2022',
      lib: ['es2022'],
      types: [],
      noEmit: true,
    };
    writeFileSync(
      join(project.folder, 'tsconfig.json'),
      JSON.stringify({ compilerOptions, files: ['typed.cts', 'typed.mts'] }),
    );
    for (const name of ['typed.cts', 'typed.mts']) writeFileSync(join(project.folder, name), TYPED);
    expect(await project.run('tsc')).to.include({ stdout: '', code: 0 });
  });

  it('shares listeners, doubles and the iteration between two copies of itself', async () => {
    const modules = join(project.folder, 'node_modules');
    mkdirSync(join(modules, 'twin'));
    cpSync(join(modules, 'blockspec'), join(modules, 'twin'), { recursive: true });
    const source = `
      import { feature, mock } from 'blockspec';
      import * as twin from 'twin';
      twin.listen({ blockExited: ({ status }) => console.log('heard', status, twin.currentIteration().name) });
      feature('f').given(() => ({ sink: mock() })).when(({ sink }) => sink.take(1))
        .then(twin.interactions(({ sink }) => { twin.on(sink).take(twin._).twice(); }));`;
    writeFileSync(join(project.folder, 'twin.spec.mjs'), source);
    const { stdout } = await project.run('mocha', 'twin.spec.mjs');
    expect(stdout).to.include('heard failed f').and.include('expected 2 calls, got 1');
  });

  it('refuses a copy of another version, whichever loads first', async () => {
    const other = join(project.folder, 'node_modules/other');
    cpSync(join(project.folder, 'node_modules/blockspec'), other, { recursive: true });
    const bundle = join(other, 'dist/blockspec.cjs');
    writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/oneCopy\("\w+"/, 'oneCopy("other"'));
    // What the first versions do as they load.
    writeFileSync(
      join(project.folder, 'older.cjs'),
      "(globalThis[Symbol.for('blockspec.shared')] ??= new Map()).has('clock');",
    );
    for (const names of [
      ['blockspec', 'other'],
      ['blockspec', './older.cjs'],
      ['./older.cjs', 'blockspec'],
    ]) {
      writeFileSync(join(project.folder, 'two.spec.cjs'), names.map((name) => `require('${name}');`).join(''));
      const { code, stderr } = await project.run('mocha', 'two.spec.cjs');
      expect([code, stderr.includes('Two versions of blockspec are loaded')], stderr).to.deep.equal([1, true]);
    }
  });

  it('satisfies publint and attw', async () => {
    await succeed('npx', ['publint', 'run', tarball, '--strict'], repository);
    await succeed('npx', ['attw', tarball], repository);
  });

  it('holds only the build, the manual and the manifest', async () => {
    const listing = await succeed('tar', ['-tzf', tarball], repository);
    const outside = listing
      .trim()
      .split('\n')
      .filter((path) => !/^package\/(dist|docs)\//.test(path));
    expect(outside).to.have.members(['package/README.md', 'package/package.json']);
  });
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';
import { execute, repository } from '../support/workspace.js';

const fence = (page, info) =>
  new RegExp(`^\`\`\`${info}\n([^]*?)^\`\`\`$`, 'm').exec(readFileSync(join(repository, page), 'utf8'))[1];
const SPEC = `import { feature, interactions, mock, on, spec } from 'blockspec';

describe('carts', function () {
  spec('Carts').setup(() => ({ cart: [] as number[] })).feature('adding')
    .when(({ cart }) => cart.push(1))
    .then(({ cart }) => { cart.reverse(); })
    .then('it has one', ({ cart }) => cart.length === 1)
    .where\`
      a
      1\`;
  feature('mock').given(() => ({ m: mock<{ run(): void }>() })).when(({ m }) => m.run())
    .then(interactions(({ m }) => { on(m).run(); })).and(({ m }) => m.run.calledOnce);
});`;
const eslintConfig = (last) => `
  import blockspec from 'blockspec/eslint';
  import mocha from 'eslint-plugin-mocha';
  import promise from 'eslint-plugin-promise';
  import tseslint from 'typescript-eslint';
  export default [...tseslint.configs.strictTypeChecked, mocha.configs.recommended, promise.configs['flat/recommended'],
    { languageOptions: { parserOptions: { projectService: true } } }, ${last}];`;
const ENTRIES = `import { feature, mock, on, resource, spec } from 'blockspec';
  import { allure } from 'blockspec/allure';
  import eslint from 'blockspec/eslint';
  import { forAll } from 'blockspec/fast-check';
  import { mochaHooks } from 'blockspec/plugin';
  import Reporter from 'blockspec/reporter';
  export const all = [allure(), eslint.rules, forAll, mochaHooks, new Reporter(1).done];
  export let reporter: Reporter | undefined;
  spec('s').use(resource('r', { scope: 'spec', start: () => 1 })).feature<{ n: number }>('f')
    .given(() => ({ load: mock<(id: number) => Promise<string>>() })).and(({ load }) => on(load)(1).resolves('a'))
    .when(({ load, r }) => load(r)).then(({ n, result }) => n === result.length).where([{ n: 2 }]);
  // @ts-expect-error the types are there
  feature(1);`;

describe('linters and compilers', () => {
  let project;
  const write = (files) => {
    for (const [name, content] of Object.entries(files))
      writeFileSync(join(project.folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  };
  const BASE = {
    strict: true,
    target: 'es2023',
    module: 'nodenext',
    noEmit: true,
    esModuleInterop: true,
    types: ['mocha'],
  };
  before(async () => {
    project = await createProject([
      await pack(),
      'typescript@5.9',
      '@types/mocha',
      'eslint@10',
      'typescript-eslint@8',
      'eslint-plugin-mocha@11',
      'eslint-plugin-promise@7',
      'c8',
      '--legacy-peer-deps',
      'mocha',
    ]);
    write({
      'a.spec.ts': fence('README.md', 'ts'),
      'b.spec.ts': SPEC,
      'tsconfig.json': { compilerOptions: BASE, include: ['*.spec.ts'] },
    });
  });

  it('ESLint objects to ordinary specs without our config, and not with it', async () => {
    write({ 'eslint.config.mjs': eslintConfig('') });
    expect((await project.run('eslint', 'a.spec.ts', 'b.spec.ts')).stdout)
      .to.include('use-unknown-in-catch')
      .and.include('no-unused-expressions')
      .and.include('promise/');
    write({ 'eslint.config.mjs': eslintConfig('blockspec') });
    expect(await project.run('eslint', 'a.spec.ts', 'b.spec.ts')).to.include({ stdout: '', code: 0 });
  });

  it('our ESLint config needs no plugin', async () => {
    write({ 'eslint.config.cjs': "module.exports = [require('blockspec/eslint')];", 'c.spec.js': 'String(1);' });
    expect(await project.run('eslint', '--config', 'eslint.config.cjs', 'c.spec.js')).to.include({
      stdout: '',
      code: 0,
    });
  });

  it('oxlint objects without the manual’s lines, and not with them', async () => {
    const codeWith = async (more) => {
      const categories = { correctness: 'error', suspicious: 'error' };
      const rules = {
        'typescript/no-unsafe-argument': 'error',
        'typescript/no-confusing-void-expression': 'error',
        'promise/catch-or-return': 'error',
      };
      write({ '.oxlintrc.json': { plugins: ['typescript', 'promise', 'unicorn'], categories, rules, ...more } });
      const bin = join(repository, 'node_modules/.bin');
      const env = { PATH: `${bin}:${process.env.PATH}` };
      return execute(join(bin, 'oxlint'), ['--type-aware', 'a.spec.ts', 'b.spec.ts'], { cwd: project.folder, env });
    };
    expect((await codeWith({})).stdout).to.include('no-unused-expressions');
    const { code, stdout } = await codeWith(JSON.parse(fence('docs/reference/tools.md', 'json oxlint')));
    expect(code, stdout).to.equal(0);
  });

  for (const [how, file, options] of [
    ['without strictNullChecks', 'e.mts', { strict: false }],
    ['as CommonJS with module nodenext', 'e.cts', {}],
    ['as CommonJS with module node16', 'e.cts', { module: 'node16' }],
    ['as an ES module with module node16', 'e.mts', { module: 'node16' }],
    ['with moduleResolution node10', 'e.ts', { module: 'commonjs', moduleResolution: 'node10' }],
    ['with moduleResolution bundler', 'e.ts', { module: 'esnext', moduleResolution: 'bundler' }],
  ]) {
    it(`every entry point type-checks ${how}`, async () => {
      write({ [file]: ENTRIES, 'other.json': { compilerOptions: { ...BASE, ...options }, files: [file] } });
      expect(await project.run('tsc', '--project', 'other.json')).to.include({ stdout: '', code: 0 });
    });
  }

  it('c8 measures the subject under the plugin', async () => {
    write({
      'sign.mjs': 'export function sign(n) {\n  if (n < 0)\n    return -1;\n  return 1;\n}\n',
      'd.spec.mjs':
        "import { feature } from 'blockspec'; import { sign } from './sign.mjs'; feature('f').expect(() => sign(2) === 1);",
    });
    const { stdout } = await project.run(
      'c8',
      'node_modules/.bin/mocha',
      '--require',
      'blockspec/plugin',
      'd.spec.mjs',
    );
    expect(stdout).to.match(/ sign\.mjs .*\| 3 *\n/);
  });
});

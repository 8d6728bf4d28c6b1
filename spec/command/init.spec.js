import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { Project } from '../support/project.js';
import { PARALLEL } from '../support/run-mocha.js';
import { execute, modules, repository } from '../support/workspace.js';

const test = (title) => `it('${title}', () => {});`;
const withScript = (script) => ({ 'package.json': JSON.stringify({ scripts: { test: script } }) });

/** What `init` prints in a folder that has no packages, and none above it. */
async function initWithoutPackages(files, env) {
  const cwd = mkdtempSync(join(tmpdir(), 'empty-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const command = [join(modules, 'blockspec/dist/cli.js'), 'init'];
  const { stdout } = await execute(process.execPath, command, { cwd, env: { npm_config_user_agent: '', ...env } });
  rmSync(cwd, { recursive: true });
  return stdout;
}

describe('blockspec init', () => {
  for (const [name, content, line] of [
    ['.mocharc.yml', 'timeout: 5', '  require: ["tsx", "blockspec/esm", "blockspec/plugin", "./test/setup.ts"]'],
    ['.mocharc.cjs', "module.exports = { require: 'ts-node/register' };", '  "require": ["blockspec/plugin",'],
    ['.mocharc.jsonc', '{ "spec": "test/unit" }', '  "spec": ["test/**/*.spec.@(ts|'],
    ['package.json', '{ "mocha": {}, "scripts": { "test": "mocha" } }', '  "default-spec": ["test/**/*.spec.@(ts|'],
  ]) {
    it(`leaves ${name} as it is, and prints the lines to add`, async () => {
      const files = { [name]: content, 'test/setup.ts': '// mine', 'test/first.spec.ts': '// mine too' };
      const project = new Project(files);
      const { code, stdout } = await project.init();
      expect(code).to.equal(0);
      expect(readdirSync(project.folder)).to.have.members([...new Set([name, 'package.json', 'test'])]);
      for (const [path, text] of Object.entries(files)) expect(project.read(path)).to.equal(text);
      expect(stdout)
        .to.include(`configured in ${name}`)
        .and.include(line)
        .and.include("configure({ strict: 'all', forgetCalls: true, restoreSpies: true })")
        .and.include('VS Code');
    });
  }

  it('writes the closed setting as a comment, which works once it is uncommented', async () => {
    const compilerOptions = { strict: true, module: 'nodenext', types: [], noEmit: true, skipLibCheck: true };
    const project = new Project({ 'tsconfig.json': JSON.stringify({ compilerOptions }) });
    const compile = () =>
      execute(process.execPath, [join(repository, 'node_modules/typescript/bin/tsc')], { cwd: project.folder });
    await project.init();
    expect(await compile()).to.include({ stdout: '', code: 0 });

    const uncommented = project.read('test/setup.ts').replace(/^\/\/ (?=declare| |\})/gm, '');
    project.write({ 'test/setup.ts': uncommented });
    expect((await compile()).stdout).to.include('A where after the blocks needs a Row.');
  });

  it('leaves the closed setting out of a JavaScript project', async () => {
    const project = new Project();
    await project.init('--js');
    expect(project.read('test/setup.js')).to.include('configure(').and.not.include('declare module');
  });

  it('asks for nothing more when it runs a second time', async () => {
    const project = new Project();
    await project.init();
    expect((await project.init()).stdout)
      .to.include('loads blockspec already')
      .and.not.include('Add ');
  });

  for (const ending of ['js', 'ts']) {
    describe(`in a Mocha suite, with specs in .${ending}`, () => {
      let project;
      before(async () => {
        project = new Project({
          ...withScript('mocha test/ test/acceptance/'),
          'test/old.js': test('old'),
          'test/other.js': test('other'),
          'test/acceptance/whole.js': test('whole'),
          'test/fixtures/broken.js': 'throw new Error("This is no test.");',
        });
        await project.init(...(ending === 'js' ? ['--js'] : []));
        project.write({ [`test/top.spec.${ending}`]: test('top'), [`test/deep/new.spec.${ending}`]: test('new') });
      });

      it('runs the tests that Mocha ran by default, and each spec once', async () => {
        for (const args of [[], PARALLEL])
          expect(await project.passes(...args)).to.have.members(['old', 'other', 'top', 'new']);
      });

      it('runs what the test script ran, and each spec', async () => {
        expect(await project.passes('test/', 'test/acceptance/')).to.have.members([
          'old',
          'other',
          'top',
          'whole',
          'new',
        ]);
      });

      it('runs a named file alone', async () => {
        expect((await project.mocha('test/old.js')).stdout).to.include('1 passing');
        expect(await project.passes('test/acceptance/whole.js')).to.deep.equal(['whole']);
      });
    });
  }

  it('keeps the tests of a script with --recursive, and a set-up file that has hooks', async () => {
    const project = new Project({
      ...withScript('mocha --recursive'),
      'test/unit/old.js': "it('old', () => globalThis.ready());",
      'test/setup.js': 'before(() => { globalThis.ready = () => {}; });',
    });
    await project.init('--js');
    expect(await project.passes('--recursive')).to.deep.equal(['old']);
  });

  it('does not start the specs that a suite keeps apart in a subfolder, and says so', async () => {
    const project = new Project({
      ...withScript('mocha'),
      'test/a.spec.js': test('a'),
      'test/e2e/b.spec.js': test('b'),
    });
    expect((await project.init('--js')).stdout).to.include('Put your specs directly in test/');
    expect(await project.passes()).to.deep.equal(['a']);
  });

  it('runs files that are named .test, unless they belong to another runner', async () => {
    const projects = [new Project(), new Project(withScript('vitest'))];
    for (const project of projects) {
      project.write({ 'test/a.test.ts': test('a') });
      await project.init();
    }
    expect(await Promise.all(projects.map((project) => project.passes()))).to.deep.equal([['a'], []]);
  });

  for (const folder of ['tests', 'spec']) {
    it(`uses ${folder}/, if that is there, and runs a named file alone`, async () => {
      const project = new Project({ [`${folder}/deep/a.spec.js`]: test('a') });
      await project.init('--js');
      expect(readdirSync(project.folder)).not.to.include('test');
      expect(await project.mocha())
        .to.include({ stderr: '' })
        .and.have.property('stdout')
        .that.includes('3 passing');
      expect((await project.mocha(`${folder}/deep/a.spec.js`)).stdout).to.include('1 passing');
    });
  }

  it('replaces npm’s placeholder for the test script, and keeps the rest of the file as it was', async () => {
    const manifestWith = (script) =>
      `{\r\n\t"scripts": {\r\n\t\t"test": ${JSON.stringify(script)}\r\n\t},\r\n\t"x": [1]\r\n}`;
    const project = new Project({ 'package.json': manifestWith('echo "Error: no test specified" && exit 1') });
    expect((await project.init()).stdout).to.include('npm test');
    expect(project.read('package.json')).to.equal(manifestWith('mocha'));
  });

  it('adds a test script if there is none', async () => {
    const project = new Project({ 'package.json': '\uFEFF{ "name": "a" }' });
    await project.init();
    expect(JSON.parse(project.read('package.json').trim())).to.deep.equal({ name: 'a', scripts: { test: 'mocha' } });
  });

  for (const [script, advice] of [
    ['node test.js', 'add mocha to it'],
    ['mocha test/unit', '\\"test/**/*.spec.@(ts|'],
    ['jest', 'runs jest'],
  ]) {
    it(`leaves the test script "${script}", and says what to do about it`, async () => {
      const project = new Project(withScript(script));
      expect((await project.init()).stdout).to.include(advice);
      expect(project.read('package.json')).to.equal(withScript(script)['package.json']);
    });
  }

  it('sets up a loader that emits decorator metadata, if a tsconfig asks for that', async () => {
    const base = '{ /* for Nest */ "compilerOptions": { "emitDecoratorMetadata": true, } }';
    const project = new Project({ 'tsconfig.json': '{ "extends": "./base" }', 'base.json': base });
    expect((await project.init()).stdout)
      .to.include(' @swc-node/register')
      .and.include('Add "sourceMap": true');
    expect(project.read('.mocharc.json')).to.include('@swc-node/register').and.not.include('"import"');
  });

  it('says what tsx needs for React, unless the tsconfig has it', async () => {
    const manifest = { 'package.json': '{ "dependencies": { "react": "19" } }' };
    const ready = new Project({ ...manifest, 'tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx" } }' });
    expect((await new Project(manifest).init()).stdout).to.include('"jsx": "react-jsx"');
    expect((await ready.init()).stdout).not.to.include('JSX');
    const narrow = '{ "compilerOptions": { "jsx": "react-jsx" }, "include": ["src"] }';
    expect((await new Project({ ...manifest, 'tsconfig.json': narrow }).init()).stdout).to.include(
      '"include": ["src", "test"]',
    );
  });

  for (const [sign, files, env, command] of [
    ['nothing', {}, {}, 'npm install --save-dev mocha chai sinon tsx'],
    ['a lock file', { 'pnpm-lock.yaml': '' }, {}, 'pnpm add --save-dev mocha chai'],
    ['package.json', { 'package.json': '{ "packageManager": "yarn@4.0.0" }' }, {}, 'yarn add --dev mocha chai'],
    ['the command that runs it', {}, { npm_config_user_agent: 'pnpm/10' }, 'pnpm add'],
    ['Plug’n’Play', { 'yarn.lock': '', '.pnp.cjs': '' }, {}, 'yarn add --dev mocha@11 chai'],
  ]) {
    it(`names the packages that are missing, for the package manager that it knows from ${sign}`, async () => {
      expect(await initWithoutPackages(files, env)).to.include(command);
    });
  }

  it('writes nothing for wrong usage or a damaged package.json', async () => {
    const project = new Project({ 'package.json': '{' });
    const runs = [await project.init('elsewhere'), await project.init('--html=a'), await project.init()];
    expect(runs.map(({ code }) => code)).to.deep.equal([2, 2, 1]);
    expect(readdirSync(project.folder)).to.deep.equal(['package.json']);
    expect(runs[2].stderr).to.include('package.json cannot be read');
  });
});

import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { execute, modules, workspace } from '../support/workspace.js';

const init = (cwd, ...args) =>
  execute(process.execPath, [join(modules, 'blockspec/dist/cli.js'), 'init', ...args], { cwd });
const mocha = (cwd) =>
  execute(process.execPath, [join(modules, 'mocha/bin/mocha.js')], { cwd, env: { NODE_PATH: modules } });

describe('blockspec init', () => {
  for (const [name, content, line] of [
    ['.mocharc.yml', 'timeout: 5', '  require: ["blockspec/plugin", "./test/setup.ts"]'],
    ['.mocharc.cjs', 'module.exports = {};', '  "import": "tsx",'],
    ['package.json', '{ "mocha": { "timeout": 5 } }', '  "spec": ["test/**/*.spec.ts"],'],
  ]) {
    it(`leaves ${name} as it is, and prints the lines to add`, async () => {
      const files = { [name]: content, 'test/setup.ts': '// mine', 'test/first.spec.ts': '// mine too' };
      const cwd = workspace(files);
      const { code, stdout } = await init(cwd);
      expect([code, readdirSync(cwd)]).to.deep.equal([0, [name, 'test']]);
      for (const [path, text] of Object.entries(files)) expect(readFileSync(join(cwd, path), 'utf8')).to.equal(text);
      expect(stdout)
        .to.include(`configured in ${name}`)
        .and.include(line)
        .and.include("configure({ strict: 'all', forgetCalls: true })")
        .and.include('VS Code');
    });
  }

  it('keeps running the tests that Mocha ran by default', async () => {
    const cwd = workspace({ 'package.json': '{}', 'test/old.js': "it('old', () => {});" });
    await init(cwd, '--js');
    expect((await mocha(cwd)).stdout)
      .to.include('old')
      .and.include('3 passing');
  });

  for (const folder of ['tests', 'spec']) {
    it(`uses ${folder}/, if that is there`, async () => {
      const cwd = workspace({ 'package.json': '{}', [`${folder}/notes.txt`]: '' });
      await init(cwd, '--js');
      expect(readdirSync(cwd)).not.to.include('test');
      expect((await mocha(cwd)).stdout).to.include('2 passing');
    });
  }

  it('sets up a loader that emits decorator metadata, if a tsconfig asks for that', async () => {
    const base = '{ /* for Nest */ "compilerOptions": { "emitDecoratorMetadata": true, } }';
    const cwd = workspace({
      'package.json': '{ "scripts": { "test": "jest" } }',
      'tsconfig.json': '{ "extends": "./base" }',
      'base.json': base,
    });
    expect((await init(cwd)).stdout)
      .to.include('npm install --save-dev @swc-node/register')
      .and.include('runs jest')
      .and.include('Add "sourceMap": true');
    expect(readFileSync(join(cwd, '.mocharc.json'), 'utf8'))
      .to.include('@swc-node/register')
      .and.not.include('"import"');
  });

  it('names the packages that are missing', async () => {
    const cwd = mkdtempSync(join(tmpdir(), 'empty-'));
    const { stdout } = await init(cwd);
    rmSync(cwd, { recursive: true });
    expect(stdout).to.include('npm install --save-dev mocha chai sinon tsx');
  });

  it('writes nothing for wrong usage or a damaged package.json', async () => {
    const cwd = workspace({ 'package.json': '{' });
    const runs = [await init(cwd, 'elsewhere'), await init(cwd, '--html=a'), await init(cwd)];
    expect([runs.map(({ code }) => code), readdirSync(cwd)]).to.deep.equal([[2, 2, 1], ['package.json']]);
    expect(runs[2].stderr).to.include('package.json cannot be read');
  });
});

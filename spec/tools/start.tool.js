import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';
import { execute } from '../support/workspace.js';

const TAGGED = `import { feature } from 'blockspec';
  feature('quick').tag('smoke').expect(() => true);
  feature('slow').expect(() => true);`;

for (const mocha of ['mocha@10', 'mocha@11', 'mocha@12']) {
  describe(`a new project with ${mocha}`, () => {
    let project;
    before(
      async () =>
        (project = await createProject([
          await pack(),
          mocha,
          'chai',
          'sinon',
          'tsx',
          'mocha-multi-reporters',
          '--legacy-peer-deps',
        ])),
    );
    const startWith = (files) => {
      for (const name of readdirSync(project.folder))
        if (name !== 'node_modules') rmSync(join(project.folder, name), { recursive: true });
      write({ 'package.json': '{}', ...files });
    };
    const write = (files) => {
      for (const [name, content] of Object.entries(files)) {
        mkdirSync(dirname(join(project.folder, name)), { recursive: true });
        writeFileSync(join(project.folder, name), content);
      }
    };
    const passesOf = async (...args) => {
      const { code, stdout, stderr } = await project.run('mocha', '--reporter=json', ...args);
      expect(code, stdout + stderr).to.equal(0);
      return JSON.parse(stdout).passes.map(({ title }) => title);
    };

    for (const type of ['module', 'commonjs']) {
      for (const [ending, ...flags] of [['ts'], ['js', '--js']]) {
        it(`passes after init, with the plugin and strict on, as ${type} in .${ending}`, async () => {
          startWith({ 'package.json': JSON.stringify({ type }) });
          const { code, stdout } = await project.run('blockspec', 'init', ...flags);
          expect([code, stdout.includes('npm install')]).to.deep.equal([0, false]);
          expect(await passesOf()).to.deep.equal(['pushing a plate', 'pushing a cup']);
          const [head] = readFileSync(join(project.folder, `test/first.spec.${ending}`), 'utf8').split('\n');
          write({
            [`test/deep/b.spec.${ending}`]: `${head} feature('a').expect(() => [7].pop() === 1);\nfeature('b').expect(() => { [1].includes(2); });`,
          });
          const red = await project.run('mocha', `test/deep/b.spec.${ending}`);
          expect(red.stdout)
            .to.include('0 passing')
            .and.match(/\b7 +false/)
            .and.include('because strict is on');
        });
      }
    }

    it('takes tags and a shard under tsx, from each place, also in workers', async () => {
      startWith({ 'test/a.spec.ts': TAGGED, 'test/plain.spec.ts': "it('plain', () => {});" });
      await project.run('blockspec', 'init');
      rmSync(join(project.folder, 'test/first.spec.ts'));
      for (const parallel of [[], ['--parallel', '--jobs=2']]) {
        expect(await passesOf('--tags=smoke or x', ...parallel)).to.deep.equal(['quick']);
        const shares = [
          ...(await passesOf('--shard=1/2', ...parallel)),
          ...(await passesOf('--shard=2/2', ...parallel)),
        ];
        expect(shares).to.have.members(['quick', 'slow', 'plain']);
      }
      const options = JSON.parse(readFileSync(join(project.folder, '.mocharc.json'), 'utf8'));
      write({ '.mocharc.json': JSON.stringify({ ...options, tags: 'smoke' }) });
      expect(await passesOf('--parallel', '--jobs=2')).to.deep.equal(['quick']);
      expect(await passesOf('--tags=not smoke')).to.have.members(['slow', 'plain']);
    });

    it('runs a .cts spec under tsx', async () => {
      startWith({ 'a.spec.cts': TAGGED });
      expect(await passesOf('--import=tsx', 'a.spec.cts')).to.deep.equal(['quick', 'slow']);
    });

    it('runs what the button of VS Code’s Mocha Test Runner asks for', async () => {
      startWith({ 'test/a.spec.ts': TAGGED });
      await project.run('blockspec', 'init');
      expect(await passesOf('--ignore', '**/*.*', '--file', 'test/a.spec.ts', '--grep', '/^(slow )/')).to.deep.equal([
        'slow',
      ]);
    });

    it('writes our report under mocha-multi-reporters, and fails if it cannot', async () => {
      const configOf = (json) =>
        JSON.stringify({ reporterEnabled: 'tap, blockspec/reporter', blockspecReporterReporterOptions: { json } });
      startWith({
        'a.spec.mjs': TAGGED,
        'good.json': configOf('out.json'),
        'bad.json': configOf('a.spec.mjs/out.json'),
      });
      const run = (config) =>
        project.run(
          'mocha',
          '--reporter=mocha-multi-reporters',
          `--reporter-option=configFile=${config}`,
          'a.spec.mjs',
        );
      const { code, stdout, stderr } = await run('good.json');
      expect([code, stdout.includes('ok 2')], stderr).to.deep.equal([0, true]);
      expect(JSON.parse(readFileSync(join(project.folder, 'out.json'), 'utf8')).totals.passed).to.equal(2);
      expect((await run('bad.json')).code).to.equal(1);

      write({ 'a.spec.mjs': 'oops(', '.mocharc.json': JSON.stringify({ require: 'blockspec/plugin' }) });
      expect((await run('good.json')).code).to.equal(1);
      expect(readdirSync(project.folder)).not.to.include('out.json');
    });
  });
}

describe('the oldest peers', () => {
  it('install without force', async () => {
    const { folder } = await createProject([await pack(), 'mocha@10', 'chai@4', 'sinon@17']);
    expect((await execute('npm', ['ls', 'sinon', 'chai'], { cwd: folder })).code).to.equal(0);
  });
});

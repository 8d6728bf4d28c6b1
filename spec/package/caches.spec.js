import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Project } from '../support/project.js';
import { PARALLEL, PLUGIN, runMocha } from '../support/run-mocha.js';
import { execute, repository, workspace } from '../support/workspace.js';

const middleOf = (bytes) => Math.floor(bytes.length / 2);
const DAMAGES = {
  'cut short': (bytes) => bytes.subarray(0, middleOf(bytes)),
  empty: () => '',
  'overwritten in the middle': (bytes) => Buffer.from(bytes).fill('(', (middleOf(bytes) / 2) | 0, middleOf(bytes)),
};

describe('the compiled code that is kept between runs', () => {
  let dist, cacheFile, run;

  before(async function () {
    if (process.env.NODE_V8_COVERAGE) this.skip();
    const cwd = workspace({
      'inner/a.cjs': "console.log(String(require('./node_modules/copy/dist/index.cjs').anyArgs))",
      'inner/other-machine.cjs': "Object.defineProperty(process, 'arch', { value: 'other' });",
    });
    dist = join(cwd, 'inner/node_modules/copy/dist');
    cpSync(join(repository, 'dist'), dist, { recursive: true });
    run = async (...flags) => (await execute(process.execPath, [...flags, 'inner/a.cjs'], { cwd })).stdout.trim();
    expect(await run()).to.equal('anyArgs');
    const cache = join(cwd, 'inner/node_modules/.cache/blockspec');
    cacheFile = join(cache, readdirSync(cache)[0]);
  });

  for (const [name, damage] of Object.entries(DAMAGES)) {
    it(`is made anew when it is ${name}`, async () => {
      const damaged = Buffer.from(damage(readFileSync(cacheFile)));
      writeFileSync(cacheFile, damaged);
      expect(await run()).to.equal('anyArgs');
      expect(readFileSync(cacheFile).equals(damaged)).to.equal(false);
    });
  }

  it('is not used on another architecture', async () => {
    const own = readFileSync(cacheFile);
    const foreignFile = cacheFile.replace(process.arch, 'other');
    writeFileSync(foreignFile, own);
    expect(await run('--require', './inner/other-machine.cjs')).to.equal('anyArgs');
    expect(readFileSync(foreignFile).equals(own)).to.equal(false);
  });

  it('is made anew when the library has changed', async () => {
    // The new text has the same length, which is all that V8 looks at.
    const bundle = join(dist, 'blockspec.cjs');
    writeFileSync(bundle, readFileSync(bundle, 'utf8').replace('() => "anyArgs"', '() => "patched"'));
    expect(await run()).to.equal('patched');
  });
});

describe('a recorded spec that is kept between runs', () => {
  it('is made anew however it is damaged', async () => {
    const project = new Project({
      'a.spec.cjs': "const { feature } = require('blockspec'); feature('f').expect(() => [7].pop() === 1);",
    });
    mkdirSync(join(project.folder, 'node_modules'));
    const run = async () => (await project.mocha(...PLUGIN, 'a.spec.cjs')).stdout;
    await run();
    const cache = join(project.folder, 'node_modules/.cache/blockspec');
    const entry = join(
      cache,
      readdirSync(cache).find((name) => /^[\da-f]{64}-require$/.test(name)),
    );
    const turnGreen = (bytes) => bytes.toString().replace('=== 1', '!== 1');
    for (const damage of [...Object.values(DAMAGES), turnGreen]) {
      const whole = readFileSync(entry);
      expect(String(damage(whole))).not.to.equal(String(whole));
      writeFileSync(entry, damage(whole));
      expect(await run()).to.match(/1 failing[^]*\b7 +false/);
    }
  });
});

describe('a temporary folder that does not exist', () => {
  it('does not stop a parallel run with the plugin, nor its locks', async () => {
    const spec = () => {
      feature('f')
        .lock('a')
        .expect(() => true);
    };
    const run = await runMocha(spec, { args: [...PLUGIN, ...PARALLEL], env: { TMPDIR: '/no/such/folder' } });
    run.expectGreen();
  });
});

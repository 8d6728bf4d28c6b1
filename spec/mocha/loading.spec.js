import { expect } from 'chai';
import { Project } from '../support/project.js';
import { PARALLEL } from '../support/run-mocha.js';

const APP = `import { resource } from 'blockspec';
  export class Declined extends Error {}
  const pay = (): void => { throw new Declined('no'); };
  export const app = resource('app', { scope: 'worker', start: () => ({ pay }) });`;

const paying = (name, lead = '') => `import { feature, thrown } from 'blockspec';
  import { app, Declined } from '../src/app.js';
  ${lead}
  feature('${name}').use(app).when('it pays', ({ app }) => app.pay()).then(thrown(Declined));`;

const PROJECTS = {
  module: { 'test/b.spec.ts': paying('b', 'await 0;'), 'test/c.spec.mts': paying('c') },
  commonjs: { 'test/b.spec.mts': paying('b', 'await 0;'), 'test/c.spec.cts': paying('c') },
};

for (const [type, specs] of Object.entries(PROJECTS)) {
  describe(`a ${type} project from init`, () => {
    const manifest = { 'package.json': JSON.stringify({ type }) };

    it('loads one copy of a module for all its specs, with a top-level await or without', async () => {
      const project = new Project({ ...manifest, 'src/app.ts': APP, 'test/a.spec.ts': paying('a'), ...specs });
      await project.init();
      expect(await project.passes()).to.have.length(3);
      expect(await project.passes(...PARALLEL)).to.have.length(3);
    });

    it('runs and records a spec of every ending, once, and in the process of Mocha’s command', async () => {
      const endings = ['ts', 'tsx', 'mts', 'cts', 'js', 'jsx', 'mjs', 'cjs'];
      const project = new Project(manifest);
      await project.init();
      for (const ending of endings) {
        const head =
          ending === 'cjs' ? "const { feature } = require('blockspec');" : "import { feature } from 'blockspec';";
        const body = `feature('${ending}').expect(() => [7].pop() === 1);`;
        project.write({ [`test/deep/${ending}.spec.${ending}`]: head + body });
      }
      project.write({ 'test/child.spec.ts': "it('is no child', () => console.log('flags:', process.execArgv));" });
      const { stdout, stderr } = await project.mocha();
      expect(stdout, stderr).to.include(`${endings.length} failing`).and.include('flags: []');
      expect(stdout.match(/\b7 +false/g)).to.have.length(endings.length);
    });

    it('reports the real error of a spec that cannot be loaded', async () => {
      const project = new Project({ ...manifest, 'test/a.spec.ts': "const n: number = 1; throw new Error('real');" });
      await project.init();
      const { code, stderr } = await project.mocha();
      expect([code, stderr.includes('Error: real')], stderr).to.deep.equal([1, true]);
    });
  });
}

describe('tsx/esm with the plugin', () => {
  it('never runs TypeScript as if it were JavaScript', async () => {
    const project = new Project({
      'package.json': '{ "type": "module" }',
      'a.spec.ts': `import { feature, mock } from 'blockspec';
        class Db {}
        feature('f').given(() => ({ db: mock<Db>('db') })).expect(({ db }) => typeof db !== 'boolean');`,
    });
    expect(await project.passes('-r', 'tsx/esm', '-r', 'blockspec/plugin', 'a.spec.ts')).to.have.length(1);
  });
});

describe('thrown()', () => {
  const messageFor = async (thrown) => {
    const project = new Project({
      'a.spec.mjs': `import { feature, thrown } from 'blockspec';
        const copy = () => class Declined extends Error {};
        feature('f').when(() => { throw ${thrown}; }).then(thrown(copy()));`,
    });
    return (await project.mocha('a.spec.mjs')).stdout;
  };

  it('says when the error has another copy of the expected class', async () => {
    for (const error of ['new (copy())()', 'new (class Later extends copy() {})()'])
      expect(await messageFor(error))
        .to.include('also called Declined')
        .and.include('blockspec/esm');
  });

  it('does not say so of an error of another class', async () => {
    expect(await messageFor('new RangeError()'))
      .to.include('1 failing')
      .and.not.include('also called');
  });
});

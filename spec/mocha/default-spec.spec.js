// However the option default-spec is written, its files run, or the run fails.

import { expect } from 'chai';
import { runMocha } from '../support/run-mocha.js';

const featureCalled = (name) => `import { feature } from 'blockspec'; feature('${name}').expect(() => true);`;

/** No name ends in "spec.mjs", so runMocha() names none of these files on the command line. */
const FILES = { 'test/t.mjs': featureCalled('t'), 'a/a.mjs': featureCalled('a'), 'b/b.mjs': featureCalled('b') };
const PLUGIN = { require: 'blockspec/plugin' };

function runWith(config, args = []) {
  return runMocha({ ...FILES, '.mocharc.json': JSON.stringify(config) }, { args, needsOwnProcess: true });
}

describe('default-spec', () => {
  for (const [how, config, args] of [
    ['in camel case', { defaultSpec: ['a', 'b'] }, []],
    ['twice on the command line', {}, ['--default-spec=a', '--default-spec=b']],
    ['as a list, when Mocha starts a child for a Node flag', { 'default-spec': ['a', 'b'] }, ['--no-warnings']],
  ]) {
    it(`runs every pattern that is given ${how}`, async () => {
      const run = await runWith({ ...PLUGIN, ...config }, args);
      expect(run.expectGreen(3).titles).to.have.members(['t', 'a', 'b']);
    });
  }

  it('asks for the plugin if blockspec is loaded too late', async () => {
    const { code, stderr } = await runWith({ 'default-spec': ['a'] });
    expect(stderr).to.include('The files of default-spec would not run').and.include('--require blockspec/plugin');
    expect(code).to.be.above(0);
  });
});

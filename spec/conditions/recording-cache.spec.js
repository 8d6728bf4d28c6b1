import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { execute, MOCHA_BIN, modules, workspace } from '../support/workspace.js';

const SPEC = `import { feature } from 'blockspec';
  feature('f').expect(() => [4710].pop() + 1 === 2);`;
const TYPED_SPEC = `${SPEC} const typed: number = 1;`;
/** The name of an entry for a spec file starts with a hash. */
const SPEC_ENTRY = /^[\da-f]{64}/;

const SET_UPS = {
  'tsx/esm': { loaders: ['tsx/esm'], files: { 'a.spec.ts': TYPED_SPEC }, entries: 1 },
  'the set-up that init writes': { loaders: ['tsx', 'blockspec/esm'], files: { 'a.spec.ts': TYPED_SPEC }, entries: 1 },
  'no loader': { loaders: [], files: { 'a.spec.js': SPEC }, entries: 1 },
  'tsx, with a file that is both required and imported': {
    loaders: ['tsx', 'blockspec/esm'],
    files: {
      'shared.ts': TYPED_SPEC,
      'a.spec.ts': "import './shared.js';",
      'b.spec.cts': "require('./shared.ts');",
    },
    entries: 2,
  },
};

describe('the cache of recorded specs', () => {
  for (const [name, { loaders, files, entries }] of Object.entries(SET_UPS)) {
    it(`is not written again by a second run, under ${name}`, async () => {
      const cwd = workspace({ ...files, 'package.json': '{ "type": "module" }', 'node_modules/.keep': '' });
      const cache = join(cwd, 'node_modules/.cache/blockspec');
      const requires = [...loaders, 'blockspec/plugin'].flatMap((module) => ['-r', module]);

      async function timesOfWritingAfterRun() {
        const args = [MOCHA_BIN, '--no-config', ...requires, '*.spec.*'];
        const { stdout, stderr } = await execute(process.execPath, args, { cwd, env: { NODE_PATH: modules } });
        expect(stdout, stderr).to.include('4711');
        const names = readdirSync(cache).filter((entry) => SPEC_ENTRY.test(entry));
        return names.map((entry) => statSync(join(cache, entry)).mtimeMs);
      }

      const first = await timesOfWritingAfterRun();
      expect(await timesOfWritingAfterRun()).to.deep.equal(first);
      expect(first).to.have.length(entries);
    });
  }
});

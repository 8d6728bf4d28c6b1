import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';
import { expectRecorded, PLAIN_SPEC, TYPED_SPEC } from '../support/recorded-spec.js';

const FILES = {
  'spec.ts': TYPED_SPEC,
  'spec.mts': TYPED_SPEC,
  'spec.js': PLAIN_SPEC.replace(/import (.*) from (.*);/, 'const $1 = require($2);'),
  'tsconfig.json': JSON.stringify({
    compilerOptions: { module: 'nodenext', target: 'es2022' },
    'ts-node': { transpileOnly: true },
  }),
};
const OPTIONS = ['--require', 'blockspec/plugin', '--reporter', 'json', '--reporter-option', 'output=out.json'];
const WAYS = {
  'ts-node as CommonJS': ['mocha', '--require', 'ts-node/register', ...OPTIONS, 'spec.ts'],
  'ts-node as ES modules': ['mocha', '--loader=ts-node/esm', '--enable-source-maps', ...OPTIONS, 'spec.mts'],
  nyc: ['nyc', 'node_modules/.bin/mocha', ...OPTIONS, 'spec.js'],
};

describe('recording', () => {
  let project;
  before(async () => {
    project = await createProject([await pack(), 'mocha', 'ts-node@10', 'typescript@5.9', 'nyc@17']);
    for (const [name, content] of Object.entries(FILES)) writeFileSync(join(project.folder, name), content);
  });

  for (const [way, command] of Object.entries(WAYS)) {
    it(`shows values under ${way}`, async () => {
      const output = join(project.folder, 'out.json');
      writeFileSync(output, '');
      const { code, stderr } = await project.run(...command);
      expect(code, stderr).to.equal(3);
      const { tests, failures } = JSON.parse(readFileSync(output, 'utf8'));
      const errors = failures.map(({ err }) => err);
      const states = tests.map(({ err }) => (err.message ? 'failed' : 'passed'));
      // nyc moves lines itself.
      expectRecorded({ states, errors, messages: errors.map(({ message }) => message) }, { hasLines: way !== 'nyc' });
    });
  }
});

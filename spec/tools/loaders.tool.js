import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, emptyFolder, pack, yarnSettings } from '../support/install.js';
import { execute } from '../support/workspace.js';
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

  it('leaves nyc’s coverage as it is', async () => {
    const coverage = async (...args) => {
      await project.run('nyc', '--reporter=lcovonly', 'node_modules/.bin/mocha', ...args, 'spec.js');
      return readFileSync(join(project.folder, 'coverage/lcov.info'), 'utf8');
    };
    expect(await coverage('--require', 'blockspec/plugin'))
      .to.equal(await coverage())
      .and.include('SF:spec.js');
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

describe('under Yarn PnP', () => {
  it('loads all that a failure, a tag expression and a snapshot need', async () => {
    const { folder: tools } = await createProject(['@yarnpkg/cli-dist@4']);
    const cwd = emptyFolder();
    const env = await yarnSettings(tools);
    const yarn = (...args) => execute(join(tools, 'node_modules/.bin/yarn'), args, { cwd, env });
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    writeFileSync(
      join(cwd, 'spec.js'),
      `import { feature, interactions, matchesSnapshot, mock, on } from 'blockspec';
feature('wide').expect(() => ['日本'].pop() === 'x');
feature('stored').expect(() => matchesSnapshot({ a: 1 }));
feature('mocked').given(() => ({ m: mock() })).when(({ m }) => m.a()).then(interactions(({ m }) => on(m).a()));`,
    );
    const added = await yarn('add', `blockspec@file:${await pack()}`, 'mocha@11', 'chai', 'sinon');
    expect(added.code, added.stdout).to.equal(0);
    const { stdout, stderr } = await yarn(
      'mocha',
      '--require',
      'blockspec/plugin',
      '--tags=not slow',
      '--snapshots=update',
      '--at=spec.js:2',
      'spec.js',
    );
    expect(stdout, stdout + stderr).to.match(/1 failing[^]*AssertionError[^]*\| {5}false\n +'日本'/);
    expect((await yarn('mocha', '--snapshots=update', 'spec.js')).stdout).to.match(/2 passing[^]*1 failing/);
  });
});

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import babel from '@babel/core';
import swc from '@swc/core';
import { expect } from 'chai';
import { expectRecorded, PLAIN_SPEC, TYPED_SPEC } from '../support/recorded-spec.js';
import { green, PARALLEL, PLUGIN, red, runMocha, scenarios } from '../support/run-mocha.js';
import { execute, modules, repository, workspace } from '../support/workspace.js';

const withPlugin = (files, ...args) => runMocha(files, { args: [...args, ...PLUGIN] });
const mapped = (files) => runMocha(files, { args: PLUGIN, env: { NODE_OPTIONS: '--enable-source-maps' } });

async function compiledByTsc(kind) {
  const cwd = workspace({ [`spec.${kind}ts`]: TYPED_SPEC });
  const options = ['--noCheck', '--module', 'nodenext', '--target', 'es2022', '--inlineSourceMap', '--inlineSources'];
  await execute(join(repository, 'node_modules/.bin/tsc'), [...options, `spec.${kind}ts`], { cwd });
  return mapped({ [`spec.${kind}js`]: readFileSync(join(cwd, `spec.${kind}js`), 'utf8') });
}

const WAYS = {
  'an ES module': () => withPlugin({ 'spec.mjs': PLAIN_SPEC }),
  CommonJS: () => withPlugin({ 'spec.cjs': PLAIN_SPEC.replace(/import (.*) from (.*);/, 'const $1 = require($2);') }),
  '--parallel': () => withPlugin({ 'spec.mjs': PLAIN_SPEC }, ...PARALLEL),
  'tsx as CommonJS': () => withPlugin({ 'spec.ts': TYPED_SPEC }, '--import=tsx'),
  'tsx as ES modules': () => withPlugin({ 'spec.mts': `await 0;${TYPED_SPEC}` }, '--import=tsx'),
  'tsx in parallel': () => withPlugin({ 'spec.mts': TYPED_SPEC }, '--import=tsx', ...PARALLEL),
  'tsc as CommonJS': () => compiledByTsc('c'),
  'tsc as ES modules': () => compiledByTsc('m'),
  swc: () =>
    mapped({
      'spec.cjs': swc.transformSync(TYPED_SPEC, {
        filename: 'spec.ts',
        sourceMaps: 'inline',
        module: { type: 'commonjs' },
        jsc: { target: 'es2022', parser: { syntax: 'typescript' } },
      }).code,
    }),
  Babel: () =>
    mapped({
      'spec.cjs': babel.transformSync(PLAIN_SPEC, {
        cwd: repository,
        sourceFileName: 'spec.js',
        sourceMaps: 'inline',
        presets: [['@babel/preset-env', { modules: 'commonjs', targets: { node: '20' } }]],
      }).code,
    }),
  ...(process.features.typescript && {
    'Node’s type stripping': () => withPlugin({ 'spec.mts': TYPED_SPEC }),
  }),
};

describe('recording', () => {
  for (const [way, start] of Object.entries(WAYS))
    it(`shows values and keeps lines under ${way}`, async () => expectRecorded(await start()));

  it('is off with BLOCKSPEC_RECORD=0', async () => {
    const run = await runMocha(PLAIN_SPEC, { args: PLUGIN, env: { BLOCKSPEC_RECORD: '0' } });
    expect(run.messages[0]).to.include('left out').and.not.to.include("'b'   false");
  });

  it('refuses a setting that it does not know', async () => {
    const run = await runMocha(PLAIN_SPEC, {
      args: ['--require', join(modules, 'blockspec/dist/plugin.js')],
      env: { BLOCKSPEC_RECORD: 'off' },
    });
    expect(run.code).not.to.equal(0);
    expect(run.stderr).to.include('BLOCKSPEC_RECORD is "off"');
  });

  it('runs a file as it is now, whatever its cache holds', async () => {
    const specOf = (n) => `import { feature } from 'blockspec'; feature('f').expect(() => [${n}].pop() + 1 === 2);`;
    const cwd = workspace({ 'spec.mjs': specOf(1), 'node_modules/.keep': '' });
    const args = [join(modules, 'mocha/bin/mocha.js'), '--no-config', ...PLUGIN, 'spec.mjs'];
    const run = () => execute(process.execPath, args, { cwd, env: { NODE_PATH: modules } });
    expect((await run()).code).to.equal(0);
    writeFileSync(join(cwd, 'spec.mjs'), specOf(4710));
    expect((await run()).stdout).to.include('4711');
    expect((await run()).stdout).to.include('4711');

    const cache = join(cwd, 'node_modules/.cache/blockspec');
    const entries = readdirSync(cache).flatMap((name) => (name.startsWith('failures-') ? [] : join(cache, name)));
    expect(entries).to.have.length(1);
    writeFileSync(entries[0], readFileSync(entries[0], 'utf8').slice(0, 200));
    expect((await run()).stdout).to.include('4711');
  });

  it('leaves node_modules alone', async () => {
    const run = await withPlugin({
      'spec.mjs': "import './node_modules/a/a.mjs';",
      'node_modules/a/a.mjs': PLAIN_SPEC,
    });
    expect(run.messages[0]).to.include('left out');
  });

  it('leaves a syntax error for Node to report', async () => {
    const run = await withPlugin({ 'spec.mjs': `${PLAIN_SPEC}const = 1;` });
    expect(run.stderr).to.match(/SyntaxError.*Unexpected token '='/);
  });

  const scenario = scenarios({ args: PLUGIN });
  scenario(
    'keeps the text of nested functions, and of a promise’s callbacks',
    `const elsewhere = (fn) => new Function('return (' + fn + ')(2)')();
     const callback = (n) => n + 1 === 2;
     Promise.resolve(1).then(callback);
     feature('f').expect(() => elsewhere((n) => n * 2) === 4).and(() => String(callback) === '(n) => n + 1 === 2');`,
    green,
  );
  scenario(
    'lets a condition run where there is no recorder',
    `import vm from 'node:vm';
     const isSum = () => [1, 2].length + 1 === 3;
     feature('f').expect(isSum).and(() => vm.runInNewContext('(' + isSum + ')()') === true);`,
    green,
  );
  scenario(
    'reaches the helpers, and assert',
    `const f = () => feature('f').given(() => ({ list: [10, 20] }));
     f().expect(({ list }) => verifyAll(() => list.pop() + 1 === 0));
     f().expect(({ list }) => verifyEach([2], (n) => list.pop() + n === 0));
     f().expect(() => eventually(async () => (await sleep(1, 20)) + 3 === 0, { timeout: 50 }));
     f().expect(({ list }) => { assert(list.pop() + 4 === 0); });
     f().expect(({ list }) => { assert.ok(list.pop() + 5 === 0); });
     f().when(({ list }) => list.pop()).then(changes(({ list }) => list.length, (a, b) => [a, b].pop() + 25 === 0));`,
    red(...[21, 22, 23, 24, 25, 26].map((value) => new RegExp(` ${value}\\s`))),
  );
  scenario(
    'shows the body around a bare false, and a shorthand property',
    `const size = 4711;
     feature('f').expect(() => { if (size > 1) return false; return true; });
     feature('f').expect(() => Object.isFrozen({ size }));`,
    red('if (size > 1) return false', '4711'),
  );
  scenario(
    'draws only the false answers of a list',
    "feature('f').given(() => ({ list: [10, 20] })).expect(({ list }) => [list.pop() === 20, list.pop() === 11]);",
    (run) => expect(run.cause).to.include('list.pop() === 11').and.not.to.include('=== 20'),
  );
});

describe('without the plugin, a value that may be wrong is left out', () => {
  const scenario = scenarios();
  const without = (wrong) => (run) =>
    expect(run.cause).to.include('--require blockspec/plugin would show them').and.not.to.match(wrong);
  scenario(
    'an array that the condition reordered',
    'const items = [11, 22], list = { all: () => items }; feature("f").expect(() => list.all().reverse()[0] === 0);',
    without(/ 11\b(?!,| \])/),
  );
  scenario(
    'a global RegExp',
    'const digit = /\\d/g; feature("f").expect(() => digit.exec("1 2")[0] === "");',
    without(/'2'/),
  );
  scenario(
    'and an element with many getters costs no later row its diagram',
    `import { JSDOM } from 'jsdom';
     const item = new JSDOM('<li>Tea</li>').window.document.querySelector('li');
     feature('f').expect(({ item, n }) => item === null || n + 4700 === 0).where([11, 12, 13].map((n) => ({ item, n })));`,
    red('4711', '4712', '4713'),
  );
  scenario('the time', 'feature("f").expect(() => Date.now() < 0);', without(/\d{13}/));
  scenario('the uptime', 'feature("f").expect(() => process.uptime() < 0);', without(/\d\.\d{4}/));
  scenario('an assignment', 'let a = 1; feature("f").expect(() => (a = a + 1, a === 9));', without(/\b3\b/));
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, withPrelude, tagFor } from '../support/run-mocha.js';
import { execute, modules, repository, workspace } from '../support/workspace.js';

const TSX = ['--import=tsx'];

describe('the plugin', () => {
  const FILES = {
    'app.mjs': `
      export function changes(list, pick) { return pick; }
      const that = (pick) => pick, flags = { feature: () => ({ expect: (check) => check }) };
      export const given = (request, $) => [
        changes([], (feature) => feature.isOn === true), that((n) => n > 1), flags.feature('x').expect((n) => n > 1),
        request.expect((n) => n > 1), $.when(1).then((n) => n > 1)];`,
    'contract.mjs':
      "export const contract = (spec, verifyAll) => { spec.feature('c').expect(() => [1].pop() === 2); spec.feature('d').expect(() => verifyAll(() => [1].pop() === 2)); };",
    'support.mjs': "export * from 'blockspec';",
    'a.spec.mjs': `import { feature as scenario, spec, verifyAll, verifyEach as each } from './support.mjs';
      import { changes, given } from './app.mjs'; import { contract } from './contract.mjs';
      const start = () => scenario('started elsewhere');
      const giving = { expect: (check) => check, when: () => ({ then: (check) => check }) };
      it('leaves alone', () => console.log([...given(giving, giving), giving.expect((n) => n > 1), changes([], (n) => n > 1)].join('|')));
      contract(spec('s'), verifyAll);
      start().expect(() => each([[1]], (list) => list.pop() === 2));`,
  };
  const asTypeScript = Object.entries(FILES).map(([name, text]) => [
    name.replace('.mjs', '.ts'),
    text.replaceAll('.mjs', '.js'),
  ]);
  for (const [way, files, args] of [
    ['ES modules', FILES, []],
    ['tsx', Object.fromEntries(asTypeScript), TSX],
  ]) {
    it(`records what is handed to blockspec, and nothing else, under ${way}`, async () => {
      const run = await runMocha(files, { args: [...args, ...PLUGIN] });
      expect([run.stdout.split('|').length, run.stdout.includes('blockspec')], run.stdout + run.stderr).to.deep.equal([
        7,
        false,
      ]);
      expect(run.messages.map((message) => /\b1 +false/.test(message))).to.deep.equal([true, true, true]);
    });
  }

  const COVERED = `import { feature, verifyAll } from 'blockspec';
function dead(n) {
  return n + 1;
}
const twice = (n) => n * 2;
feature('a').when(() => 2).then(({ result }) => twice(result) === 4 || dead(1) === 2)
  .and(({ result }) => {
    if (result > 5) {
      return dead(result) > 0;
    }
    return verifyAll(() => (result > 1 ? true : dead(0)), () => result?.toFixed() === '2');
  });
feature('b').skip().expect(() =>
  dead(2) === 3,
);
`;
  for (const [name, text, ...args] of [
    ['a.mjs', COVERED],
    ['a.cjs', COVERED.replace(/import (.*) from (.*);/, 'const $1 = require($2);')],
    ['a.ts', COVERED, ...TSX],
  ]) {
    it(`leaves c8’s coverage of ${name} as it is`, async () => {
      const coverage = async (...more) => {
        const cwd = workspace({ [name]: text });
        const mocha = [process.execPath, join(modules, 'mocha/bin/mocha.js'), ...args, ...more, name];
        // Under npm run coverage, c8 would otherwise empty the folder of that run.
        const options = ['--temp-directory=v8', '-r', 'lcovonly'];
        await execute(process.execPath, [join(repository, 'node_modules/c8/bin/c8.js'), ...options, ...mocha], {
          cwd,
          env: { NODE_PATH: modules },
        });
        return readFileSync(join(cwd, 'coverage/lcov.info'), 'utf8');
      };
      const [without, recorded] = await Promise.all([coverage(), coverage(...PLUGIN)]);
      expect(without).to.include('DA:3,0').and.include('DA:9,0');
      expect(recorded).to.equal(without);
    });
  }

  it('leaves an untested branch uncovered, also after the inspector has looked for the file of a class', async () => {
    const cwd = workspace({
      'a.mjs': `import { feature, interactions, mock, on } from 'blockspec';
        function sign(n) {
          if (n > 0) return 'plus';
          return 'minus';
        }
        class Repo { save() {} }
        feature('sign').expect(() => sign(1) === 'plus');
        feature('ban').given(() => ({ repo: mock(Repo) })).when(() => 1).then(interactions(({ repo }) => on(repo).mark().never()));
        it('does not pause', () => { debugger; });`,
    });
    const c8 = [join(repository, 'node_modules/c8/bin/c8.js'), '--temp-directory=v8', '-r', 'lcovonly'];
    const mocha = [process.execPath, join(modules, 'mocha/bin/mocha.js'), 'a.mjs'];
    const { stderr } = await execute(process.execPath, [...c8, ...mocha], { cwd, env: { NODE_PATH: modules } });
    expect(stderr).to.include('[absent-method]');
    expect(readFileSync(join(cwd, 'coverage/lcov.info'), 'utf8'))
      .to.include('DA:3,1')
      .and.include('DA:4,0');
  });

  for (const mode of [[], PARALLEL]) {
    it(`finds a line in a folder whose name is no URL ${mode[0] ?? ''}${tagFor(mode)}`, async () => {
      const spec = withPrelude(
        "\nfeature('a').expect(() => true);\nfeature('b').expect((): boolean => [1].pop() === 2);",
      );
      for (const file of ['c#/a.spec.ts', '100%/a%20b/Grüße/a.spec.ts']) {
        const run = await runMocha({ [file]: spec }, { args: [...TSX, ...PLUGIN, ...mode, `--at=${file}:3`] });
        expect(run.expectRed(/\b1 +false/).error.stack).to.include(`${file}:3:14`);
      }
    });
  }

  for (const [name, head] of [
    ['spec.mjs', "import { feature } from 'blockspec';"],
    ['spec.cjs', "const { feature } = require('blockspec');"],
  ]) {
    it(`moves no column of a stack in ${name}`, async () => {
      const files = {
        [name]: `${head} const fail = () => null.x;\nfeature('f').when(() => 1).then(({ result }) => result === 1).and(() => [1].pop() === fail());`,
      };
      const placesOf = async (args) => (await runMocha(files, { args })).error.stack.match(/spec\.\w+:\d+:\d+/g);
      expect(await placesOf(PLUGIN))
        .to.deep.equal(await placesOf([]))
        .and.have.length(3);
    });
  }
});

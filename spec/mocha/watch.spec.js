import { expect } from 'chai';
import { Project } from '../support/project.js';

const KINDS = [
  { type: 'module', ending: 'ts' },
  { type: 'module', ending: 'js' },
  { type: 'commonjs', ending: 'ts' },
  { type: 'commonjs', ending: 'js' },
];

for (const { type, ending } of KINDS) {
  describe(`a serial watch of a ${type} project in .${ending}`, () => {
    const usesRequire = type === 'commonjs' && ending === 'js';
    const importOf = (names, from) =>
      usesRequire ? `const { ${names} } = require('${from}');` : `import { ${names} } from '${from}';`;
    const exportOf = (name, value) =>
      usesRequire ? `exports.${name} = ${value};` : `export const ${name} = ${value};`;
    const source = (n) => ({ [`src/n.${ending}`]: exportOf('n', n) });
    const startProject = async (files) => {
      const project = new Project({ 'package.json': JSON.stringify({ type }), ...source(1) });
      await project.init(...(ending === 'js' ? ['--js'] : []));
      project.write(files);
      return project;
    };

    it('follows a source file that breaks, cannot be loaded and is mended, where a spec imports the set-up', async () => {
      const project = await startProject({
        [`test/setup.${ending}`]: `${importOf('configure, listen, resource', 'blockspec')}
          configure({ strict: 'all' });
          listen({ featureStarted: ({ name }) => console.log('heard', name) });
          ${exportOf('server', "resource('server', { scope: 'run', start: () => 1 })")}`,
        [`test/n.spec.${ending}`]: `${importOf('feature', 'blockspec')} ${importOf('n', '../src/n.js')}
          ${importOf('server', './setup.js')}
          feature('n').use(server).expect(({ server }) => [n].pop() === server);`,
      });
      const [first, broken, unloadable, mended] = await project.watch([source(7), source('('), source(1)]);
      for (const run of [first, mended]) expect(run).to.include('3 passing').and.not.include('failing');
      expect(broken).to.match(/2 passing.*\n +1 failing[^]*\b7 +(\| +)?(1|false)/);
      expect(unloadable).to.include('Error').and.not.include('passing');
      for (const run of [first, broken, mended]) expect(run.match(/heard n/g)).to.have.length(1);
    });

    it('loads the set-up again when what it imports has changed, and not otherwise', async () => {
      const spec = `${importOf('feature', 'blockspec')} feature('n').expect(({ number }) => number === 1);`;
      const project = await startProject({
        [`test/setup.${ending}`]: `${importOf('resource, use', 'blockspec')} ${importOf('n', '../src/n.js')}
          console.log('set-up');
          use(resource('number', { scope: 'run', start: () => n }));`,
        [`test/n.spec.${ending}`]: spec,
      });
      const runs = await project.watch([{ [`test/n.spec.${ending}`]: `${spec}\n` }, source(7)]);
      expect(runs.map((run) => [run.includes('set-up'), run.includes('1 failing')])).to.deep.equal([
        [true, false],
        [false, false],
        [true, true],
      ]);
    });
  });
}

describe('a serial watch', () => {
  it('sees a change to a module that a test imports as it runs, and honours .only', async () => {
    const source = (n) => ({ 'src/n.ts': `export const n: number = ${n};` });
    const project = new Project({
      'package.json': '{ "type": "module" }',
      ...source(1),
      'test/n.spec.ts': `await 0;
        it.only('n', async () => { if ((await import('../src/n.js')).n !== 1) throw new Error('broken'); });`,
    });
    await project.init();
    const [first, second] = await project.watch([source(2)]);
    expect(first).to.include('1 passing').and.not.include('failing');
    expect(second).to.match(/0 passing[^]*broken/);
  });

  it('runs a spec that is added', async () => {
    const project = new Project({ 'test/unit/a.spec.ts': '' });
    await project.init();
    const [, second] = await project.watch([{ 'test/unit/b.spec.ts': "it('b', () => {});" }]);
    expect(second).to.include('3 passing');
  });

  it('fails once an ES module that is loaded with require() has changed', async () => {
    const source = (n) => ({ 'src/n.mjs': `export const n = ${n};` });
    const project = new Project({ ...source(1), 'test/n.spec.js': "require('../src/n.mjs'); it('n', () => {});" });
    await project.init('--js');
    const [first, second] = await project.watch([source(2)]);
    expect(first).not.to.include('failing');
    expect(second).to.match(/1 failing[^]*src.n\.mjs[^]*Add --parallel/);
  });

  it('loads ES modules again without the plugin', async () => {
    const spec = (n) => ({
      'test/a.mjs': `import { feature } from 'blockspec'; feature('f').expect(() => ${n} === 1);`,
    });
    const [first, second] = await new Project({
      ...spec(1),
      'setup.cjs': "require('blockspec');",
    }).watch([spec(2)], ['--require', './setup.cjs']);
    expect(first).to.include('1 passing');
    expect(second).to.include('2 === 1');
  });
});

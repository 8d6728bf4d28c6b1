// Makes random projects and edits. The verdicts come from whole runs of Mocha, so no model of the imports is trusted.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { GitProject } from './git-project.js';

const SEED = Number(process.env.CHANGED_SEED ?? 40);
const PROJECTS = Number(process.env.CHANGED_PROJECTS ?? 4);
const MODULES = 10;

/** The ways in which a file gets the value of module `n`, or of its data file. */
const LINKS = [
  (n) => `require('../src/m${n}.js')()`,
  (n) => `require('../src/m${n}')()`,
  (n) => `require(\`../src/m${n}.js\`)()`,
  (n) => `require('#m${n}')()`,
  (n) => `require('self/m${n}')()`,
  (n) => `require('../src/m' + ${n})()`,
  (n) => `require('../data/d${n}.json')`,
  (n) => `Number(require('fs').readFileSync('data/d${n}.json', 'utf8'))`,
  (n) =>
    `Number(require('fs').readFileSync(require('path').join(__dirname, '..', 'data', 'd' + ${n} + '.json'), 'utf8'))`,
];
const MANIFEST = { name: 'self', imports: { '#*': './src/*.js' }, exports: { './*': './src/*.js' } };

const index = fc.nat(MODULES - 1);
const link = fc.record({ target: index, way: fc.nat(LINKS.length - 1) });
const edit = fc.record({ target: index, kind: fc.constantFrom('code', 'code', 'code', 'data', 'data', 'delete') });
const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const plan = fc.record({
  modules: listOf(fc.array(link, { maxLength: 2 }), MODULES),
  ways: listOf(fc.nat(4), MODULES),
  edits: listOf(edit, 2),
});

/** A module links only to earlier ones, so that its value is finite. That value is 0 until something is edited. */
function moduleText(links, n, ownValue) {
  const terms = links.filter(({ target }) => target < n).map(({ target, way }) => LINKS[way](target));
  return `module.exports = () => ${[ownValue, ...terms].join(' + ')};`;
}

function filesOf({ modules, ways }) {
  const files = { 'package.json': JSON.stringify(MANIFEST) };
  for (const [n, links] of modules.entries()) {
    files[`src/m${n}.js`] = moduleText(links, n, 0);
    files[`data/d${n}.json`] = '0';
    files[`test/s${n}.spec.js`] = `it('s${n}', () => require('assert').equal(${LINKS[ways[n]](n)}, 0));`;
  }
  return files;
}

function applyEdit(project, { modules }, { kind, target }) {
  const module = `src/m${target}.js`;
  if (kind === 'delete') rmSync(join(project.folder, module));
  else if (kind === 'data') project.write({ [`data/d${target}.json`]: '1' });
  else project.write({ [module]: moduleText(modules[target], target, 1) });
}

describe('--changed in random projects', () => {
  it(`runs every spec whose verdict an edit changed (seed ${SEED})`, async () => {
    let changedVerdicts = 0;
    let specsLeftOut = 0;
    for (const sample of fc.sample(plan, { seed: SEED, numRuns: PROJECTS, unbiased: true })) {
      const project = new GitProject(filesOf(sample));
      for (const change of sample.edits) {
        applyEdit(project, sample, change);
        const [whole, narrowed] = await Promise.all([project.run(), project.run('--changed=HEAD')]);
        expect(whole.ran).to.have.lengthOf(MODULES);
        expect(narrowed.failed, JSON.stringify({ sample, change })).to.deep.equal(whole.failed);
        changedVerdicts += whole.failed.length;
        specsLeftOut += MODULES - narrowed.ran.length;
        project.git('checkout', '.');
      }
    }
    // Without these, the property would also hold if no edit mattered, or if everything always ran.
    expect(changedVerdicts).to.be.above(0);
    expect(specsLeftOut).to.be.above(0);
  });
});

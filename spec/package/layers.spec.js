import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect } from 'chai';
import { repository } from '../support/workspace.js';

const LAYERS = [
  'report',
  'extensions',
  'dsl',
  'mocha',
  'run',
  'interactions',
  'conditions',
  'data',
  'values',
  'text',
  'model',
  'support',
];
const lib = join(repository, 'lib');
const layerOf = (path) => LAYERS.indexOf(path.split(sep)[0]);

describe('the source', () => {
  it('imports only down the list of layers', () => {
    const imports = readdirSync(lib, { recursive: true })
      .filter((path) => path.endsWith('.ts'))
      .flatMap((path) =>
        [...readFileSync(join(lib, path), 'utf8').matchAll(/from '(\..*)'/g)].map(([, target]) => [
          path,
          relative(lib, join(lib, dirname(path), target)),
        ]),
      );
    expect(imports.length).to.be.above(100);
    expect(imports.filter(([path, target]) => layerOf(target) < layerOf(path))).to.deep.equal([]);
  });
});

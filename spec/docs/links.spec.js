import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { repository } from '../support/workspace.js';
import { pages, read } from './pages.js';

describe('the manual', () => {
  it('names only source files that exist', () => {
    const sources = readdirSync(join(repository, 'lib'), { recursive: true }).map(
      (path) => `/${path.replaceAll('\\', '/')}`,
    );
    const named = Array.from(read('docs/architecture.md').matchAll(/`([\w/-]+\.ts)`/g), ([, path]) => path);
    expect(named.length).to.be.above(30);
    expect(named.filter((path) => !sources.some((source) => source.endsWith(`/${path}`)))).to.deep.equal([]);
  });

  for (const page of pages) {
    it(`${page} links only to what exists`, () => {
      const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
      expect(targets.filter((target) => !existsSync(join(repository, dirname(page), target)))).to.deep.equal([]);
    });
  }
});

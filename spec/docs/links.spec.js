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

  it('names each patch on the page about the process', () => {
    const targets = Array.from(
      read('lib/context/patch-list.ts').matchAll(/\btarget: '(.*?)'/g),
      ([, target]) => target,
    );
    // That section is about the changes that are not in the list of patches.
    const page = read('docs/reference/process.md').replace(/^## Other changes$[^]*?(?=^## )/m, '');
    const named = Array.from(
      page.matchAll(/`(\w+#\w+|(?:process|module|globalThis|Base|BufferedWorkerPool|Error|Date|Math)\.\w+)`/g),
      ([, name]) => name,
    );
    expect([...new Set(named)]).to.have.members([...new Set(targets)]);
  });

  it('links only to headings that exist', () => {
    const anchorsOf = (page) =>
      Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const links = pages.flatMap((page) =>
      Array.from(read(page).matchAll(/\]\(([\w/.-]*)#(.*?)\)/g), ([, path, anchor]) => [
        path ? join(dirname(page), path) : page,
        anchor,
      ]),
    );
    expect(links.length).to.be.above(30);
    expect(links.filter(([page, anchor]) => !anchorsOf(page).includes(anchor))).to.deep.equal([]);
  });

  it('lists each page in the README', () => {
    const readme = read('README.md');
    expect(pages.filter((page) => page !== 'README.md' && !readme.includes(`](${page})`))).to.deep.equal([]);
  });

  for (const page of pages) {
    it(`${page} links only to what exists`, () => {
      const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
      expect(targets.filter((target) => !existsSync(join(repository, dirname(page), target)))).to.deep.equal([]);
    });
  }
});

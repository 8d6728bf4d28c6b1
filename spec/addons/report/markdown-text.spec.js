// A real parser of GitHub's Markdown must read the user's text back from the document as it was typed.

import { expect } from 'chai';
import fc from 'fast-check';
import { JSDOM } from 'jsdom';
import { marked } from 'marked';
import { runMocha } from '../../support/run-mocha.js';

const SEED = 1;
const TEXT_COUNT = 400;

const PIECES = [
  ...'!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~',
  ...['a', 'n', 'é', '😀', '1', '1.', ' ', ' ', '\n', '\t', '\u001b', '\u3000', '---', '```', ':-', '[ ] ', '[^1]'],
  ...['&amp;', '&#35;', '<b>', '<!--', '\\n', 'a@b.co', 'www.', 'http://', 'https://a.com/', 'www.a.com', 'FTP://a'],
];
const TEXTS = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 }).map((pieces) => pieces.join(''));

const ADDRESSES = [
  'https://example.com/search?q=tea&page=2',
  'https://example.com/~ann/_next/a[0]',
  'https://example.com/*',
  'https://example.com/odata?$top=1',
  'https://example.com/Tea_(drink)',
  'https://example.com/users/{id}#top',
  'https://example.com/?font=A|B&copy=1',
  'https://example.com/?q=a&amp;b',
  'http://[::1]:3000/_a_',
  'www.example.com/_a_?b&c',
];

/** Each text is the name, the narrative, a label, a column and a cell of one spec. Returns the parsed document. */
async function documentOf(texts) {
  const source = `import { spec } from 'blockspec';
    for (const text of ${JSON.stringify(texts)}) {
      spec(text).narrative(text).feature('f').skip().expect(text, () => true).where([{ [text]: text }]);
    }`;
  const args = ['--reporter-option', 'markdown=specs.md'];
  const run = await runMocha(source, { reporter: 'blockspec/reporter', args });
  expect(run.code, run.stdout + run.stderr).to.equal(0);
  return new JSDOM(marked(run.read('specs.md'), { gfm: true })).window.document.body;
}

/** The text that a reader sees. A piece of code stands for the characters that its escapes name. */
function shownText(node) {
  if (node.nodeName === '#text') return node.data.replaceAll('\u00a0', ' ');
  if (node.nodeName === 'BR') return '\n';
  if (node.nodeName === 'CODE') return JSON.parse(`"${node.textContent}"`);
  return [...node.childNodes].map(shownText).join('');
}

/** Returns the elements under each of the document's specs. */
function sectionsOf(body) {
  const sections = [];
  for (const element of body.children) {
    if (element.tagName === 'H2') sections.push([]);
    sections.at(-1)?.push(element);
  }
  return sections;
}

function textsIn(section) {
  const [heading] = section;
  const [list, table] = section.slice(-2);
  const narrative = section.slice(1, -3);
  return {
    name: shownText(heading),
    narrative: narrative.map(shownText).join('\n'),
    label: shownText(list.querySelector('li')),
    column: shownText(table.querySelector('th')),
    cell: shownText(table.querySelector('td')),
  };
}

describe('text in the Markdown document', () => {
  it('comes back from a parser as it was typed', async () => {
    const texts = fc.sample(TEXTS, { seed: SEED, numRuns: TEXT_COUNT }).filter((text) => text.trim() !== '');
    const body = await documentOf(texts);
    const sections = sectionsOf(body);
    expect(sections).to.have.length(texts.length);

    for (const [index, text] of texts.entries()) {
      const { cell, ...others } = textsIn(sections[index]);
      const lines = text.split('\n').map((line) => line.trim());
      const narrative = lines.filter((line) => line !== '').join('\n');
      expect(others).to.deep.equal({ name: text, narrative, label: `expect ${text}`, column: text });
      // A cell in quotes is a literal of JavaScript.
      const isQuoted = /^'|^(["`]).*'.*\1$/s.test(cell);
      // oxlint-disable-next-line no-eval
      expect(isQuoted ? (0, eval)(cell) : cell).to.equal(text);
    }
    const tags = new Set(Array.from(body.querySelectorAll('*'), ({ localName }) => localName));
    expect([...tags]).to.have.members('a br code h1 h2 h3 li p strong table tbody td th thead tr ul'.split(' '));
  });

  it('links each web address, whole and without the punctuation around it', async () => {
    const frames = [(url) => url, (url) => `See ${url}.`, (url) => `(${url}), *or*`, (url) => `Go!${url}  now`];
    const cases = ADDRESSES.flatMap((address) => frames.map((frame) => ({ address, text: frame(address) })));
    const sections = sectionsOf(await documentOf(cases.map(({ text }) => text)));

    for (const [index, { address, text }] of cases.entries()) {
      const links = sections[index].flatMap((element) => [...element.querySelectorAll('a')]);
      const found = links.map((link) => [link.textContent, decodeURI(link.getAttribute('href'))]);
      const target = address.startsWith('www') ? `http://${address}` : address;
      expect(found, text).to.deep.equal(Array.from({ length: 5 }, () => [address, target]));
    }
  });
});

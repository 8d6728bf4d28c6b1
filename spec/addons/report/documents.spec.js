import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { marked } from 'marked';
import { JSDOM } from 'jsdom';
import { PARALLEL, PLUGIN, runMocha, tagFor, text } from '../../support/run-mocha.js';
import { execute, modules } from '../../support/workspace.js';

const AWKWARD = [
  'a|b',
  '`x` ``',
  '<img src=x>',
  '100%0A',
  '::error::x',
  '# *a* _b_ [c](d) &amp;',
  '1. a  b',
  'a\\|b',
  '##[error]x',
];
const write = (files, option, { args = [], ...more } = {}) =>
  runMocha(files, { reporter: 'blockspec/reporter', args: ['--reporter-option', option, ...args], ...more });

describe('markdown=PATH', () => {
  const FILES = {
    'a.spec.mjs': `import { feature, label, spec } from 'blockspec'; import fc from 'fast-check'; import { forAll } from 'blockspec/fast-check';
      const carts = spec('Carts').narrative('A cart holds items.');
      carts.feature('adding #n').tag('add').given('a cart').when('#n is added').then(label(({ n }) => n + ' left'), ({ n }) => n !== 2)
        .where([{ n: 1, note: '1' }, { note: 'b', n: 2 }, { n: 3 }]);
      carts.feature('any').expect('#n is whole', ({ n }) => n % 1 === 0).where(forAll({ n: fc.nat() }));
      describe('Plain', () => { it('is left out', () => {}); feature('bare').expect(() => true); });
      for (const name of 'wxyz') feature(name).expect('to do');`,
    'b.spec.mjs': "import { feature } from 'blockspec'; feature('last').expect('it holds', () => true);",
  };
  let whole;
  before(async () => (whole = await write(FILES, 'markdown=specs.md')));

  it('has narratives, features, labels as typed and tables', () => {
    expect(whole.read('specs.md').split('\n\n## w')[0]).to.equal(text`
      # Specification

      ## Carts

      A cart holds items.

      ### adding #n

      - **given** a cart
      - **when** #n is added
      - **then** \`n + ' left'\`

      | n | note |
      | --- | --- |
      | 1 | '1' |
      | 2 | b |
      | 3 | undefined |

      ### any

      - **expect** #n is whole

      ## Plain

      ### bare

      - **expect** \`() => true\`
    `);
  });

  for (const args of [['--sequence=random'], ['--sequence=random', ...PARALLEL, ...PLUGIN]]) {
    it(`has the same bytes with ${args.join(' ')}${tagFor(args)}`, async () =>
      expect((await write(FILES, 'markdown=specs.md', { args })).read('specs.md')).to.equal(whole.read('specs.md')));
  }

  it('has the same bytes from merged shards, and none from one', async () => {
    const { cwd, read } = await write(FILES, 'json=1.json', { args: ['--shard=1/2'] });
    await write(FILES, 'json=2.json', { args: ['--shard=2/2'], cwd });
    const merge = (...files) =>
      execute(
        process.execPath,
        [join(modules, 'blockspec/dist/cli.js'), 'report', ...files, '--markdown', 'specs.md'],
        { cwd },
      );
    expect((await merge('2.json')).stderr).to.include('specs.md is left as it is, since the report lacks shard 1/2.');
    await merge('2.json', '1.json');
    expect(read('specs.md')).to.equal(whole.read('specs.md'));
  });

  for (const args of [
    ['--grep', 'last'],
    ['--tags=add'],
    ['--tags=not add', ...PARALLEL],
    ['--bail'],
    ['--at=b.spec.mjs:1'],
    ['--dry-run'],
  ]) {
    it(`is left alone with ${args.join(' ')}${tagFor(args)}`, async () => {
      const { cwd, stderr } = await write(FILES, 'markdown=specs.md', { args });
      expect(stderr).to.include('specs.md is left as it is, since only some tests ran.');
      expect(existsSync(join(cwd, 'specs.md'))).to.equal(false);
    });
  }

  it('is left alone if a worker cannot load its file', async () => {
    const files = { ...FILES, 'c.spec.mjs': 'throw new Error("broken");' };
    expect((await write(files, 'markdown=specs.md', { args: PARALLEL })).stderr).to.include('only some tests ran');
  });

  it('is left alone by a run of only some of its files', async () => {
    const before = whole.read('specs.md');
    const { stderr, read } = await write({ 'b.spec.mjs': '' }, 'markdown=specs.md', { cwd: whole.cwd });
    expect(stderr).to.include('none of a.spec.mjs');
    expect(read('specs.md')).to.equal(before);
  });

  it('keeps users’ text as text', async () => {
    const source = `import { spec } from 'blockspec';
      for (const t of ${JSON.stringify([...AWKWARD, 'a\nb'])}) spec(t).narrative(t).feature('f').expect(t, () => true).where([{ [t]: t }]);`;
    const { body } = new JSDOM(marked((await write(source, 'markdown=specs.md')).read('specs.md'))).window.document;
    const texts = (selector) =>
      [...body.querySelectorAll(selector)].map(({ textContent }) => textContent.replaceAll('\u00a0', ' '));
    for (const lineBreak of body.querySelectorAll('br')) lineBreak.replaceWith('\n');
    for (const selector of ['h2', 'th', 'td']) expect(texts(selector)).to.deep.equal([...AWKWARD, 'a\nb']);
    expect(texts('p')).to.deep.equal([...AWKWARD, 'a\nb']);
    expect(texts('li')).to.deep.equal([...AWKWARD, 'a\nb'].map((one) => `expect ${one}`));
    expect(texts('img, em, a, code, ol')).to.deep.equal([]);
  });
});

describe('github=true', () => {
  const SOURCE = `import { feature, spec } from 'blockspec';
    spec('::error::a,b').narrative('##[error]x').feature('f')
      .expect(() => { throw new Error('100%\\n::set-output name=a::b\\n\`\`\`\\n<img>'); });
    feature('g').expect(() => [] !== []);`;
  const inActions = (summary) => ({
    env: { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: summary, GITHUB_WORKSPACE: '.' },
  });

  it('marks each failure and doubt at its line, and lets no text of a user’s be a command', async () => {
    const { stdout, read } = await write(SOURCE, 'github=true', inActions('summary.md'));
    const commands = stdout.split('\n').filter((line) => /^\s*::|##\[/.test(line));
    expect(commands).to.have.length(2);
    expect(commands[0]).to.match(
      /^::error file=spec\.mjs,line=3,title=%3A%3Aerror%3A%3Aa%2Cb › f › f::100%25%0A::set-output/,
    );
    expect(commands[1]).to.match(/^::warning file=spec\.mjs,line=4,title=Doubt%3A always-true::\[\] !== \[\]/);
    const { body } = new JSDOM(marked(read('summary.md'))).window.document;
    expect(body.querySelector('p').textContent).to.equal('2 tests: 1 passed, 1 failed, 0 skipped, and 1 doubt');
    expect(body.querySelector('pre').textContent).to.include('```\n<img>');
  });

  it('only warns of a summary that cannot be written, and does nothing elsewhere', async () => {
    const passes = "it('a', () => {});";
    const run = await write(passes, 'github=true', inActions('.'));
    expect([run.code, run.stderr]).to.satisfy(
      ([code, text]) => code === 0 && text.includes('summary could not be written'),
    );
    expect((await write(SOURCE, 'github=true', { env: { GITHUB_ACTIONS: '' } })).stdout).not.to.include('::warning');
  });
});

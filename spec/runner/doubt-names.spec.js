import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import {
  allGreen,
  green,
  PARALLEL,
  PLUGIN,
  red,
  runMocha,
  scenarios,
  tagFor,
  withPrelude,
} from '../support/run-mocha.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const inCode = Array.from(
  read('lib/model/doubt-names.ts').matchAll(/^ {2}'?([a-z-]+)'?: (true|'all'),$/gm),
  ([, name, level]) => [name, level],
);
const inManual = read('docs/reference/doubts.md')
  .split(/^### /m)
  .slice(1)
  .map((text) => ({ name: /^`(.*)`/.exec(text)[1], text }));
const [OLDER, NEWER] = ['expect(() => { [1].includes(2); })', 'expect(() => (1 > 2, true))'];
const TABLE = 'table`\n a\n TRUE\n`';

describe('the names of doubts', () => {
  it('are those of the manual, with the same strictness', () => {
    const levelOf = (text) =>
      /^This doubt fails the test (?:only under `strict: ('all')`|under `strict: (true)`)/m.exec(text);
    const levels = inManual.map(({ name, text }) => [name, levelOf(text)?.slice(1).find(Boolean)]);
    expect(levels).to.have.deep.members(inCode);
  });

  it('each have an example and a fix in the manual', () => {
    const isComplete = ({ text }) => /^```[jt]s\n[^]*^```text[^]*^\*\*Fix:\*\*/m.test(text);
    expect(inManual.filter((entry) => !isComplete(entry)).map(({ name }) => name)).to.deep.equal([]);
  });

  // This list may never grow, or an upgrade would fail those who have `strict: true`.
  it('that fail under strict: true are fixed', () =>
    expect(inCode.filter(([, level]) => level === 'true').map(([name]) => name)).to.have.members(
      `assignment dropped-answer dropped-assertion async-predicate list-or-data unanswered-mock equal-copy early-check idle-when cannot-tell
      matcher-threw private-field undefined-argument late-call call-after-iteration leftover-call unseen-methods unseen-member
      fake-timers ambiguous-table ambiguous-file arbitrary-in-table`.split(/\s+/),
    ));
});

// The page's `ts` examples run as one spec file, in spec/docs/samples.package.js. Each `js` example needs a run of its own,
// because it needs other options, changes its process, or raises its doubt before any test runs.
describe('the manual’s example', () => {
  const ARGS = { 'idle-when': ['--probe=when'], 'listener-in-workers': [...PLUGIN, ...PARALLEL] };

  for (const { name, text } of inManual) {
    const example = /^```js\n([^]*?)^```$/m.exec(text)?.[1];
    if (!example) continue;
    const message = /^```text\n(.*)$/m.exec(text)[1];
    const dataFiles = Array.from(text.matchAll(/^```csv file=(\S+)\n([^]*?)^```$/gm), (match) => match.slice(1));
    const args = ARGS[name] ?? [];

    it(`of ${name} raises that doubt${tagFor(args)}`, async () => {
      const isSetUp = example.startsWith('// In the set-up file');
      const source = withPrelude(example);
      const modules = isSetUp
        ? { 'setup.mjs': source, 'spec.mjs': withPrelude("feature('f').expect(() => true);") }
        : { 'spec.mjs': source };
      const run = await runMocha(
        { ...Object.fromEntries(dataFiles), ...modules },
        { args: isSetUp ? [...args, '--require', './setup.mjs'] : args, needsOwnProcess: true },
      );
      run.expectDoubts(`[${name}]`).expectDoubts(message);
      expect(run.code, run.stderr).to.equal(0);
    });
  }
});

it('a doubt in a plain test has the line of the user’s call', async () => {
  const source = `import { like, matches } from 'blockspec'; import assert from 'node:assert';
    it('t', () => assert(matches({ errors: { a: 1 } }, like({ errors: {} }))));`;
  (await runMocha(source)).expectDoubts(/^spec\.mjs:2: .*\[empty-like\]/);
});

describe('strict', () => {
  for (const [setting, variable, states] of [
    ['true', '', 'failed passed'],
    ["'all'", '', 'failed failed'],
    ['false', '1', 'failed passed'],
    ['false', 'all', 'failed failed'],
    ["'all'", '1', 'failed failed'],
    ["'all'", '0', 'passed passed'],
  ]) {
    it(`${setting}, with BLOCKSPEC_STRICT=${variable}, makes an older and a newer doubt ${states}`, async () => {
      const source = withPrelude(`configure({ strict: ${setting} }); feature('a').${OLDER}; feature('b').${NEWER};`);
      const run = await runMocha(source, { env: { BLOCKSPEC_STRICT: variable }, needsOwnProcess: true });
      expect(run.expectDoubts('[dropped-answer]', '[unused-answer]').states.join(' ')).to.equal(states);
    });
  }
});

describe('.allow()', () => {
  const scenario = scenarios({ env: { BLOCKSPEC_STRICT: 'all' } });
  const TRUE = 'expect(() => true)';

  scenario('on a feature', `feature('f').${NEWER}.allow('unused-answer');`, green);
  scenario('on a spec', `spec('s').allow('assignment', 'dropped-answer').feature('f').${OLDER};`, green);
  scenario('of another name', `feature('f').allow('assignment').${OLDER};`, red("add .allow('dropped-answer')"));
  scenario(
    'on another feature',
    `feature('f').allow('dropped-answer').${OLDER}; feature('g').${OLDER};`,
    ({ states }) => expect(states).to.deep.equal(['passed', 'failed']),
  );
  for (const names of ["'late call'", '', "'toString'"])
    scenario(`refuses (${names})`, `feature('f').allow(${names}).${TRUE};`, red(/no doubt's name.*late-call/));

  for (const [title, before, where] of [
    ['a text table', '', TABLE.replace('table', '')],
    ['table()', '', `(${TABLE})`],
    ['rows that were made earlier', `const rows = ${TABLE};`, '([...rows])'],
    ['a function', '', `(() => ${TABLE})`],
    ['an async function', '', `(async () => { await null; return ${TABLE}; })`],
  ]) {
    scenario(`covers ${title}`, `${before} feature('f').${TRUE}.where${where}.allow('ambiguous-table');`, green);
    scenario(`is needed for ${title}`, `${before} feature('f').${TRUE}.where${where};`, red('[ambiguous-table]'));
  }

  scenario(
    'covers setupSpec',
    "spec('s').allow('empty-like').setupSpec(() => assert(matches({ a: { b: 1 } }, like({ a: {} })))).feature('f').expect(() => true);",
    green,
  );
});

describe('the option allow', () => {
  const run = (names) =>
    runMocha(
      withPrelude(`configure({ strict: 'all', allow: [${names}] }); feature('a').${OLDER}; feature('b').${NEWER};`),
      { needsOwnProcess: true },
    );

  it('covers every feature', async () => allGreen(2)(await run("'dropped-answer', 'unused-answer'")));
  it('refuses an unknown name', async () =>
    expect((await run("'nope'")).stderr).to.include("got 'nope', which is no doubt's name"));
});

import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { allGreen, green, red, runMocha, scenarios, withPrelude } from '../support/run-mocha.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const inCode = Array.from(
  read('lib/model/doubt-names.ts').matchAll(/^ {2}'?([a-z-]+)'?: (true|'all'),$/gm),
  ([, name, level]) => [name, level],
);
const [OLDER, NEWER] = ['expect(() => { [1].includes(2); })', 'expect(() => (1 > 2, true))'];
const TABLE = 'table`\n a\n TRUE\n`';

describe('the names of doubts', () => {
  it('are those of the manual, with the same strictness', () => {
    const sections = read('docs/reference/doubts.md').split(/^### /m).slice(1);
    const inManual = sections.map((text) => [/^`(.*)`/.exec(text)[1], text.includes('†') ? "'all'" : 'true']);
    expect(inManual).to.have.deep.members(inCode);
  });

  // This list may never grow, or an upgrade would fail those who have `strict: true`.
  it('that fail under strict: true are fixed', () =>
    expect(inCode.filter(([, level]) => level === 'true').map(([name]) => name)).to.have.members(
      `assignment dropped-answer dropped-assertion async-predicate list-or-data unanswered-mock equal-copy early-check idle-when cannot-tell
      matcher-threw private-field undefined-argument late-call call-after-iteration leftover-call unseen-methods unseen-member
      fake-timers ambiguous-table ambiguous-file arbitrary-in-table`.split(/\s+/),
    ));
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

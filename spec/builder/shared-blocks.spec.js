import { blocks, feature, interactions, mock, on, thrown } from 'blockspec';
import { expect } from 'chai';
import { allGreen, doubted, green, PARALLEL, PLUGIN, red, runMocha, scenarios, tagFor } from '../support/run-mocha.js';

describe('shared blocks', () => {
  const aList = blocks().given('a list of #n', ({ n }) => ({ list: [n] }));
  const pushes = (item) =>
    blocks()
      .when(`${item} is pushed`, ({ list }) => list.push(item))
      .as('size');
  const words = (iteration) => `${iteration.block.keyword} ${iteration.block.label}`;

  feature('run as if they were typed in the feature')
    .include(aList)
    .given('another', (_vars, iteration) => ({ said: words(iteration) }))
    .include(
      blocks()
        .include(pushes(7))
        .then(({ size }) => size === 2),
    )
    .include(pushes(8))
    .then(({ list, n, size, said }) => expect([list, size, said]).to.deep.equal([[n, 7, 8], 3, 'and another']))
    .where([{ n: 1 }, { n: 2 }]);

  feature('may set a new scene after a then, which is not late for the when')
    .given(() => ({ m: mock() }))
    .when(() => {})
    .then(interactions(({ m }) => on(m).go().never()))
    .include(blocks().given(({ m }) => void m.go()))
    .expect(({ m }) => m.go.callCount === 1);

  feature('may begin with clauses')
    .when(() => JSON.parse('{'))
    .include(blocks().then(thrown(SyntaxError)))
    .and(({ error }) => error.message.includes('JSON'));

  const scenario = scenarios();
  const EVENTS = '.listen({ blockEntered: ({ keyword, label }) => log(`${keyword} ${label}`) })';
  const logs =
    (...lines) =>
    (run) =>
      expect(run.expectGreen().log).to.deep.equal(lines);
  const YES = '() => true';

  scenario(
    'join their own kind at either end, and stay out of the title',
    `feature('f')${EVENTS}.given('a').include(blocks().given('b')).given('c').expect('d', ${YES})
      .include(blocks().expect('e', ${YES})).and('g', ${YES});`,
    (run) => {
      logs('given a', 'and b', 'and c', 'expect d', 'and e', 'and g')(run);
      expect(run.titles).to.deep.equal(['given a, given c, expect d, expect g']);
    },
  );
  scenario(
    'can be continued in two ways',
    `const base = blocks().given('base'); const [one, two] = [base.expect('one', ${YES}), base.expect('two', () => false)];
    feature('f')${EVENTS}.include(one);`,
    logs('given base', 'expect one'),
  );
  scenario(
    'keep a then a then, so that its calls come in order',
    `feature('f').given(() => ({ m: mock() })).when(({ m }) => { m.b(); m.a(); })
      .then(interactions(({ m }) => on(m).a().once())).include(blocks().then(interactions(({ m }) => on(m).b().once())));`,
    red('Wrong order'),
  );
  scenario(
    'run again on a retry',
    "feature('f').retry(1).include(blocks().expect((_vars, { attempt }) => attempt === 2));",
    green,
  );
  scenario(
    'are allowed a doubt by their feature',
    "feature('f').allow('always-true').include(blocks().expect(() => [] !== []));",
    green,
  );
  scenario('are doubted', "feature('f').include(blocks().expect(() => [] !== []));", doubted('[always-true]'));
  scenario(
    'fail each feature that includes a mistake, and no other',
    `const bad = blocks().given(${YES}).then(${YES}); feature('a').include(bad); feature('b').include(bad);`,
    red(
      /\.then\(\) cannot come after given.*\nThat is in the included blocks, at spec.mjs:1/,
      'cannot come after given',
    ),
  );
  scenario('may have a mistake if nothing includes them', `blocks().and(1); feature('f').expect(${YES});`, allGreen(1));

  for (const [chain, message] of Object.entries({
    [`.when(${YES}).include(blocks().when(${YES})).then(${YES})`]: 'A when cannot follow a when',
    [`.include(blocks().when(${YES})).when(${YES}).then(${YES})`]: 'A when cannot follow a when',
    [`.include(blocks().when(${YES}))`]: 'A feature cannot end after when',
    [`.include(blocks().given(${YES}))`]: 'A feature cannot end after given',
    [`.include(blocks().then(${YES}))`]: '.then() cannot come first',
    [`.include(blocks().expect(${YES})).given(${YES})`]: '.given() cannot come after expect',
    [`.expect(${YES}).include(blocks().and(${YES}))`]: 'blocks() cannot begin with .and()',
    [`.expect(${YES}).include(blocks())`]: 'a chain with no blocks',
    [`.include(blocks('name').expect(${YES}))`]: 'blocks() takes no arguments',
    [`.include(blocks().expect(${YES}).cleanup(${YES}))`]: 'Tidy up with iteration.defer()',
    [`.include(blocks().expect(${YES}).skip())`]: 'blocks() has no .skip(). Put it on the feature.',
    [`.include(() => blocks().expect(${YES}))`]: 'if that gives one, call it.',
    [`.include(blocks().expect(${YES}), blocks().expect(${YES}))`]: '.include() takes one chain',
    [`.expect(${YES}).where([{}]).include(blocks().expect(${YES}))`]: 'cannot come after .where()',
    [`.expect(blocks().expect(${YES}))`]: 'Pass that to .include() instead.',
    '.expect(() => shared)': 'Pass it to .include()',
    '.when(async () => shared).then(thrown())': 'Pass it to .include()',
    [`.expect(() => { blocks().expect(${YES}); })`]: 'blocks() was called inside a block',
    '.include(blocks().expect(({ need }) => need))': 'No variable is named "need"',
  }))
    scenario(`are red in ${chain}`, `const shared = blocks().expect(${YES}); feature('f')${chain};`, red(message));

  scenario(
    'are red if a statement goes on from them, as if that changed them',
    `const checks = blocks().expect(${YES});
    checks.and(() => false);
    feature('f').include(checks);`,
    red('The .and() at spec.mjs:2 would never run.'),
  );

  for (const statement of ['[1].forEach(() => checks.and(() => false))', 'checks && checks.and(() => false)'])
    scenario(
      `are red after ${statement}`,
      `const checks = blocks().expect(${YES});\n${statement};\nfeature('f').include(checks);`,
      red('would never run'),
    );

  const HELPERS = `const checks = blocks().expect(${YES}), kept = [];
    const stricter = (chain) => chain.and(() => false);
    function twice(chain) { return stricter(chain).and(() => false); }`;
  for (const statement of [
    'stricter(checks)',
    'twice(checks)',
    `stricter(checks).and(${YES})`,
    '[checks].forEach((one) => twice(one))',
  ])
    scenario(
      `are red after ${statement}, which drops what a helper returns`,
      `${HELPERS}\n${statement};\nfeature('f').include(checks);`,
      red('The .and() at spec.mjs:2 would never run, as spec.mjs:4 drops what it gives.'),
    );

  for (const statement of [
    'const other = twice(checks)',
    'kept.push(stricter(checks))',
    '[checks].map((one) => stricter(one)).forEach((one) => kept.push(one))',
    '((make) => { kept.push(make(checks)); })(stricter)',
  ])
    scenario(
      `are green after ${statement}, which keeps what a helper returns`,
      `${HELPERS}\n${statement};\nfeature('f').include(checks);`,
      green,
    );

  for (const args of [PLUGIN, [...PLUGIN, ...PARALLEL]]) {
    it(`are recorded, and fail at their own line, with a rerun of the feature${tagFor(args)}`, async () => {
      const run = await runMocha(
        {
          'shared.mjs': `import { blocks } from 'blockspec';
            export const acts = blocks().when(() => [1, 2]).then(() => true);
            export const pops = blocks().then('it pops 1', ({ result }) => result.pop() === 1);`,
          'a.spec.mjs': `import { feature } from 'blockspec'; import { acts, pops } from './shared.mjs';
            feature('a').include(acts).include(pops);
            feature('b').include(acts).and(({ result }) => result.shift() === 2);`,
        },
        { args: [...args, '--reporter-option', 'json=run.json'], reporter: 'blockspec/reporter' },
      );
      const [a, b] = JSON.parse(run.read('run.json')).suites.map(({ tests }) => tests[0]);
      expect(a.error.message).to.match(/result\.pop\(\) === 1\n[^]*\b2 +false/);
      expect(b.error.message).to.match(/result\.shift\(\) === 2\n[^]*\b1 +false/);
      expect(a.error.source).to.include({ file: 'shared.mjs', line: 3 });
      expect(a.error.stack).to.match(/at include \(a\.spec\.mjs:2:/);
      expect(a.rerun).to.match(/--at=a\.spec\.mjs:2$/);
    });
  }
});

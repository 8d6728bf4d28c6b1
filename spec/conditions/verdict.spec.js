import { doubted, green, PLUGIN, red, scenarios } from '../support/run-mocha.js';

const VARIABLES = 'given(() => ({ n: 3, user: undefined, list: [1], map: new Map(), check() {} }))';
const UNSATISFIED = 'Condition not satisfied';
const DISCARDED = "This comparison's answer is thrown away";

const PASSING = [
  '({ n }) => n === 3',
  '({ list }) => list',
  'async () => "text"',
  '() => ({})',
  '() => [0]',
  '({ n }) => { const checks = [n === 3]; return checks; }',
  '({ check }) => (check(), check())',
  '() => mock()',
  '({ n, list, check }) => [n === 3, list, list.length, check(), expect(n).to.equal(3)]',
  '({ list, user }) => Boolean([user, list])',
  '({ list }) => list.map((item) => assert.equal(item, 1))',
  '({ list }) => [...list, 2].map((item) => item - 1)',
  '({ n, check }) => check(n / 3)',
  '({ n }) => { if (n > 5) return false; assert.ok(n); }',
  '({ check }) => { ({ expect: check }).expect(200); }',
  '() => {}',
  '({ n }) => expect(n).to.equal(3)',
  '({ n }) => assert.equal(n, 3)',
  'async ({ check }) => await check()',
  '({ check, n }) => (n > 1 ? check() : check(n))',
  '({ n }) => { const ok = n === 3; assert(ok); }',
  '({ n }) => { if (n !== 3) throw new Error(); }',
  '({ n }) => { assert(n > 2, "n < 2"); for (let i = 0; i < n; i++) assert.ok(i !== 9); }',
  '({ n }) => { n === 4 && assert.fail(); }',
  '({ list }) => { expect(list.includes(1)).to.be.true; }',
  'function ({ check }) { return check(); }',
];
const FAILING = [
  ...['false', '0', '""', 'null', 'NaN', '0n', '[]', 'new Map()', 'new Set()'].map((value) => [
    `() => ${value}`,
    UNSATISFIED,
  ]),
  ['async () => false', UNSATISFIED],
  ['({ n }) => expect(n).to.equal(4)', 'expected 3 to equal 4'],
  ['() => Promise.reject(new Error("no"))', 'no'],
  ['() => { throw undefined; }', 'A value that is no Error was thrown: undefined'],
  ['() => sinon.assert.called(sinon.spy())', 'to have been called'],
  ['({ list }) => list.pop', 'The condition gave a function'],
  ['({ user }) => user?.active', UNSATISFIED],
  ['({ user }) => user?.isActive()', UNSATISFIED],
  ['async ({ user }) => await user?.isActive()', UNSATISFIED],
  ['({ list }) => list.lenght', UNSATISFIED],
  ['({ user }) => user', UNSATISFIED],
  ['({ user, check }) => user && check()', UNSATISFIED],
  ['({ list }) => { return list[5]; }', UNSATISFIED],
  ['({ n }) => expect(n).to.be.tru', 'Invalid Chai property'],
  ['({ n }) => expect(n === 4)', 'ends at expect(...), which asserts nothing'],
  ['({ n }) => { expect(n === 4); }', 'This assertion is unfinished'],
  ['({ n }) => { expect(n).to.equal(3); expect(String(n)).to.deep.equal; }', 'This assertion is unfinished'],
  ['({ list }) => list.every(async (item) => item > 5)', 'This async callback gives a promise'],
  ['({ n }) => [n === 3, n === 4]', 'gave a list of answers, [ true, false ]'],
  ['({ list }) => Promise.all(list.map(async (item) => item > 5))', 'gave a list of answers'],
  ['({ n, list }) => [n === 3, list.length - 1]', 'gave a list of answers, [ true, 0 ]'],
  ['({ list }) => [list.includes(2), list.length]', 'gave a list of answers, [ false, 1 ]'],
  ['({ n, list }) => [n === 3, list.filter((item) => item > 5)]', 'gave a list of answers'],
  ['({ n, list }) => [n === 3, list.map((item) => item > 5)]', 'gave a list of answers'],
  ['({ n, user }) => [n === 3, user?.active]', 'gave a list of answers'],
  ['({ n, list }) => [n === 3, list.pop]', 'Answer 2 of this list is a function'],
  ['({ n }) => [n === 3, sleep(1, false)]', UNSATISFIED],
  ['() => [sleep(1, false), sleep(1, false)]', UNSATISFIED],
  ['({ n }) => { const later = sleep(1); return [n === 3, later]; }', 'Answer 2 of this list is a promise'],
  ['({ n }) => [n === 3, expect(n === 4)]', 'Answer 2 of this list is an expect(...) that asserts nothing'],
  ['() => like({ a: 1 })', 'The condition gave a matcher, like({ a: 1 })'],
  ['({ n }) => sinon.match(n)', 'The condition gave a matcher'],
  ['({ n, list }) => { n === 3 && list.length; }', DISCARDED],
  ['({ n, user }) => { if (n) return user?.active; }', UNSATISFIED],
  ['({ n, list }) => { switch (n) { case 3: return list.lenght; } }', UNSATISFIED],
  ['({ n, user }) => { if (!n) return assert.fail(); return user?.active; }', UNSATISFIED],
  ['({ list }) => expect(list.slice().length === 2)', 'ends at expect(...)'],
  ['({ href }) => href === undefined', 'No variable is named "href"'],
  ['({ n }) => { n > 1 ? n === 4 : assert.fail(); }', DISCARDED],
  ['({ n, check }) => { check(), n === 4; }', DISCARDED],
  ['async ({ n }) => { await (n === 4); }', DISCARDED],
  ['({ n }) => { /* a comment */ n / 3 === 2; }', DISCARDED],
  ['{ method({ n }) { n === 4; } }.method', DISCARDED],
  ['({ check, user }) => (check(), user)', UNSATISFIED],
  ['({ user }) => { try { return user; } catch { return false; } }', UNSATISFIED],
  ['({ n }) => { return expect(n / 3 === 2); }', 'ends at expect(...)'],
  ['async ({ n }) => { return await Promise.all([n === 4]); }', 'gave a list of answers'],
  ['({ n }) => (function* () { yield n; })()', 'The condition gave a generator'],
  ['({ n }) => { n === 3; }', DISCARDED],
  ['({ n }) => { n === 4; return true; }', DISCARDED],
  ['({ n }) => { if (n) n > 4; }', DISCARDED],
  ['({ list }) => { !list.length }', DISCARDED],
  ['({ list }) => list.forEach((item) => item > 5)', DISCARDED],
  ['function ({ n }) { n === 3 && n < 2; }', DISCARDED],
];
const DOUBTED = [
  [
    '({ n }) => { const checks = [n === 3, n === 4]; return checks; }',
    'item 2 is false. If each item must hold, add .every(Boolean)',
  ],
  ['({ n }) => n > 0 && [n === 4]', 'item 1 is false'],
  ['({ list }) => Array.from(list, (item) => item > 5)', 'item 1 is false'],
  ['({ list, map }) => [list.active, map.size]', 'item 1 is undefined'],
  ['({ list, map }) => [list.includes(1), map.size]', 'item 2 is 0'],
  ['() => { const later = sleep(1, false); return [later, later]; }', 'item 1 is a promise'],
  ['({ list }) => list.map((item) => item - 1)', 'no item of [ 0 ] holds'],
  ['() => [1, 2].map((item) => item > 1 && item)', 'item 1 is false'],
];

for (const [compiler, options] of Object.entries({
  'plain JavaScript': {},
  tsx: { extension: 'ts', args: ['--import=tsx'] },
  'JavaScript with the plugin': { args: PLUGIN },
  'tsx with the plugin': { extension: 'ts', args: ['--import=tsx', ...PLUGIN] },
})) {
  describe(`the verdict of a condition, in ${compiler}`, () => {
    const scenario = scenarios(options);
    for (const condition of PASSING)
      scenario(`passes ${condition}`, `feature('f').${VARIABLES}.expect(${condition});`, green);
    for (const [condition, doubt] of DOUBTED)
      scenario(`doubts ${condition}`, `feature('f').${VARIABLES}.expect(${condition});`, doubted(doubt));
    for (const [condition, message] of FAILING) {
      scenario(`fails ${condition}`, `feature('f').${VARIABLES}.when(() => {}).then(${condition});`, red(message));
    }
  });
}

describe('a condition’s value:', () => {
  const scenario = scenarios();

  scenario(
    'a matcher as a condition is named',
    "feature('f').expect(() => like({ a: 1 }));",
    red('gave a matcher, like({ a: 1 }), which is always truthy'),
  );
  scenario('a double in a list of answers holds', "feature('f').expect(() => [1 < 2, mock()]);", green);
  scenario(
    'undefined fails from either arm of a choice that is no call',
    "const user = {}; feature('f').expect(() => (user ? user.active : assert.fail()));",
    red('It gave undefined'),
  );
});

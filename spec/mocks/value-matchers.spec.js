import { _, closeTo, containing, like, matching, not } from 'blockspec';
import { z } from 'zod';
import { argumentCases } from '../support/argument-cases.js';
import { allGreen, doubted, green, red, runMocha, scenarios, withPrelude } from '../support/run-mocha.js';

const scenario = scenarios();
const expecting = (condition) => `feature('f').expect(() => ${condition});`;
const schemaThat = (validate) => `{ '~standard': { version: 1, vendor: 'own', validate: ${validate} } }`;

describe('closeTo()', () =>
  argumentCases([
    [() => [closeTo(0.3)], () => [0.1 + 0.2], () => [0.3000001], () => ['0.3'], () => [NaN], () => [Infinity]],
    [() => [closeTo(0)], () => [0.1 + 0.2 - 0.3], () => [1e-9], () => [null], () => [0n], () => [new Date(0)]],
    [() => [closeTo(1e-20)], () => [1e-20], () => [2e-20], () => [0]],
    [() => [closeTo(1.7e12)], () => [1.7e12], () => [1.7e12 + 1]],
    [() => [closeTo(1, 0.1)], () => [1.1], () => [1.100001], () => [0.8], () => [-Infinity]],
    [() => [closeTo(0.3, 0)], () => [0.3], () => [0.1 + 0.2]],
    [() => [closeTo(Infinity)], () => [Infinity], () => [Number.MAX_VALUE], () => [-Infinity]],
    [() => [closeTo(new Date(10), 5)], () => [new Date(15)], () => [new Date(4)], () => [new Date(NaN)], () => [10]],
    [() => [not(closeTo(1, 0.5))], () => [2], () => [1.2]],
  ]));

describe('containing()', () =>
  argumentCases([
    [() => [containing('b', 'a')], () => ['abc'], () => ['ac'], () => [undefined], () => [{ a: 1, b: 1 }]],
    [() => [containing('card')], () => [new Error('no card')], () => [new Error('no')], () => [{ message: 'card' }]],
    [() => [containing(1, 1)], () => [[1, 2, 1]], () => [[1, 2]], () => ['11'], () => [[]]],
    [() => [containing(_, 1)], () => [new Set([1, 2])], () => [new Set([1])]],
    [() => [containing(matching(/a/), matching(/ab/))], () => [['ab', 'a']], () => [['ab', 'b']]],
    [() => [containing('')], () => [['']], () => [['a']]],
    [() => [containing(undefined)], () => [[undefined]], () => [[]]],
    [() => [containing(['a', _])], () => [new Map([['a', 1]])], () => [new Map([['b', 'a']])]],
    [() => [like({ lines: containing(like({ n: 2 })) })], () => [{ lines: [{ n: 1 }, { n: 2, m: 1 }] }], () => [{}]],
    [() => [not(containing('card'))], () => [new Error('no')], () => [new Error('no card')], () => [['card']]],
  ]));

describe('matching()', () =>
  argumentCases([
    [() => [matching(/^\d+$/)], () => ['12'], () => ['a'], () => [12], () => [['12']]],
    [() => [matching(/^no/)], () => [new Error('no card')], () => [new Error('a no')]],
    [() => [not(matching(/card/))], () => [new Error('no')], () => [new Error('no card')]],
    [() => [matching(z.object({ id: z.number() }))], () => [{ id: 1 }], () => [{ id: '1' }], () => [null]],
    [() => [matching(z.undefined())], () => [undefined], () => [null]],
    [() => [not(matching(z.string()))], () => [1], () => ['a']],
  ]));

describe('closeTo(), containing() and matching()', () => {
  const FAILURES = {
    'matches(1.5, closeTo(1, 0.1))': /is 1.5, not closeTo\(1, 0.1\)\s+it is 0.5 more/,
    'matches(new Date(0), closeTo(new Date(20), 5))': 'it is 20 ms earlier',
    "matches('tea', containing('e', 'jam'))": "missing: 'jam'",
    "matches(new Error('tea'), containing('jam'))": "missing from its message: 'jam'",
    'matches([1, 2], containing(1, 3))': /missing: 3(?![^]*extra:)/,
    "matches(new Error('tea'), matching(/jam/))": "its message is 'tea'",
    "matches({ a: 'tea' }, { a: /tea/ })": 'write matching(/tea/)',
    [`matches({}, matching(${schemaThat("() => ({ issues: [{ message: 'Needed', path: ['a', { key: 0 }] }] })")}))`]:
      /not matching\(own schema\)\s+a.0: Needed/,
    [`matches(1, matching(${schemaThat('() => ({ issues: [] })')}))`]: 'not matching(own schema)',
    [`matches(1, matching(${schemaThat('() => null.a')}))`]: 'made matching(own schema) throw TypeError',

    "matches(undefined, not(containing('a')))": 'containing() needs a string, an Error or an iterable',
    "matches(1, not(not(containing('a'))))": 'containing() needs a string, an Error or an iterable',
    "matches('a', not(containing(/a/)))": 'for a RegExp use matching()',
    "matches(new Map([['a', 1]]), not(containing('a')))": 'its items are entries',
    "matches(new Map([['a', 1]]), not(containing(matching(/a/))))": 'its items are entries',
    "matches(new URLSearchParams('a=1'), not(containing('a')))": 'its items are entries',
    "matches(Buffer.from('a'), not(containing('a')))": 'its items are numbers',
    "matches(['a'], not(matching(/a/)))": 'a RegExp needs a string or an Error',
    'matches(NaN, not(closeTo(1)))': 'closeTo() needs a number',
    'matches(new Date(NaN), not(closeTo(new Date(0), 1)))': 'closeTo() needs a valid date',

    'matches(NaN, closeTo(NaN))': 'closeTo() needs a number or a valid date',
    'matches(1, closeTo(new Date(NaN), 1))': 'closeTo() needs a number or a valid date',
    'matches(new Date(0), closeTo(new Date(0)))': 'needs a delta in milliseconds',
    'matches(1, not(closeTo(1, -1)))': 'must be a finite number that is 0 or more, but is -1',
    'matches(1, closeTo(2, Infinity))': 'but is Infinity',
    'matches(1, closeTo(1, NaN))': 'but is NaN',
    'matches([], containing())': 'needs at least one item',
    "matches('a', containing('a', ''))": "containing('') checks nothing",
    "matches('a', matching('a'))": 'For a part of a text use containing()',
    [`matches(1, not(matching(${schemaThat("() => Promise.reject(new Error('late'))")})))`]:
      'cannot use an async schema',
    [`matches(1, matching(${schemaThat('() => ({})')}))`]: 'must give a value or issues',
  };
  for (const [condition, message] of Object.entries(FAILURES)) {
    scenario(`fails on ${condition}`, expecting(condition), red(message));
  }

  scenario(
    'keeps no state in a global or sticky RegExp',
    `for (const pattern of [/a/g, /a/y]) {
      pattern.lastIndex = 1;
      feature(String(pattern)).expect(() => [matches(['a', 'a'], [matching(pattern), matching(pattern)]), pattern.lastIndex === 1]);
    }`,
    allGreen(2),
  );
  scenario(
    'remembers the items of an iterator',
    `feature('f').given(() => ({ items: [1, 2].values() }))
      .expect(({ items }) => matches(items, containing(2)))
      .and(({ items }) => matches(items, not(containing(1))));`,
    red('not not(containing(1))'),
  );
  scenario(
    'doubts a negation that passes by the kind of value',
    expecting("!matches(undefined, containing('a'))"),
    doubted('cannot-tell'),
  );
  scenario('does not doubt a negation that has looked', expecting("!matches('b', containing('a'))"), green);
  scenario(
    'doubts an item that cannot be compared',
    expecting('matches([new WeakMap(), 1], not(containing(new WeakMap())))'),
    doubted('cannot-tell'),
  );

  const banning = (matcher) => `feature('f').given(() => ({ send: mock('send') })).when(({ send }) => send(undefined))
    .then(interactions(({ send }) => on(send)(${matcher}).never()));`;
  scenario('doubts a ban that not() cannot judge', banning("not(containing('a'))"), doubted('cannot-tell'));
  scenario('lets a value of another kind past a ban', banning("containing('a')"), green);

  const asserting = (args) => `feature('f').expect(() => { const send = sinon.spy(); send(${args});
    sinon.assert.calledWith(send, closeTo(1, 0.5), { tags: containing('a') }, matching(/b/)); });`;
  scenario('passes in sinon.assert', asserting("1.2, { tags: ['a', 'b'] }, 'abc'"), green);
  scenario('fails in sinon.assert', asserting("2, { tags: ['a', 'b'] }, 'abc'"), red('closeTo(1, 0.5)'));

  it('checks the parts of a snapshot that it masks', async () => {
    const mask = "{ mask: { n: closeTo(1, 0.5), id: matching(/^a/), tags: containing('a') } }";
    const update = (value) =>
      runMocha(withPrelude(expecting(`matchesSnapshot(${value}, ${mask})`)), { args: ['--snapshots=update'] });
    (await update("{ n: 1.2, id: 'ab', tags: ['a'] }")).expectGreen();
    (await update("{ n: 2, id: 'b', tags: [] }")).expectRed(/it is 1 more[^]*matching\(\/\^a\/\)[^]*missing: 'a'/);
  });
});

describe('thrown() with a matcher', () => {
  const DECLINED = "throw Object.assign(new RangeError('no card'), { code: 'declined' })";
  const throwing = (args, action = DECLINED) => `feature('f').when(() => { ${action}; }).then(thrown(${args}));`;

  for (const args of [
    "like({ code: 'declined' })",
    "RangeError, like({ code: 'declined' })",
    "undefined, containing('card')",
    '() => RangeError, not(matching(/cash/))',
    "() => containing('card')",
    "like({ code: 'declined' }), 'card'",
    "sinon.match.has('code')",
  ]) {
    scenario(`passes with ${args}`, throwing(args), green);
  }

  const FAILURES = {
    "RangeError, like({ code: 'lost' })":
      /Expected RangeError that is like[^]*the error at .code is 'declined', not 'lost'/,
    "TypeError, like({ code: 'declined' })": 'Expected TypeError',
    "containing('cash')": "missing from its message: 'cash'",
    "() => containing('cash')": "missing from its message: 'cash'",
    "not(containing('card'))": "Expected an exception that is not(containing('card'))",
    "like({ code: 'declined' }), 'cash'": "with a message that includes 'cash'",
    'that((error) => error.a.b)': 'throw TypeError',
    'that(async () => true)': 'cannot wait for a promise',
    'like({ get code() { throw new Error("broken"); } })': 'broken',
    "RangeError, { code: 'declined' }": 'For some members of the error, write like(',
  };
  for (const [args, message] of Object.entries(FAILURES)) scenario(`fails with ${args}`, throwing(args), red(message));

  scenario('fails if nothing is thrown', throwing("not(containing('a'))", 'return 1'), red('but nothing was thrown'));
  scenario('takes a thrown string', throwing('matching(/^no/)', "throw 'no card'"), green);
  scenario(
    'takes no value that not() cannot read',
    throwing("not(containing('a'))", 'throw 1'),
    red('containing() needs'),
  );
  scenario(
    'never takes an error of blockspec',
    throwing("containing('needs')", 'containing()'),
    red('needs at least one item'),
  );
  scenario('doubts a typo that _ takes', throwing('_', 'cart.add()'), doubted('thrown-by-typo'));
  scenario('doubts a typo that not() takes', throwing("not(containing('x'))", 'cart.add()'), doubted('thrown-by-typo'));
  scenario('does not doubt a typo that is asked for', throwing("containing('not defined')", 'cart.add()'), green);
});

describe('containing(), on Headers,', () => {
  const scenario = scenarios();
  scenario(
    'ignores the case of a name',
    "feature('f').expect(() => matches(new Headers({ authorization: 'secret' }), not(containing(['Authorization', _]))));",
    red('Condition not satisfied'),
  );
});

import { expect } from 'chai';
import { doubted, green, PLUGIN, red, runMocha, scenarios } from '../support/run-mocha.js';

const HELPERS = `
  const [a, b, ok, xs, ids, users] = [1, 3, true, [1, 2], [7, 8], new Map()];
  const repo = { find: async () => null, isKnown: async () => false, remove: () => Promise.reject({ code: 404 }) };
  // As supertest's: nothing is sent until it is awaited.
  const request = (status) => ({ set() { return this; }, then: (yes, no) => (status === 200 ? yes({ status }) : no(new Error('got ' + status))) });
  const page = { hasTitle: (title) => void assert.equal(title, 'x') };
  const isValid = () => false;
  const pending = request(404);`.replace(/\n\s*(?:\/\/.*)?/g, ' ');
const doubt = (name) => doubted(new RegExp(`\\[${name}\\]$`));

/** A condition, its verdict, and its verdict under the plugin if that is another. */
const CASES = [
  // Lists.
  ['() => [request(200), request(404)]', red('got 404')],
  ['async () => [request(404), a === 1]', red('got 404')],
  ['() => [request(200), request(200)]', green],
  ['() => [repo.isKnown(1), a === 1]', red('Condition not satisfied')],
  ['() => [assert.rejects(repo.remove()), a === 1]', green],
  ['() => [pending, a === 1]', doubt('promise-in-list')],
  ['() => ids.map(() => request(404))', doubt('promise-in-list')],
  ['() => [ok, [a === 2]]', red('Condition not satisfied')],
  ['() => [ok, xs.map((x) => x > 1)]', red('Condition not satisfied')],
  ['() => [ok, [a === 1], xs]', green],
  ['() => [ok, [users.size, a]]', doubt('inner-list')],
  ['() => ids.map((id) => users.get(id))', doubt('nothing-holds')],
  ['() => ids.map((id) => assert.ok(id))', green],
  ['() => ids.map((id) => { expect(id).to.be.above(1); })', green],
  // Answers that nothing reads.
  ['() => (a === 2, b === 3)', doubt('unused-answer')],
  ['() => xs.forEach((x) => { return x > 5; })', doubt('unused-answer')],
  ['() => { const isOne = a === 2; }', doubt('unused-answer')],
  ['() => { const isOne = a === 1; assert.ok(isOne); }', green],
  ['() => { for (const x of xs) if (x > 5) return true; }', doubt('missing-answer')],
  ['() => { for (const x of xs) if (x > 1) return true; }', green],
  ['() => { for (const x of xs) if (x > 5) return false; }', green],
  ['() => { if (a > 5) return true; expect(b).to.equal(3); }', green],
  ['() => { isValid(a); }', green, doubt('unused-answer')],
  ['() => { users.delete(1); expect(a).to.equal(1); }', green],
  ['() => { xs.includes(9); }', doubt('dropped-answer')],
  ['() => { const e = expect(xs); e.includes(1); }', green],
  ['() => { const e = expect(xs); e.includes(9); }', red('to include 9')],
  ["({ screen }) => { screen.hasTitle('x'); }", doubt('dropped-answer'), green],
  ["({ cache }) => { cache.has('x'); }", doubt('dropped-answer')],
  // Checks that cannot fail.
  ['() => a === 400 || 422', doubt('always-true')],
  ["() => a === 400 || 'b'", doubt('always-true')],
  ['() => (users.get(1) || 422) === 422', green],
  ['() => 200 <= a < 300', doubt('always-true')],
  ['() => 0 <= a && a < 300', green],
  ['() => xs !== []', doubt('always-true')],
  ['() => expect(xs).to.not.equal([])', doubt('always-true')],
  ['() => { assert.notStrictEqual(xs, []); }', doubt('always-true')],
  ['() => expect(xs).to.not.deep.equal([])', green],
  ['() => [{}].some((x) => x.id = 1)', doubt('always-true')],
  ['() => assert.ok(a, 10)', doubt('value-as-message')],
  ['() => { expect(Math.abs(a), 10).to.be.ok; }', doubt('value-as-message')],
  ["() => { assert.ok(Math.max(a, 10), 'why'); }", green],
  [
    '() => { try { expect(a).to.equal(2); } catch (error) { console.log(error.message); } }',
    doubt('swallowed-failure'),
  ],
  ['() => assert.rejects(repo.find()).catch((error) => console.log(error.message))', doubt('swallowed-failure')],
  ['() => { try { expect(a).to.equal(2); } catch (error) { assert.match(error.message, /2/); } }', green],
  ['() => xs.name === ids.name', green, doubt('both-undefined')],
  ['() => xs.length === ids.length', green],
  ['() => xs.slice(2).every((x) => x > 5)', green, doubt('nothing-checked')],
  [
    'async () => { try { await repo.find(); } catch (error) { expect(error.code).to.equal(1); } }',
    green,
    doubt('nothing-checked'),
  ],
  ['async () => { try { await repo.remove(); } catch (error) { expect(error.code).to.equal(404); } }', green],
  ['() => { if (a > 5) expect(b).to.equal(9); }', green, doubt('nothing-checked')],
  ["() => { if (a > 5) assert.fail('too large'); }", green],
  // Promises that nothing waits for.
  ['() => { request(404); }', green, doubt('dropped-promise')],
  ['() => { ids.forEach((id) => request(id)); }', green, doubt('dropped-promise')],
  ['() => { ids.forEach(async (id) => { expect(id).to.be.above(1); }); }', doubt('dropped-promise')],
  ['() => { void request(404); }', green],
  ['async () => { const sent = request(200); sent.set(); await sent; }', green],
  ['() => { eventually(() => ok); }', green],
  ['() => repo.find(1) !== null', green, doubt('missing-await')],
  ['() => repo.find(1) && ok', green, doubt('missing-await')],
  ['() => { if (!repo.find(1)) assert.fail(); }', green, doubt('missing-await')],
  ['() => assert.ok(repo.find(1))', green, doubt('missing-await')],
  ['() => { assert.notEqual(repo.find(1), null); }', green, doubt('missing-await')],
  ['() => expect(repo.find(1)).to.be.ok', green, doubt('missing-await')],
  ['() => { expect(repo.find(1)).not.to.equal(undefined); }', green, doubt('missing-await')],
  ['() => ids.every((id) => repo.find(id) !== null)', green, doubt('missing-await')],
  ['async () => (await repo.find(1)) === null', green],
  ['() => repo.find(1) !== repo.find(1)', green],
  ['() => repo.find(1) instanceof Promise', green],
  ["() => expect(repo.find(1)).to.be.a('promise')", green],
  ['async () => { const found = repo.find(1); if (found) await found; }', green],
  ['() => ids.every(repo.isKnown)', doubt('async-predicate')],
  ['() => xs.every(() => ids.some(repo.isKnown))', doubt('async-predicate')],
  ['async () => { await sleep(1); return ids.every(repo.isKnown); }', green, doubt('promise-as-answer')],
  // Promises that only say when they are over.
  ['() => new Promise((done) => setTimeout(() => { expect(a).to.equal(1); done(); }, 1))', green],
  ['() => new Promise((done) => setTimeout(done, 1))', green],
  ['() => new Promise((done) => setTimeout(() => done(users.get(1)), 1))', red('It gave undefined')],
  ['() => new Promise((done) => (a > 5 ? done() : done(false)))', red('Condition not satisfied')],
  [
    '({ cache }) => (async () => { cache.get(1); await repo.remove(); })().then(() => assert.fail(), (error) => { expect(error.code).to.equal(404); })',
    green,
  ],
  ['({ cache }) => sleep(1).then(() => cache.get(1))', doubt('unanswered-mock')],
  // Matchers.
  ['() => matches({ errors: { name: 1 } }, like({ errors: {} }))', doubt('empty-like')],
  ['() => matches({ errors: {} }, like({ errors: {} }))', green],
  ['() => !matches({ errors: { name: 1 }, a }, like({ errors: {}, a: 2 }))', green],
  ['() => !matches(like({ a: 1 }), { a })', red('Swap the arguments')],
  ['() => !matches({ a: _ }, { a })', red('Swap the arguments')],
  ['() => { const list = spy([]); list.push(1); return matches(list, [1]); }', green],
  ['() => { const list = spy([]); list.push(2); return matches(list, [1]); }', red('at [0] is 2, not 1')],
  ['() => matches(spy([]), spy([]))', red('not the same value')],
];

for (const args of [[], PLUGIN]) {
  describe(`a condition ${args.length > 0 ? 'with' : 'without'} the plugin`, () => {
    const scenario = scenarios({ args });
    for (const [condition, verdict, recorded = verdict] of CASES) {
      const source = `${HELPERS} feature('f').given(() => ({ screen: page, cache: mock() })).expect(${condition});`;
      scenario(condition, source, args.length > 0 ? recorded : verdict);
    }

    for (const [chain, verdict] of [
      ['.when(() => {}).and(() => a === 2).then(() => ok)', doubt('check-in-action')],
      ['.when(() => {}).and(() => a === 2).then(({ result }) => !result)', green],
      ['.given(() => {}).and(() => a === 2).expect(() => ok)', doubt('check-in-action')],
      [".given(() => {}).and(() => a === 2).as('isTwo').expect(({ isTwo }) => isTwo === false)", green],
      ['.when(() => repo.getById(1)).then(thrown(Error))', doubt('thrown-by-typo')],
      ['.when(() => repo.getById(1)).then(thrown(TypeError))', green],
      ['.expect(({ list }) => list.every((x) => x > 0)).where([{ list: [] }, { list: [1] }])', doubted(2)],
    ])
      scenario(chain, `${HELPERS} feature('f')${chain};`, verdict);

    scenario(
      'of changes is not decided by a comment',
      `feature('f').given(() => ({ cart: { items: [] } })).when(() => {})
        .then(changes(({ cart }) => cart.items, (a, b) => { /* -- must differ */ return a !== b; }));`,
      red('did not change as expected'),
    );

    scenario(
      'does not show an object as a getter left it, with no mark',
      "feature('f').given(() => ({ o: { n: 0, get next() { return ++this.n; } } })).expect(({ o }) => o.next === 5);",
      ({ cause }) =>
        expect(cause)
          .to.include('o.next === 5')
          .and.not.match(/n: 1, next: \[Getter\] \}$/m),
    );
  });
}

it('under the plugin, no array method is replaced while a condition runs', async () => {
  const run = await runMocha(
    () => {
      const { every } = Array.prototype;
      feature('f').expect(() => [1].every(() => Array.prototype.every === every));
    },
    { args: PLUGIN },
  );
  run.expectGreen();
});

import { expect } from 'chai';
import { describeForbiddenBuiltIns } from '../support/forbidden-built-ins.js';
import { runMocha, withPrelude } from '../support/run-mocha.js';

/** Much of what the library does, for the first time in its process, inside a `when` that forbids any call on the target. */
const specOf = (target, declare) =>
  withPrelude(` import { createRequire } from 'node:module'; const cjs = createRequire(import.meta.url);
    class Box { #n = 1; get n() { return this.#n; } }
    const members = () => Object.getOwnPropertyDescriptors(${target});
    let before;
    feature('busy #n').where([{ n: 1 }])
      .given(() => void (before = members()))
      .and(() => ({ real: spy(${target}), db: mock('db'), box: new Box(), list: [1] }))
      .when(async ({ db, box, list }) => {
        list.push(db.find({ id: [1] }, box));
        await eventually(() => [matches({ a: [1, 2] }, { a: inAnyOrder([2, 1]) })]);
        verifyEach(list, (item) => { return item !== 0; });
      })
      .then(changes(({ list }) => list, (a, b) => a !== b))
      .and(interactions(({ real, db }) => { on(db).find(like({ id: [_] }), new Box()).returns(2); ${declare}; }));
    feature('put back').expect(() => Object.entries(before).every(([key, { value }]) => typeof value !== 'function' || value === members()[key].value));`);

describeForbiddenBuiltIns('the library’s own work', specOf, { tests: 2 });

it('a subject’s own call of Math or Reflect is still seen, and a stub of one does not bend the message', async () => {
  const run = await runMocha(() => {
    feature('Reflect')
      .given(() => ({ real: spy(Reflect) }))
      .when(() => Reflect.has({}, 'a'))
      .then(interactions(({ real }) => noOtherCalls(real)));
    feature('Math')
      .given(() => void on(spy(Math)).min(anyArgs).returns(0))
      .expect(({ a }) => a === 'abd')
      .where([{ a: 'abc' }]);
  });
  run.expectRed("has({}, 'a')", 'The strings differ at index 2');
  expect(run.stderr).to.equal('');
});

it('a stub of Date.prototype.getTime does not make two dates match', async () =>
  (
    await runMocha(() => {
      feature('f')
        .given((_vars, { sandbox }) => void sandbox.stub(Date.prototype, 'getTime').returns(0))
        .expect(() => matches(new Date(1), new Date(2)));
    })
  ).expectRed('matches() found 1 difference'));

import { expect } from 'chai';
import { red, scenarios } from '../support/run-mocha.js';

describe('labels', () => {
  const scenario = scenarios();
  const FILLED = [
    ['#name is #user.age.', 'Ada is 36.'],
    ['#name.toUpperCase() and #user.tags.length', 'ADA and 2'],
    ['#user', "{ age: 36, tags: [ 'a', 'b' ] }"],
    ['row #iterationIndex', 'row 0'],
    ['Array#push, bug #12, ##name', 'Array#push, bug #12, #name'],
    ['#tricky', '#name ##'],
    ['[#empty]', "['']"],
    ['#lines', 'a\\nb'],
    ['#name.json', 'Ada.json'],
    ['#hostile.value, #revoked', '#hostile.value, <Revoked Proxy>'],
    ['#toString #constructor', '#toString #constructor'],
    ['#größe', '1n'],
  ];
  for (const [template, filled] of FILLED) {
    scenario(
      `fill ${template}`,
      `const { proxy: revoked, revoke } = Proxy.revocable({}, {}); revoke();
       const hostile = { get value() { throw new Error(); } };
       feature('f').listen({ blockEntered: ({ label, template }) => log([template, label]) })
         .expect(${JSON.stringify(template)}, () => true)
         .where([{ name: 'Ada', user: { age: 36, tags: ['a', 'b'] }, tricky: '#name ##', empty: '', lines: 'a\\nb', hostile, revoked, größe: 1n }]);`,
      (run) => expect(run.expectGreen().log).to.deep.equal([[template, filled]]),
    );
  }

  scenario(
    'are evaluated once, just before their block, and never for a block that is not reached',
    () => {
      let calls = 0;
      feature('f')
        .given(() => ({ list: [] }))
        .when(
          label(({ list }) => `${list.length} items, call ${++calls}`),
          ({ list }) => list.push('x'),
        )
        .then('#result of #a', notThrown())
        .and('#list.length', ({ list }) => list.pop() === 'y')
        .and('#result of #a', () => true)
        .and(
          label(() => `call ${++calls}`),
          () => true,
        )
        .cleanup(() => log(calls))
        .where([{ a: 'A' }]);
    },
    (run) => {
      expect(run.message).to.include(
        '✓ when 0 items, call 1\n  ✓ then 1 of A\n  ✗ and 1\n  - and #result of A\n  - and\n',
      );
      expect(run.log).to.deep.equal([1]);
    },
  );

  scenario(
    'fail their block when their function is broken',
    () => {
      feature('throws').expect(
        label(() => null.x),
        () => true,
      );
      feature('no string').expect(
        label(() => {}),
        () => true,
      );
      feature('typo').expect(
        label(({ nope }) => nope),
        () => true,
      );
    },
    red("A label's function threw TypeError", "A label's function must give a string", 'No variable is named "nope"'),
  );
});

describe('titles', () => {
  const scenario = scenarios();
  const titled =
    (...titles) =>
    (run) =>
      expect(run.expectGreen().titles).to.deep.equal(titles);

  scenario(
    'of a plain feature are its labels, or its name',
    () => {
      feature('labelled')
        .given('a stack', () => {})
        .when('1 is pushed', () => {})
        .then('it is on top', () => true)
        .and(() => true);
      feature('unlabelled').expect(() => true);
    },
    titled('given a stack, when 1 is pushed, then it is on top', 'unlabelled'),
  );

  scenario(
    'of a row are the name filled in, or the cells',
    () => {
      feature('max of #a and #b')
        .expect(() => true)
        .where([{ a: 1, b: 'x' }]);
      feature('Array#push')
        .expect(() => true)
        .where([
          { a: 1, b: 'x' },
          { a: 1, b: 'x' },
        ]);
    },
    titled('max of 1 and x', '[a: 1, b: x, #0]', '[a: 1, b: x, #1]'),
  );

  scenario(
    'that would be equal get their index',
    () => {
      feature('#a')
        .expect(() => true)
        .where([{ a: 1 }, { a: 2 }, { a: '1' }]);
    },
    titled('1 [#0]', '2', '1 [#2]'),
  );
});

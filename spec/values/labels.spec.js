import { feature, table } from 'blockspec';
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
  const { proxy: revoked, revoke } = Proxy.revocable({}, {});
  revoke();
  const hostile = {
    get value() {
      throw new Error();
    },
  };
  const user = { age: 36, tags: ['a', 'b'] };
  const values = { name: 'Ada', user, tricky: '#name ##', empty: '', lines: 'a\nb', hostile, revoked, größe: 1n };

  for (const [template, filled] of FILLED) {
    feature(`fill ${template.replaceAll('#', '##')} in row #iterationIndex`)
      .where([values])
      .expect(template, (_vars, { block }) => block.label === filled && block.template === template);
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
  const isTitled = ({ title }, { name }) => name === title;

  feature('of a plain feature are its labels')
    .allow('idle-when')
    .given('a stack', () => {})
    .when('1 is pushed', () => {})
    .then('it is on top', () => true)
    .and((_vars, { name }) => name === 'given a stack, when 1 is pushed, then it is on top');

  feature('or else its name').expect((_vars, { name }) => name === 'or else its name');

  feature('of a row are the name filled in: #a and #b')
    .expect(isTitled)
    .where(
      table(
        ['a', 'b', 'title'],
        [1, 'x', 'of a row are the name filled in: 1 and x'],
        [(n) => n + 1, Math.max, 'of a row are the name filled in: (n) => n + 1 and [Function: max]'],
      ),
    );

  feature('or else the cells, as for Array#push')
    .expect((_vars, { name, index }) => name === `[a: 1, b: x, #${index}]`)
    .where([
      { a: 1, b: 'x' },
      { a: 1, b: 'x' },
    ]);

  describe('that would be equal get their index', () => {
    feature('#a').expect(isTitled).where(table`
      a   | title
      1   | 1 [#0]
      2   | "2"
      "1" | 1 [#2]
    `);
  });
});

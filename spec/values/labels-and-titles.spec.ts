// A feature can read its own label as `block.label`, and its own title as `name`, from the iteration.

import { feature, label, matches, table } from 'blockspec';
import { expect } from 'chai';
import { FixtureFile } from '../support/fixture-file.ts';
import { text } from '../support/text.js';

const fixture = new FixtureFile('values/fixtures/labels.ts');

describe('a label', () => {
  feature('is filled in from the row')
    .where([{ fruit: 'plum' }])
    .expect('a #fruit is ripe', (_vars, { block }) => block?.label === 'a plum is ripe')
    .and('the #fruit is still in the template', (_vars, { block }) => block?.template.includes('#fruit') === true);

  feature('is filled in from the variables of earlier blocks')
    .given('a price', () => ({ price: 10 }))
    .when('it is doubled', ({ price }) => price * 2)
    .then('#price became #result', (_vars, { block }) => block?.label === '10 became 20');

  feature('has the values from just before its block')
    .given('an empty list', () => ({ list: new Array<string>() }))
    .when('one is added to #list.length items', ({ list }, { block }) => {
      list.push('plate');
      return block?.label;
    })
    .then('that label had the old length', ({ result }) => result === 'one is added to 0 items')
    .and('there is #list.length', (_vars, { block }) => block?.label === 'there is 1');

  feature('may follow a path, and call a method')
    .given('a user', () => ({ user: { name: 'Ada' } }))
    .expect('#user.name.toUpperCase() shouts', (_vars, { block }) => block?.label === 'ADA shouts');

  feature('may be computed by label()')
    .given('two prices', () => ({ prices: [3, 4] }))
    .expect(
      label(({ prices }) => `the prices are ${prices.join(' and ')}`),
      (_vars, { block }) => block?.label === 'the prices are 3 and 4',
    );

  feature('is made once, and not for a block that is never reached')
    .when('Mocha runs a feature that fails half way', () => fixture.runFeature('labels around a failure'))
    .then('after the failure only columns are filled in, and label() is left out', ({ result }) => {
      expect(result.failure.message).to.include(text`
        Blocks:
          ✓ given
          ✓ when 0 items, label 1
          ✓ then 1 of A
          ✗ and 1
          - and #result of A
          - and
          ✓ cleanup
      `);
    })
    .and('only one function of a label was called', ({ result }) => matches(result.log, [{ labelsMade: 1 }]));

  feature('fails its block if it is broken: #mistake')
    .where([
      { mistake: 'a label that throws', message: "A label's function threw TypeError" },
      { mistake: 'a label that is no string', message: "A label's function must give a string" },
      { mistake: 'a label with a misspelt variable', message: 'No variable is named "nope"' },
    ])
    .when('Mocha runs #mistake', ({ mistake }) => fixture.runFeature(mistake))
    .then('the test fails', ({ result }) => matches(result.states, ['failed']))
    .and('the message says why', ({ result, message }) => result.failure.message.includes(message));
});

describe('the title of a test', () => {
  // An item of an array gets no name, so a title shows its code.
  const [namelessFunction] = [(n: number) => n + 1];

  feature('is made of the labels, if the feature has no rows')
    .allow('idle-when')
    .given('a stack')
    .when('1 is pushed')
    .then('it is on top', (_vars, { name }) => name === 'given a stack, when 1 is pushed, then it is on top')
    .and((_vars, { block }) => block?.label === '');

  feature('is the name, if there are no labels').expect(
    (_vars, { name }) => name === 'is the name, if there are no labels',
  );

  feature('is the name filled in: #first and #second')
    .where(
      table(
        ['first', 'second', 'title'],
        [1, 'x', 'is the name filled in: 1 and x'],
        [namelessFunction, Math.max, `is the name filled in: ${String(namelessFunction)} and [Function: max]`],
      ),
    )
    .expect('the title is as the row says', ({ title }, { name }) => name === title);

  feature('is the cells, if the name has no placeholder, as in Array#push')
    .where([
      { count: 1, item: 'cup' },
      { count: 1, item: 'cup' },
    ])
    .expect('the title ends with the index', (_vars, { name, index }) => name === `[count: 1, item: cup, #${index}]`);

  feature('has the index if it would equal another: #cell')
    .where([
      { cell: 1, title: 'has the index if it would equal another: 1 [#0]' },
      { cell: 2, title: 'has the index if it would equal another: 2' },
      { cell: '1', title: 'has the index if it would equal another: 1 [#2]' },
    ])
    .expect('the title is as the row says', ({ title }, { name }) => name === title);
});

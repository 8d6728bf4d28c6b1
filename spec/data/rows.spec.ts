import { setTimeout as sleep } from 'node:timers/promises';
import { combine, feature, matches, table, zip } from 'blockspec';
import { expect } from 'chai';
import { FixtureFile, SERIAL_AND_PARALLEL } from '../support/fixture-file.ts';
import { text } from '../support/text.js';

const fixture = new FixtureFile('data/fixtures/rows.ts');
const rowFunctions = new FixtureFile('data/fixtures/row-functions.ts');
const raggedTable = new FixtureFile('data/fixtures/ragged-table.ts');

describe('where', () => {
  // prettier-ignore
  feature<{ a: number; b: number; larger: number }>('takes a text table: the larger of #a and #b is #larger')
    .expect('the cells are numbers', ({ a, b, larger }) => Math.max(a, b) === larger)
    .where`
      a | b || larger
      1 | 3 || 3
      7 | 4 || 7
    `;

  feature('takes objects, which type the columns: #word has #length letters')
    .where([
      { word: 'tea', length: 3 },
      { word: 'coffee', length: 6 },
    ])
    .expect('the columns are variables', ({ word, length }) => word.length === length);

  feature('takes rows that come later: #word')
    .where(() => sleep(1, [{ word: 'first' }, { word: 'second' }]))
    .expect('each has its position', ({ word }, { index }) => word === ['first', 'second'][index]);

  feature('makes each row a test, and goes on after one that fails')
    .when('Mocha runs three rows, of which the second is wrong', () => fixture.runFeature('the larger of #a and #b'))
    .then('only that one fails', ({ result }) => matches(result.states, ['passed', 'failed', 'passed']))
    .and('each has its own title', ({ result }) =>
      matches(result.titles, ['the larger of 1 and 3', 'the larger of 7 and 4', 'the larger of 0 and 0']),
    )
    .and('the message ends with the row', ({ result }) => {
      expect(result.failure.message).to.equal(text`
        Condition not satisfied:

          Math.max(a, b) === larger
               |   |  |  |   |
               7   7  4  |   4
                         false

        Blocks:
          ✗ expect it is 4

        Row #1: a: 7, b: 4, larger: 4
      `);
    });

  feature('runs all the blocks again for each row')
    .when('Mocha runs two rows that each add to a list', () => fixture.runFeature('a list for each row'))
    .then('each had its own list, and its own cleanup', ({ result }) =>
      matches(result.log, [['plate'], 'cleanup after plate', ['cup'], 'cleanup after cup']),
    );

  feature('lets one row be a known bug')
    .when('Mocha runs a good row, and one that is marked as failing', () =>
      fixture.runFeature('a known bug in one row'),
    )
    .then('the marked row is pending', ({ result }) => matches(result.states, ['passed', 'pending']));

  feature('keeps the mark of a row through table, combine and map, #mode')
    .where(SERIAL_AND_PARALLEL)
    .when('Mocha runs such rows', ({ args }) => fixture.runFeature('a mark through table, combine and map', { args }))
    .then('the marked row is skipped', ({ result }) => matches(result.states, ['passed', 'pending']))
    .and('it has its reason, and the mark is no column', ({ result }) =>
      matches(result.log, [{ columns: 3 }, { columns: 3, reason: 'too slow' }]),
    );

  feature('calls a function with its feature, unless that is pending, #mode')
    .where(SERIAL_AND_PARALLEL)
    .when('Mocha runs two such features', ({ args }) => rowFunctions.run({ args }))
    .then('one passes, and one is pending', ({ result }) => matches(result.states, ['passed', 'pending']))
    .and('only the first function was called', ({ result }) =>
      matches(result.log, [{ name: 'a finished feature', isThisFile: true }]),
    );

  feature('is pending with no rows, if that is allowed, #mode')
    .where(SERIAL_AND_PARALLEL)
    .when('Mocha runs two empty sources', ({ args }) => fixture.runFeature('sources that may be empty', { args }))
    .then('each is one pending test', ({ result }) => matches(result.states, ['pending', 'pending']));

  feature('fails one test for a ragged table, #mode')
    .where(SERIAL_AND_PARALLEL)
    .when('Mocha runs a table whose row lacks a cell', ({ args }) => raggedTable.run({ args }))
    .then('one test fails, and so does the run', ({ result }) => [
      matches(result.states, ['failed']),
      result.exitCode === 1,
    ])
    .and('the message names the line', ({ result }) =>
      result.failure.message.includes('Table line 3: the row has 1 cell'),
    );
});

describe('a text table', () => {
  feature('ignores outer pipes, a Markdown rule, blank lines and comments')
    .when(
      'a table in Markdown is read',
      () => table<{ a: unknown; b: unknown; c: unknown }>`
        | a | b || c |
        |---|:-:||--:|
        // not | a | row

        | 1 |   || 3 |
        | - | - || - |
      `,
    )
    .then('only its rows are left', ({ result }) =>
      matches(result, [
        { a: 1, b: undefined, c: 3 },
        { a: '-', b: '-', c: '-' },
      ]),
    );

  feature('keeps an interpolated value as it is')
    .given('an object', () => ({ user: { name: 'Ada' } }))
    .when(
      'it stands in a table, beside text with a pipe',
      ({ user }) => table<{ user: object; choice: string }>`
        user    | choice
        ${user} | ${'1 | 2'}
      `,
    )
    .then('the cell is that very object', ({ result, user }) => result[0]?.user === user)
    .and('the pipe separates nothing', ({ result }) => result[0]?.choice === '1 | 2');

  feature('puts an interpolated value into quoted text, and keeps a bare backslash')
    .when(
      'a table with both is read',
      () => table<{ equation: string; path: string }>`
        equation   | path
        "n = ${1}" | C:\new
      `,
    )
    .then('both cells are text', ({ result }) => matches(result, [{ equation: 'n = 1', path: 'C:\\new' }]));

  feature('does not take an apostrophe for a quote')
    .when('two cells with an apostrophe are read', () =>
      table<{ first: string; second: string }>("first | second\nit's | Ada's"),
    )
    .then('they stay two cells', ({ result }) => matches(result, [{ first: "it's", second: "Ada's" }]));
});

describe('table, zip and combine', () => {
  const MENU = [
    { price: 1, item: 'tea' },
    { price: 2, item: 'jam' },
  ];

  feature('table() makes rows of a header and tuples')
    .when('two tuples are given', () => table(['price', 'item'], [1, 'tea'], [2, 'jam']))
    .then('the result is a plain array of rows', ({ result }) => matches(result, MENU));

  feature('zip() puts columns side by side')
    .when('a set and an array are given', () => zip({ price: new Set([1, 2]), item: ['tea', 'jam'] }))
    .then('the result is a plain array of rows', ({ result }) => matches(result, MENU));

  feature('combine() makes every combination')
    .when('columns are combined with rows', () =>
      combine({ size: [1, 2], colour: ['red'] }, [{ item: 'cup', lid: true }, { item: 'jug' }]),
    )
    .then('the last source varies fastest', ({ result }) =>
      matches(result, [
        { size: 1, colour: 'red', item: 'cup', lid: true },
        { size: 1, colour: 'red', item: 'jug' },
        { size: 2, colour: 'red', item: 'cup', lid: true },
        { size: 2, colour: 'red', item: 'jug' },
      ]),
    )
    .and('the columns keep their order', ({ result }) =>
      matches(Object.keys(result[0] ?? {}), ['size', 'colour', 'item', 'lid']),
    );

  feature('combine() makes no rows if a column is empty')
    .when('a column is combined with an empty one', () => combine({ size: [1], colour: [] }))
    .then('there are no rows', ({ result }) => matches(result, []));
});

import { combine, feature, restoreEnv, row, table, zip } from 'blockspec';
import { expect } from 'chai';
import fc from 'fast-check';
import { inStrictMode } from '../support/data-file.js';

const SEEDED = { seed: 20_260_302, numRuns: 2000 };

describe('a text table', () => {
  feature('reads the cell #cell')
    .when(({ cell }) => table(`a | b\n${cell} | 1`))
    .then(({ result, value }) => expect(result).to.deep.equal([{ a: value, b: 1 }]))
    .where(
      table(
        ['cell', 'value'],
        ['12', 12],
        ['-1.5e3', -1500],
        ['true', true],
        ['false', false],
        ['null', null],
        ['undefined', undefined],
        ['', undefined],
        ['NaN', NaN],
        ['-Infinity', -Infinity],
        ['10n', 10n],
        ['007', '007'],
        ['2024-01-02', '2024-01-02'],
        ['9007199254740993', '9007199254740993'],
        ['"0x10"', '0x10'],
        ['two words', 'two words'],
        ["it's", "it's"],
        ["'tis", "'tis"],
        ['"12"', '12'],
        ["'a | b'", 'a | b'],
        ['""', ''],
        ['"a\\n\\"b\\""', 'a\n"b"'],
        ['"a" and "b"', '"a" and "b"'],
        ['http://x//y', 'http://x//y'],
        ['a \\| b', 'a | b'],
        ['C:\\', 'C:\\'],
      ),
    );

  feature('is the same #how')
    .use(restoreEnv())
    .given(() => void (process.env.BLOCKSPEC_STRICT = '1'))
    .expect(({ text }) =>
      expect(table(text)).to.deep.equal([
        { a: 1, b: 'x y', c: undefined },
        { a: undefined, b: '-', c: 3 },
      ]),
    )
    .where(
      table(
        ['how', 'text'],
        ['with semicolons', 'a ; b ;; c\n1 ; x y ;; undefined\n ; - ;; 3'],
        ['from a spreadsheet', '    a\tb\tc\r\n1\tx y\t\r\n\t-\t3\r\n'],
        ['from a spreadsheet, indented', '\t\ta\tb\tc\n\t\t1\tx y\t\n\t\t\t-\t3\n\t'],
        ['lined up with tabs', 'a\t\tb\t\tc\n1\t\t\t"x y"\tundefined\nundefined\t-\t\t3'],
        ['with a rule of underscores', 'a | b | c\n___ | ___ | ___\n1 | x y |\n | - | 3'],
        ['with rules all over', '______\na | b | c\n--+---+--\n1 | x y |\n------\n | - | 3\n______'],
      ),
    );

  // Not features, since a strict doubt fails the iteration around it.
  for (const [line, doubt] of [
    ['17 || false // too young', 'Table line 3: false // too young is text, but looks like it has a comment.'],
    ['17 || "a" // why', 'has a comment'],
    ['//1 | 2', 'has a comment'],
    ['[10, 20] | 1', 'looks like a list or an object'],
    ['{ a: 1 } | 1', 'looks like a list or an object'],
    ...['0xFF', '1_000', '.5', '-.5', '+5', '0b11'].map((cell) => [`${cell} | 1`, 'looks like a number']),
    ['FALSE | 1', 'looks like a boolean'],
    ['“a” | 1', 'looks like quoted text'],
    ['1234e56 | 1', 'looks like an id'],
    ['___ | ___', 'Table line 3 looks like a rule, but is a row.'],
    ['____\nc | d', 'Table line 4 looks like the header of a further table'],
  ]) {
    it(`has a doubt about ${line}`, () =>
      expect(() => inStrictMode(() => table(`a | b\n1 | 2\n${line}`))).to.throw(doubt));
  }

  it('has a doubt about text beside a value that is no string, or a comment in the header', () => {
    expect(() =>
      inStrictMode(
        () => table`a
      ${5} todo`,
      ),
    ).to.throw('${} todo is text');
    expect(() => inStrictMode(() => table('a | b // why'))).to.throw('has a comment');
  });

  feature('is not harmed by the heading __proto__ in #make')
    .when(({ make }) => make()[0])
    .then(({ result }) => result.polluted === undefined && {}.polluted === undefined)
    .and(({ result }) => expect(Object.keys(result)).to.deep.equal(['__proto__']))
    .where(
      zip({
        make: [
          () => table`__proto__
${{ polluted: true }}`,
          () => table(['__proto__'], [{ polluted: true }]),
        ],
      }),
    );

  feature('refuses #text')
    // thrown() never takes blockspec's own errors.
    .expect(({ text, message }) => expect(() => table(text)).to.throw(message))
    .where(
      table(
        ['text', 'message'],
        ['a | b\n\n1', 'Table line 3: the row has 1 cell, but the header has 2 columns (a, b).'],
        ['a | b\n1 | 2 | 3', 'Table line 2: the row has 3 cells'],
        ['a | a', 'Table line 1: the heading "a" is repeated.'],
        ['a | | b', 'Table line 1: column 2 has no heading.'],
        ['a\n"open', 'Table line 2: a double quote is never closed.'],
        ['\n', 'Table line 1: there is no header.'],
      ),
    );

  it('gives back the rows of any table that is printed', () => {
    const bare = fc.stringMatching(/^[A-MO-Z][a-z' ]{0,6}[a-z]$/).filter((text) => text !== 'Infinity');
    const cell = fc.oneof(
      fc
        .oneof(
          fc.integer(),
          fc.double({ min: -1e9, max: 1e9 }).filter(Boolean),
          fc.constantFrom(true, false, null, undefined, NaN),
        )
        .map((value) => [String(value), value]),
      fc.bigInt().map((value) => [`${value}n`, value]),
      fc.oneof(fc.string(), fc.string({ unit: 'binary' })).map((value) => [JSON.stringify(value), value]),
      bare.map((value) => [value, value]),
    );
    const tables = fc.uniqueArray(fc.stringMatching(/^[a-z]{1,5}$/), { minLength: 1, maxLength: 4 }).chain((header) =>
      fc.record({
        header: fc.constant(header),
        rows: fc.array(fc.tuple(...header.map(() => cell))),
        bar: fc.constantFrom('|', ' | ', ' || ', ...(header.length > 1 ? [' ; ', ' ;; ', '\t'] : [])),
        outer: fc.constantFrom('', '|'),
        end: fc.constantFrom('\n', '\r\n', '\n\n', '\n  // note\n'),
      }),
    );
    fc.assert(
      fc.property(tables, ({ header, rows, bar, outer, end }) => {
        const lines = [header, ...rows.map((cells) => cells.map(([text]) => text))];
        const expected = rows.map((cells) =>
          Object.fromEntries(cells.map(([, value], index) => [header[index], value])),
        );
        expect(
          table(
            lines.map((cells) => (bar.includes('|') ? outer + cells.join(bar) + outer : cells.join(bar))).join(end),
          ),
        ).to.deep.equal(expected);
      }),
      SEEDED,
    );
  });

  it('reads any text, or refuses it with a line number', () => {
    const piece = fc.constantFrom(
      'a',
      'b',
      '1',
      '|',
      '||',
      ' ',
      '\n',
      '\n',
      '"',
      "'",
      '\\',
      '// ',
      '-',
      ':',
      '\r',
      '😀',
      ';',
      '\t',
      '__',
      '[',
      ']',
      '/',
    );
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.oneof(fc.string({ unit: piece, maxLength: 30 }), fc.string({ unit: 'binary' })), (text) => {
        try {
          outcomes.add(inStrictMode(() => table(text)).length > 0 ? 'rows' : 'none');
        } catch (error) {
          expect(`${error.name}: ${error.message}`).to.match(/^BlockspecError: Table line \d+[: ]/);
          outcomes.add('refused');
        }
      }),
      SEEDED,
    );
    expect(outcomes.size).to.equal(3);
  });
});

describe('table, zip and combine', () => {
  function* endless() {
    for (;;) yield { n: 1 };
  }

  const thousand = Array(1000).fill(0);
  feature('refuse #call')
    .expect(({ call, message }) => expect(call).to.throw(message))
    .where(
      table(
        ['call', 'message'],
        [
          () => table(['a', 'b'], [1, 2], [1]),
          'Row #1 of table(): the row has 1 cell, but the header has 2 columns (a, b).',
        ],
        [() => table(['a'], 1), 'Row #0 of table() is 1, but must be an array'],
        [() => table(['a', 'a']), 'the heading "a" is repeated'],
        [() => table([1]), 'A heading must be a name.'],
        [() => table({}), 'The header of table() needs an array of names'],
        [() => zip({ a: [1], b: [1, 2] }), 'zip() needs columns of equal length, but a has 1, b has 2.'],
        [() => zip({ a: 'text' }), 'the column "a" is \'text\', but must be a list.'],
        [() => zip({}), 'zip() needs columns'],
        [() => zip({ a: endless() }), 'more than 250,000 rows'],
        [() => combine(), 'combine() needs columns or rows'],
        [() => combine({ a: [1] }, [{ a: 2 }]), 'the heading "a" is repeated'],
        [() => combine([1]), 'Row #0 of combine() is 1'],
        [() => combine(endless()), 'more than 250,000 rows'],
        [
          () => combine({ a: thousand, b: thousand, c: thousand, d: thousand }),
          'combine() would make more than 250,000 rows',
        ],
        [() => row(1, {}), "row() needs the row's values"],
        [() => row({}, { skipped: true }), 'row() has no option "skipped"'],
        [() => row({}, { tags: ['two words'] }), '"two words" cannot be a tag'],
      ),
    );
});

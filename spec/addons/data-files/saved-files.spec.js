import { expect } from 'chai';
import fc from 'fast-check';
import { stringify } from 'yaml';
import { z } from 'zod';
import { read, readWithDoubts } from '../../support/data-file.js';
import { runMocha } from '../../support/run-mocha.js';

const column = (name, ...cells) => cells.map((cell) => ({ [name]: cell }));
const latin1 = (text) => Buffer.from(text, 'latin1');

describe('a CSV file that can be read in one way', () => {
  for (const [content, rows] of [
    ['a\n.097\n-.5\n2', column('a', 0.097, -0.5, 2)],
    ['commit\n1234e56\n1234567', column('commit', '1234e56', '1234567')],
    ['a\n1e5\n1.5E+10\n1234e-2', column('a', 1e5, 1.5e10, 12.34)],
    ['a\r\n"x\r\ny"\r\n"x\ny"\r\n', column('a', 'x\r\ny', 'x\ny')],
    ['phone\n+4712345678\n+4787654321', column('phone', '+4712345678', '+4787654321')],
    ['input\nabc\n12\n!?\nx y', column('input', 'abc', '12', '!?', 'x y')],
    ['a;b\n1.500;19.99', [{ a: 1.5, b: 19.99 }]],
    ['a;b\n1,234;x', [{ a: 1.234, b: 'x' }]],
    [
      'full name|note\nAnn|a, b\nBob|c, d',
      [
        { 'full name': 'Ann', note: 'a, b' },
        { 'full name': 'Bob', note: 'c, d' },
      ],
    ],
    ['a|b,c\nx|y,z', [{ 'a|b': 'x|y', c: 'z' }]],
    ['region,2023\nnorth,5', [{ region: 'north', 2023: 5 }]],
    [
      'a, b\n1, x\n2, y',
      [
        { a: 1, b: 'x' },
        { a: 2, b: 'y' },
      ],
    ],
    [',a\n0,x\n1,y', column('a', 'x', 'y')],
    [
      ',mpg\nMazda,21\nFiat,32',
      [
        { index: 'Mazda', mpg: 21 },
        { index: 'Fiat', mpg: 32 },
      ],
    ],
    [
      ',a\n0,x\n5,y',
      [
        { index: 0, a: 'x' },
        { index: 5, a: 'y' },
      ],
    ],
    [
      latin1('a\n\xbfQu\xe9?\n5 m\xb3\nS\xf8ren\n\xa3m\nc\x9cur\nh\xe4\xe4y\xf6'),
      column('a', '¿Qué?', '5 m³', 'Søren', '£m', 'cœur', 'hääyö'),
    ],
  ]) {
    it(`reads ${JSON.stringify(String(content))}`, () => expect(read('a.csv', content)).to.deep.equal(rows));
  }
});

describe('a CSV file that can be read in two ways', () => {
  const ab = (a, b) => ({ a, b });
  for (const [content, doubt, asBefore, ...settled] of [
    [
      'a,b\nx,y\n"",""\n" "," "',
      "line 3: a row of blank cells in quotes is left out. Pass { blankRows: 'keep' }",
      [ab('x', 'y')],
      [{ blankRows: 'skip' }, [ab('x', 'y')]],
      [{ blankRows: 'keep' }, [ab('x', 'y'), ab(undefined, undefined), ab(' ', ' ')]],
    ],
    [
      'a\nx\n""\n\n',
      'line 3: a row of blank cells',
      column('a', 'x'),
      [{ blankRows: 'keep' }, column('a', 'x', undefined)],
    ],
    [
      'full name\nSmith, John\nDoe, Jane',
      'line 2: Smith, John is taken for the header, but may be a row',
      [{ Smith: 'Doe', John: 'Jane' }],
      [{ separator: '\t' }, column('full name', 'Smith, John', 'Doe, Jane')],
      [{ header: 2 }, [{ Smith: 'Doe', John: 'Jane' }]],
    ],
    [
      'Staff, March\na,b\nx,y',
      'line 1: Staff, March is taken for the header, but may be a title. If so, pass { header: 2 }',
      [
        { Staff: 'a', March: 'b' },
        { Staff: 'x', March: 'y' },
      ],
      [{ header: 2 }, [ab('x', 'y')]],
    ],
    [
      '1,2\n3,4',
      'line 1: 1, 2 is taken for the header, but looks like a row',
      [{ 1: 3, 2: 4 }],
      [{ header: 1 }, [{ 1: 3, 2: 4 }]],
    ],
    ['tea,2.5\njam,3', 'looks like a row', [{ tea: 'jam', 2.5: 3 }]],
    [
      'a;b\nx;1.500',
      'line 2: 1.500 may be a decimal or a thousand',
      [ab('x', 1.5)],
      [{ decimal: ',' }, [ab('x', 1500)]],
      [{ decimal: '.' }, [ab('x', 1.5)]],
    ],
    [
      'a;b\n1,234;19.99',
      'line 2: 1,234 may be a decimal or a thousand',
      [ab(1.234, 19.99)],
      [{ decimal: '.' }, [ab(1234, 19.99)]],
    ],
    [
      'a;b\nx;1,234\ny;19.99',
      `line 2: '1,234' makes the whole column "b" text`,
      [ab('x', '1,234'), ab('y', '19.99')],
      [{ decimal: '.' }, [ab('x', 1234), ab('y', 19.99)]],
    ],
    [
      'a\n1\n+5',
      `line 3: '+5' makes the whole column "a" text. To read such numbers, pass { decimal: '.' }`,
      column('a', '1', '+5'),
      [{ decimal: '.' }, column('a', 1, 5)],
      [{ text: ['a'] }, column('a', '1', '+5')],
    ],
    ['a\n"1,234.50"', "{ decimal: '.' }", column('a', '1,234.50'), [{ decimal: '.' }, column('a', 1234.5)]],
    ['a\tb\nx\t-1.234,5', "{ decimal: ',' }", [ab('x', '-1.234,5')], [{ decimal: ',' }, [ab('x', -1234.5)]]],
    [
      'a\nNA\nNA\n1',
      `line 2: 'NA' makes the whole column`,
      column('a', 'NA', 'NA', '1'),
      [{ schema: z.object({ a: z.string() }) }, column('a', 'NA', 'NA', '1')],
    ],
    ['a\nFALSE\nn/a', `'n/a' makes the whole column`, column('a', 'FALSE', 'n/a')],
    [
      'a,b\n1,5\nTotal,5',
      'line 3: the last row looks like totals',
      [ab('1', 5), ab('Total', 5)],
      [{ text: ['a'] }, [ab('1', 5), ab('Total', 5)]],
    ],
    [
      latin1('a\n\xa3\xf3d\x9f'),
      `line 2: "£ódŸ" looks garbled. Name the encoding, as in { encoding: 'windows-1250' }, which gives "Łódź"`,
      column('a', '£ódŸ'),
      [{ encoding: 'windows-1250' }, column('a', 'Łódź')],
      [{ encoding: 'windows-1252' }, column('a', '£ódŸ')],
    ],
    [latin1('a\nDvo\xf8\xe1k'), 'which gives "Dvořák"', column('a', 'Dvoøák')],
  ]) {
    it(`has one doubt about ${JSON.stringify(String(content))}, which an option settles`, () => {
      const { rows, doubts } = readWithDoubts('a.csv', content);
      expect(rows).to.deep.equal(asBefore);
      expect(doubts, doubts.join('')).to.have.length(1);
      expect(doubts[0]).to.include(doubt);
      for (const [options, meant] of settled) expect(read('a.csv', content, options)).to.deep.equal(meant);
    });
  }
});

describe('other formats', () => {
  const ROWS = [
    { id: '9007199254740993', url: 'http://a/*b*/', list: [1, 2] },
    { id: '007', url: 'no', list: [1, 2] },
  ];
  const LINES =
    '{"id":9007199254740993,"url":"http://a/*b*/","list":[1,2]}\r\n\r\n{"id":"007","url":"no","list":[1,2]}\r\n';
  for (const [name, content] of Object.entries({
    'a.jsonl': LINES,
    'a.ndjson': LINES,
    'comments.jsonl': `// Rows\n/* one */ /* two */\n${LINES}`,
    'lines.json': LINES,
    'a.jsonc':
      '// Rows\n[{ "id": 9007199254740993, /* x */ "url": "http://a/*b*/", "list": [1, 2,], },\n{ "id": "007", "url": "no", "list": [1, 2] }, // last\n]',
    'a.yaml':
      '---\n# Rows\n- &first\n  id: 9007199254740993\n  url: http://a/*b*/\n  list: [1, 2]\n- <<: *first\n  id: 007\n  url: no\n',
    'keyed.yml': `the feature:\r\n  ${JSON.stringify(ROWS)}\r\nother: []\r\n---\r\n`,
  })) {
    it(`${name} gives the same rows, each with values of its own`, () => {
      const rows = read(name, content);
      expect(rows).to.deep.equal(ROWS);
      expect(rows[0].list).not.to.equal(rows[1].list);
    });
  }

  const nested = (depth) => `[{ "a": ${'['.repeat(depth - 2)}${']'.repeat(depth - 2)} }]`;
  const laughs = Array.from(
    { length: 9 },
    (_, n) => `k${n + 1}: &k${n + 1} [${Array(9).fill(`*k${n}`).join(', ')}]`,
  ).join('\n');
  for (const [name, content, message] of [
    ['a.jsonl', '{"a":1}\n\n{"a":}', 'a.jsonl, line 3: this is not valid JSON.'],
    ['a.jsonl', '{"a":1}\n{"a":1,"a":2}', 'a.jsonl, line 2: the key "a" is repeated'],
    ['a.jsonl', '{"a":1}\n2', 'Row #1 of'],
    ['a.yaml', '- a: 1\n  a: 2', 'a.yaml, line 2: this is not valid YAML. Map keys must be unique.'],
    ['a.yaml', '- a: !run x', 'a.yaml, line 1: this is not valid YAML. Unresolved tag'],
    ['a.yaml', '- a: *gone', 'a.yaml: this is not valid YAML. Unresolved alias'],
    ['a.yaml', '- a: 1\n---\n- a: 2', 'a.yaml, line 2: a second document starts.'],
    ['a.yaml', 'text', 'must be an array of rows'],
    ['a.yaml', `k0: &k0 x\n${laughs}`, 'a.yaml: its aliases repeat a value more than 10,000 times'],
    ['a.yaml', nested(100_000), 'a.yaml, line 1: the data is nested more than 500 levels deep'],
    ['a.json', nested(100_000), 'a.json, line 1: the data is nested more than 2,000 levels deep'],
  ]) {
    it(`are refused with "${message}"`, () => expect(() => read(name, content)).to.throw(message));
  }

  it('may be as deep as the limit, and have a cell with millions of escapes', () => {
    expect([read('a.json', nested(2000)).length, read('a.yaml', nested(500)).length]).to.deep.equal([1, 1]);
    const escaped = `[{ "a": "${'\\"'.repeat(3e6)}" }]`;
    for (const [name, content] of [
      ['a.json', escaped],
      ['a.yaml', escaped],
      ['a.csv', `a\n"${'""'.repeat(3e6)}"`],
    ])
      expect(read(name, content)[0].a.length, name).to.equal(3e6);
  });
});

describe('a large file', () => {
  const wide = (cell) => `${Array.from({ length: 40 }, (_, n) => cell(n)).join(',')}\n`;
  const FILES = {
    'long.csv': [() => wide((n) => `c${n}`) + wide(() => 'ab').repeat(250_020), 'long.csv has more than 250,000 rows'],
    'wide.csv': [() => wide((n) => `c${n}`) + wide(() => 'ab').repeat(240_000), 'wide.csv is too large for the'],
    'long.json': [() => `[${'{"a":[]},'.repeat(3e6)}{}]`, 'long.json has more than 250,000 rows'],
    'long.jsonl': [() => '{"a":[]}\n'.repeat(3e6), 'long.jsonl has more than 250,000 rows'],
    'long.yaml': [() => '- a: 1\n'.repeat(3e6), /long\.yaml (has more than 250,000 rows|is too large for the)/],
  };
  for (const [name, [content, message]] of Object.entries(FILES)) {
    it(`${name} is refused before it fills a small heap`, async () => {
      const spec = `import { feature, fromFile } from 'blockspec'; feature('f').expect(() => true).where(fromFile('${name}'));`;
      (await runMocha({ [name]: content(), 'spec.mjs': spec }, { node: ['--max-old-space-size=200'] })).expectRed(
        message,
      );
    });
  }
});

describe('random rows', () => {
  const text = fc
    .string({
      unit: fc.constantFrom('a', 'é', '€', ' ', ',', ';', '|', '\t', '"', "'", '\n', '\r\n', '#', ':', '\\', '/', '1'),
      maxLength: 8,
    })
    .map((rest) => `x${rest}x`);
  const number = fc.integer({ min: -99_999, max: 99_999 }).map((cents) => cents / 100);
  const tables = fc
    .array(fc.constantFrom(text, number, fc.boolean()), { minLength: 2, maxLength: 4 })
    .chain((kinds) =>
      fc.array(
        fc.record(Object.fromEntries(kinds.map((kind, index) => [`c${index}`, kind])), { noNullPrototype: true }),
        { minLength: 1, maxLength: 5 },
      ),
    );
  const csv = (separator, quotesAll) => (rows, end) => {
    const cell = (value) => {
      const written = typeof value === 'number' && separator === ';' ? String(value).replace('.', ',') : String(value);
      return quotesAll || written.includes(separator) || /["\n]/.test(written)
        ? `"${written.replaceAll('"', '""')}"`
        : written;
    };
    return [Object.keys(rows[0]), ...rows.map(Object.values)]
      .map((cells) => cells.map(cell).join(separator) + end)
      .join('');
  };
  const WRITERS = [
    ...[',', ';', '\t', '|'].flatMap((separator) =>
      [false, true].map((quotesAll) => [
        'a.csv',
        `${JSON.stringify(separator)}, ${quotesAll ? 'all' : 'some'} quoted`,
        csv(separator, quotesAll),
      ]),
    ),
    ['a.json', 'plain', (rows, end) => JSON.stringify(rows, null, 1).replaceAll('\n', end)],
    [
      'a.jsonc',
      'with comments',
      (rows, end) => `[${rows.map((row) => `/* a */ ${JSON.stringify(row)}, // b${end}`).join('')}]`,
    ],
    ['a.jsonl', 'plain', (rows, end) => rows.map((row) => JSON.stringify(row) + end).join('')],
    ['a.yaml', 'in blocks', (rows, end) => stringify(rows).replaceAll('\n', end)],
    [
      'a.yaml',
      'in brackets',
      (rows, end) =>
        stringify(rows, { collectionStyle: 'flow', defaultStringType: 'QUOTE_DOUBLE' }).replaceAll('\n', end),
    ],
  ];
  const ENCODERS = [
    (content) => content,
    (content) => `\ufeff${content}`,
    (content) => Buffer.from(`\ufeff${content}`, 'utf16le'),
  ];
  for (const [name, dialect, write] of WRITERS) {
    it(`come back from ${name}, ${dialect}`, () =>
      fc.assert(
        fc.property(tables, fc.constantFrom('\n', '\r\n'), fc.constantFrom(...ENCODERS), (rows, end, encode) => {
          expect(read(name, encode(write(rows, end)))).to.deep.equal(rows);
        }),
        { seed: 20_261_221, numRuns: 300 },
      ));
  }
});

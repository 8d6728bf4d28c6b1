import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fromFile } from 'blockspec';
import { expect } from 'chai';
import { z } from 'zod';
import { read } from '../../support/data-file.js';
import { runMocha } from '../../support/run-mocha.js';
import { workspace } from '../../support/workspace.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a CSV file', () => {
  const CLEAN = 'name,price,sale\nCafé €,1.5,true\n"a, ""b""\nc",20,false\n';
  const ROWS = [
    { name: 'Café €', price: 1.5, sale: true },
    { name: 'a, "b"\nc', price: 20, sale: false },
  ];
  const SEMICOLONS = 'name;price;sale\nCafé €;1,5;TRUE\n"a, ""b""\nc";20;FALSE\n';
  const SAVED = {
    clean: CLEAN,
    'with a byte-order mark': `\ufeff${CLEAN}`,
    'as UTF-16': utf16(`\ufeff${CLEAN}`),
    'as big-endian UTF-16': utf16(`\ufeff${CLEAN}`).swap16(),
    'as UTF-16 with no mark': utf16(CLEAN),
    'as Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
    'with CRLF': CLEAN.replace(/\n(?!c)/g, '\r\n'),
    'with CR CR LF': CLEAN.replace(/\n(?!c)/g, '\r\r\n'),
    'with pipes': CLEAN.replace(/,(?! )/g, '|'),
    'with a title that has a comma': `Prices, March\n${CLEAN}`,
    'with such a title, as wide as the table, and a gap': `Prices, March, 2024 list\n\n${CLEAN}`,
    'by pandas': ',name,price,sale\n0,Café €,1.5,True\n1,"a, ""b""\nc",20.0,False\n',
    'by R': '"","name","price","sale"\n"1","Café €",1.5,TRUE\n"2","a, ""b""\nc",20,FALSE\n',
    'with CR': CLEAN.replaceAll('\n', '\r'),
    'with no last line end': CLEAN.trimEnd(),
    'with blank lines and empty rows': `\n${CLEAN.replace('true\n', 'true\n\n,,\n  \n')},,\n\n`,
    'with spaces around headings': CLEAN.replace('name,price,sale', ' name , price," sale "'),
    'with semicolons and decimal commas': SEMICOLONS,
    'with a sep line': `sep=;\n${SEMICOLONS}`,
    'with tabs': CLEAN.replace(/,(?! )/g, '\t'),
    'with a title': `Price list\n${CLEAN}`,
    'with a padded title and a gap': `Prices,,\n,,\n${CLEAN}`,
    'with a title that has another separator': `Prices, March\n${SEMICOLONS}`,
    'with empty columns at the end': CLEAN.replace(/(sale|true|false)\n/g, '$1,,\n'),
    'with a separator after each row': CLEAN.replace(/(true|false)\n/g, '$1,\n'),
    'with every cell quoted': '"name","price","sale"\n"Café €","1.5","true"\n"a, ""b""\nc","20","false"',
  };
  for (const [how, content] of Object.entries(SAVED))
    it(`gives the same rows when saved ${how}`, () => expect(read('rows.CSV', content)).to.deep.equal(ROWS));

  it('types a column only if all its filled cells agree, and keeps codes, dates and large integers as text', () => {
    const rows = read(
      'a.tsv',
      'zip\tday\tid\tmixed\tn\tversion\n007\t2024-01-02\t9007199254740993\t1\t\t1.10\n12\t1\t1\ttrue\t-2\t2',
      { text: ['version', 'mixed'] },
    );
    expect(rows).to.deep.equal([
      { zip: '007', day: '2024-01-02', id: '9007199254740993', mixed: '1', n: undefined, version: '1.10' },
      { zip: '12', day: '1', id: '1', mixed: 'true', n: -2, version: '2' },
    ]);
  });

  it('may have one column, an inch mark, a named encoding or a heading such as __proto__', () => {
    expect(read('a.csv', 'note\na;b\nc')).to.deep.equal([{ note: 'a;b' }, { note: 'c' }]);
    expect(read('a.csv', 'a,b\n5" nail,1')).to.deep.equal([{ a: '5" nail', b: 1 }]);
    expect(read('a.csv', Buffer.from('a\n\xec\xe8\xf0', 'latin1'), { encoding: 'windows-1251' })).to.deep.equal([
      { a: 'мир' },
    ]);
    expect(Object.entries(read('a.csv', '__proto__,constructor\n1,2')[0])).to.deep.equal([
      ['__proto__', 1],
      ['constructor', 2],
    ]);
  });

  for (const [content, message, options] of [
    ['a,b\n1,2\n\n3\n', 'line 4: the row has 1 cell, but the header has 2 columns (a, b).'],
    ['a,b\n"x\ny",2\n1,2,3', 'line 4: the row has 3 cells'],
    ['a,b,c\n1,2,\n1,2,5,', 'line 3: the row has 4 cells'],
    ['a\n1,2\n3,4', 'line 2: the row has 2 cells'],
    ['name\nDoe,Jo\nRoe,Al', 'line 2: the row has 2 cells'],
    ['a,a\n1,2', 'line 1: the heading "a" is repeated.'],
    ['a,\n1,2', 'line 1: column 2 has no heading.'],
    ['a,b\n1,2\na,b\n3,4', 'line 3: the header is repeated.'],
    ['a,b\n1,2\n3,"open\n5,6', 'line 3: a quote is never closed.'],
    ['a;b\n1;"open\n2;"x"\n', 'line 2: a quote stands in the middle of a cell.'],
    ['a,b\n5" nail,1\n2,"open\n3,"x"\n', 'line 3: a quote'],
    ['a;b,c\n1;2,3', "line 1: both ';' and ',' could be the separator."],
    ['a;b\n1,5;1.234', 'line 2: 1.234 may be a decimal or a thousand'],
    ['a\tb\n1.234,25\t1.200', 'line 2: 1.200 may be a decimal or a thousand'],
    ['', 'line 1: there is no header.'],
    [Buffer.concat([Buffer.from('a\né\n'), Buffer.of(0xe9)]), 'line 3: this is neither UTF-8 nor Windows-1252.'],
    [Buffer.from('a\n\xef\xf0\xe8\xe2\xe5\xf2', 'latin1'), 'line 2: this is neither UTF-8 nor Windows-1252.'],
    [Buffer.from('PK\x03\x04\0\0\xff', 'latin1'), 'line 1: this is not a text file.'],
    [Buffer.from('a\n\xe9', 'latin1'), 'line 2: this is not valid utf-8.', { encoding: 'utf-8' }],
    ['a\n1', '"morse" is no encoding', { encoding: 'morse' }],
    ['a\n1', 'has no column "b" to keep as text. Its columns are: a.', { text: ['b'] }],
    ['a\n1', '{ key } is for JSON files', { key: 'k' }],
    ['a\n\n1', 'line 2: there is no header', { header: 2 }],
    ['a,b\r\n"x\r\ny",2\r\n1,2,3', 'line 4: the row has 3 cells'],
    ['a\n1\nx', 'line 2, a: Invalid input', { schema: z.object({ a: z.number() }) }],
  ]) {
    it(`is refused with "${message}"`, () =>
      expect(() => read('a.csv', content, options))
        .to.throw(message)
        .with.property('message')
        .that.includes('a.csv'));
  }
});

describe('a JSON file', () => {
  it('is an array of rows, or an object keyed by the feature’s name or a key', () => {
    expect(read('a.json', '\ufeff[{ "a": 1 }]')).to.deep.equal([{ a: 1 }]);
    const keyed = utf16('\ufeff{ "the feature": [{ "a": 1 }], "other": [{ "a": 2 }] }');
    expect([read('a.JSON', keyed), read('a.json', keyed, { key: 'other' })]).to.deep.equal([[{ a: 1 }], [{ a: 2 }]]);
  });

  it('keeps an integer that is too large as text', () => {
    expect(
      read('a.json', '[{ "id": 9007199254740993, "n": 1.0000000000000002, "s": "9007199254740993" }]'),
    ).to.deep.equal([{ id: '9007199254740993', n: 1.0000000000000002, s: '9007199254740993' }]);
  });

  it('gives each feature rows of its own', () => {
    read('a.json', '[{ "list": [] }]')[0].list.push(1);
    expect(read('a.json', '[{ "list": [] }]')).to.deep.equal([{ list: [] }]);
  });

  it('gives what a schema makes of each row, also an async one', async () => {
    expect(read('a.json', '[{ "a": "1" }]', { schema: z.object({ a: z.coerce.number() }) })).to.deep.equal([{ a: 1 }]);
    expect(
      await read('a.json', '[{ "a": 1 }]', { schema: z.object({ a: z.number().transform(async (n) => -n) }) }),
    ).to.deep.equal([{ a: -1 }]);
  });

  for (const [content, message, options] of [
    ['[\n{ "a": 1 },\n,]', 'a.json, line 3: this is not valid JSON.'],
    ['[,]', 'a.json, line 1: this is not valid JSON.'],
    ['/* one\ntwo */ [{ "a": 1 }] /* open', 'a.json, line 2: this is not valid JSON.'],
    ['[{ "a": 012345678901234567890 }]', 'a.json, line 1: this is not valid JSON.'],
    ['[]', '{ decimal } is for CSV and TSV files', { decimal: ',' }],
    ['[\n{ "a": 1\n"b": 2 }]', 'a.json, line 3: this is not valid JSON.'],
    ['', 'a.json is empty.'],
    ['{ "k": [{ "k": 1 }],\n"k": [] }', 'a.json, line 2: the key "k" is repeated'],
    ['[{}, 2]', /Row #1 of .*a\.json is 2/],
    ['{ "the feature": {} }', 'a.json is {}, but must be an array of rows.'],
    ['{}', 'has no rows under the key "constructor"', { key: 'constructor' }],
    ['[]', 'so it has no key "k"', { key: 'k' }],
    [
      '[{ "a": { "b": 1 } }]',
      /Row #0 of .*a\.json, a\.b: Invalid input/,
      { schema: z.object({ a: z.object({ b: z.string() }) }) },
    ],
    ['[]', 'needs a Standard Schema', { schema: {} }],
  ]) {
    it(`is refused with "${message}"`, () => expect(() => read('a.json', content, options)).to.throw(message));
  }
});

describe('fromFile', () => {
  it('reads the JSON file beside the spec, and lists its keys when the feature’s is missing', async () => {
    const run = await runMocha({
      'deep/login.spec.json': JSON.stringify({
        'logging in': [{ user: 'ada' }, { user: 'bo', locked: true }],
        'logging out': [],
      }),
      'deep/login.spec.mjs': () => {
        feature('logging in')
          .expect(({ user, locked }) => log([user, locked]))
          .where(fromFile());
        feature('logging off')
          .expect(() => true)
          .where(fromFile());
      },
    });
    expect([run.states, run.log]).to.deep.equal([
      ['passed', 'passed', 'failed'],
      [
        ['ada', null],
        ['bo', true],
      ],
    ]);
    expect(run.cause).to.match(
      /^deep\/login.spec.json has no rows under the key "logging off"\..* Its keys are:\n {2}"logging in"\n {2}"logging out"$/,
    );
  });

  it('takes a URL, or options alone', () => {
    const folder = workspace({ 'a.spec.json': '{ "k": [{ "a": 1 }] }' });
    const feature = { name: 'k', file: join(folder, 'a.spec.ts') };
    for (const provider of [fromFile(pathToFileURL(join(folder, 'a.spec.json'))), fromFile({ key: 'k' })])
      expect(provider(feature)).to.deep.equal([{ a: 1 }]);
  });

  it('refuses what is missing, too large, no file, or of another kind', () => {
    const folder = workspace({ 'big.csv': '', 'folder.csv/x': '' });
    truncateSync(join(folder, 'big.csv'), 101 * 1024 * 1024);
    const reading = (path) => () => fromFile(path)({ name: 'f', file: join(folder, 'a.spec.js') });
    expect(reading('gone.csv')).to.throw(
      'gone.csv does not exist. A path for fromFile() is relative to the spec file.',
    );
    expect(reading('big.csv')).to.throw('big.csv is larger than 100 MB');
    expect(reading('folder.csv')).to.throw('folder.csv is not a file.');
    expect(reading('a.xlsx')).to.throw('fromFile() reads .csv, .tsv, .json, .jsonl and .yaml files.');
    expect(reading(7)).to.throw("fromFile() needs a file's path, but got 7.");
  });
});

import { expect } from 'chai';
import { read, readWithDoubts } from '../../support/data-file.js';

describe('a data file', () => {
  it('gives an empty string for "", if that is asked for', () => {
    const csv = 'name,note,n\nann,"",1\nbob,,""\n';
    expect(read('a.csv', csv).map(Object.values)).to.deep.equal([
      ['ann', undefined, 1],
      ['bob', undefined, undefined],
    ]);
    expect(read('a.csv', csv, { keepEmptyQuotes: true }).map(Object.values)).to.deep.equal([
      ['ann', '', 1],
      ['bob', undefined, ''],
    ]);
  });

  for (const cells of [
    ['$1250.50', '$3.00'],
    ['"1.250,50 €"', '-3 €'],
    ['(£3)', 'US$4'],
  ]) {
    it(`is doubted for a column of ${cells.join(' and ')}, which stays text`, () => {
      const csv = `item,price\na,${cells[0]}\nb,${cells[1]}\n`;
      const { rows, doubts } = readWithDoubts('a.csv', csv);
      expect(doubts.join()).to.match(/line 2: the column "price" has only amounts.*schema.*\[amounts-as-text\]/);
      expect([rows[1].price, read('a.csv', csv, { text: ['price'] })[1].price]).to.deep.equal([cells[1], cells[1]]);
    });
  }

  it('reads a mixed column cell by cell', () =>
    expect(read('a.csv', 'a,b\n1,3\n2,abc\n3,false\n', { mixed: ['b'] }).map(({ b }) => b)).to.deep.equal([
      3,
      'abc',
      false,
    ]));

  it('is not doubted for text that has an amount among it', () =>
    expect(read('a.csv', 'a,b\n1,$3\n2,free\n')).to.have.length(2));

  it('is read from the second row of its header with the option that the message names', () =>
    expect(read('a.csv', 'Input,,Output\na,b,sum\n1,2,3\n', { header: 2 })).to.deep.equal([{ a: 1, b: 2, sum: 3 }]));

  for (const [name, content, message] of [
    ['a.csv', 'Input,,Output\na,b,sum\n1,2,3\n', /line 1: .*two rows.*\{ header: 2 \}/],
    ['a.jsonl', '[\n  { "a": 1 }\n]\n', /line 1: this is a JSON array.*Rename it to \.json/],
    ['a.csv', 'a,b\n1,2\r3,4\r5,6,7\n', /line 4/],
    ['a.jsonl', '[{ "a": 1 }, { "a": 2 }]', /line 1: this is a JSON array/],
    ['a.yaml', '- a: 1\n\tb: 2\n', /line 2: the line is indented with a tab/],
    ['a.yaml', '- a: 1\n  b:\u00a02\n', /line 2: there is a no-break space/],
    ['a.yaml', '- a:\u00a01\n', /line 1: there is a no-break space/],
    ['a.json', '[{\n  "a":\u00a01 }]', /line 2: there is a no-break space/],
    ['a.yaml', '```yaml\n- a: 1\n```\n', /line 1: the file is wrapped in a Markdown fence/],
    ['a.json', '\n```json\n[]\n```\n', /line 2: the file is wrapped in a Markdown fence/],
    ['a.csv', '```csv\na,b\n1,2\n```\n', /line 1: the file is wrapped in a Markdown fence/],
    ['a.csv', '\n```\na\n1\n```\n', /line 2: the file is wrapped in a Markdown fence/],
    ...['', ' \n', '// later'].map((text) => ['a.json', text, /a\.json is empty/]),
    ...['', '# later\n', '---\n'].map((text) => ['a.yaml', text, /a\.yaml is empty/]),
  ])
    it(`names what is wrong with ${name}: ${JSON.stringify(content)}`, () =>
      expect(() => read(name, content)).to.throw(message));

  it('keeps a no-break space, a tab and a fence inside its text', () =>
    expect(read('a.yaml', '- a: |\n    ```\n    \tb:\u00a0c\n')).to.deep.equal([{ a: '```\n\tb:\u00a0c\n' }]));
});

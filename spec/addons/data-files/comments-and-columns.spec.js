import { expect } from 'chai';
import { read, readWithDoubts } from '../../support/data-file.js';

const OPTIONS = { comment: '#', columns: ['a', 'b'] };

describe('a CSV file with comments, or with no header', () => {
  for (const lineEnd of ['\n', '\r\n', '\r', '\r\r\n']) {
    const lines = ['# It\'s "odd; really, yes', '#', '1,x', '', '  # indented', '2,y', '# last'];

    it(`is read with lines that end in ${JSON.stringify(lineEnd)}`, () =>
      expect(read('a.csv', lines.join(lineEnd), OPTIONS)).to.deep.equal([
        { a: 1, b: 'x' },
        { a: 2, b: 'y' },
      ]));

    it(`counts comments that end in ${JSON.stringify(lineEnd)} as lines`, () => {
      const readWith = (lastLine) => () => read('a.csv', [...lines, lastLine].join(lineEnd), OPTIONS);
      expect(readWith('3,z,z')).to.throw(/line 8: the row has 3 cells, but \{ columns \} names 2 \(a, b\)/);
      expect(readWith('3,"z')).to.throw(/line 8: a quote is never closed/);
    });
  }

  for (const [content, options, rows] of [
    [
      'x,#fff\n"#1",a#b\ny,"one\n# two"\n',
      OPTIONS,
      [
        ['x', '#fff'],
        ['#1', 'a#b'],
        ['y', 'one\n# two'],
      ],
    ],
    [
      '\t#x\ny\tz\n',
      OPTIONS,
      [
        [undefined, '#x'],
        ['y', 'z'],
      ],
    ],
    [
      '1,5;2,5\n3,5;4,5\n',
      OPTIONS,
      [
        [1.5, 2.5],
        [3.5, 4.5],
      ],
    ],
    ['sep=|\n# note\n1|2\n', { ...OPTIONS, text: ['b'] }, [[1, '2']]],
    ['x\ny\n', { columns: ['a'] }, [['x'], ['y']]],
    ['// a; b\na,b\n// c\n1,2\n', { comment: '//' }, [[1, 2]]],
    ['# note\nTitle\na,b\n1,2\n', { comment: '#', header: 3 }, [[1, 2]]],
    ['#,b\n#1,2\n', {}, [['#1', 2]]],
  ])
    it(`reads ${JSON.stringify(content)}`, () =>
      expect(read('a.csv', content, options).map(Object.values)).to.deep.equal(rows));

  for (const [content, options, message] of [
    ['# cases\n1,2\n# more\n3,4\n', {}, /\{ comment: '#' \}.*\{ columns: /],
    ['# "cases\n1,2\n"3,4\n', {}, /\{ comment: '#' \}.*\{ columns: /],
    ['# cases\n1,2\n', { columns: ['a', 'b'] }, /line 1: .*\{ comment: '#' \}\.$/],
    ['x,x\ny,z\n', {}, /is repeated.*\{ columns: /],
    ['# cases\na,b\n1,2\n', OPTIONS, /line 2: this is a header/],
    ['1,2\n', { ...OPTIONS, header: 1 }, /both \{ columns \} and \{ header \}/],
    ['1,2\n', { ...OPTIONS, text: ['c'] }, /no column "c"/],
    ...[[], ['a', 'a'], ['a', ''], 'a'].map((columns) => ['1,2\n', { columns }, /one or more different names/]),
    ...['', ' ', '"', true].map((comment) => ['1,2\n', { comment }, /what a comment line starts with/]),
  ])
    it(`refuses ${JSON.stringify(content)} with ${JSON.stringify(options)}`, () =>
      expect(() => read('a.csv', content, options)).to.throw(message));

  it('names the option in the doubt about a header that looks like a row', () =>
    expect(readWithDoubts('a.csv', '# cases\n1,2\n3,4\n', { comment: '#' }).doubts.join()).to.match(
      /line 2: .*looks like a row.*\{ columns \}/,
    ));
});

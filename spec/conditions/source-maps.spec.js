import { createRequire } from 'node:module';
import { join } from 'node:path';
import { decodedMappings, encodedMappings, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { repository, workspace } from '../support/workspace.js';

/** The package does not export the code under test, so that code is bundled by itself. */
function loadCodeUnderTest() {
  const contents = "export * from './inline-source-map.js'; export * from './insertions.js';";
  const resolveDir = join(repository, 'lib/conditions/recording');
  const outfile = join(workspace(), 'maps.cjs');
  const define = { 'import.meta.url': '__filename' };
  buildSync({ stdin: { contents, resolveDir }, bundle: true, platform: 'node', define, outfile });
  return createRequire(import.meta.url)(outfile);
}

const { Insertions, withSourceMap } = loadCodeUnderTest();

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;
const COMMENT = '//# sourceMappingURL=data:application/json;base64,';
/** Inserted text is made of this character, which the code never has. */
const INSERTED = '§';
const SETTINGS = { seed: 7, numRuns: 300 };

const token = fc.constantFrom('a', 'word', 'x'.repeat(600), ' ', '(', '.', 'é', '😀', '\n', '\r\n', '\u2028');
/** Each piece is a token, with the widths of the closings and the openings that are inserted before it. */
const widths = fc.array(fc.integer({ min: 1, max: 700 }), { maxLength: 2 });
const pieces = fc.array(fc.record({ token, closings: widths, openings: widths }), { minLength: 1, maxLength: 25 });

const column = fc.oneof(fc.nat(12), fc.nat(1500));
const segment = fc.oneof(
  fc.tuple(column),
  fc.tuple(column, fc.constant(0), fc.nat(50), fc.nat(2000)),
  fc.tuple(column, fc.constant(0), fc.nat(50), fc.nat(2000), fc.nat(1)),
);
/** The segments of a line are in any order. */
const compilerLines = fc.array(fc.uniqueArray(segment, { selector: ([start]) => start }), { maxLength: 8 });

const codeOf = (list) => `${list.map((piece) => piece.token).join('')};\n`;

function edit(list, comment = '') {
  const editor = new Insertions(codeOf(list) + comment);
  let position = 0;
  for (const piece of list) {
    for (const width of piece.openings) editor.addOpening(position, INSERTED.repeat(width));
    for (const width of piece.closings) editor.addClosing(position, INSERTED.repeat(width));
    position += piece.token.length;
  }
  const [code, base64, ...more] = withSourceMap(editor, '/project/a.js').split(COMMENT);
  expect(more).to.deep.equal([]);
  return { code, map: new TraceMap(Buffer.from(base64, 'base64').toString()) };
}

/** Returns each character of the original code, with its line, and its column before and after the insertions. */
function charactersOf(editedCode) {
  return editedCode.split(LINE_BREAK).flatMap((text, index) => {
    const matches = [...text.matchAll(new RegExp(`[^${INSERTED}]`, 'g'))];
    return matches.map((match, before) => ({ line: index + 1, before, after: match.index }));
  });
}

describe('the source map of instrumented code', () => {
  it('leads from each character to where the compiler’s map led', () => {
    const property = fc.property(pieces, compilerLines, (list, lines) => {
      const header = { version: 3, sources: ['file:///project/a.ts'], names: ['one', 'two'] };
      // The constructor would sort the segments, so they are added afterwards.
      const unsorted = new TraceMap({ ...header, mappings: [] });
      decodedMappings(unsorted).push(...lines);
      const json = JSON.stringify({ ...header, mappings: encodedMappings(unsorted) });
      const compilerMap = new TraceMap(json);

      const { code, map } = edit(list, COMMENT + Buffer.from(json).toString('base64'));
      expect(code.replaceAll(INSERTED, '')).to.equal(codeOf(list));
      const characters = charactersOf(code);
      const actual = characters.map(({ line, after }) => originalPositionFor(map, { line, column: after }));
      const expected = characters.map(({ line, before }) => originalPositionFor(compilerMap, { line, column: before }));
      expect(JSON.stringify(actual)).to.equal(JSON.stringify(expected));
    });
    fc.assert(property, SETTINGS);
  });

  it('leads from each word to itself, if there was no compiler', () => {
    const property = fc.property(pieces, (list) => {
      const { code, map } = edit(list);
      const lines = codeOf(list).split(LINE_BREAK);
      expect(map.sourcesContent).to.deep.equal([codeOf(list)]);
      for (const { line, before, after } of charactersOf(code)) {
        const isInsideWord = before > 0 && /\w\w/.test(lines[line - 1].slice(before - 1, before + 1));
        if (isInsideWord) continue;
        expect(originalPositionFor(map, { line, column: after })).to.include({ line, column: before });
      }
    });
    fc.assert(property, SETTINGS);
  });
});

import type * as Yaml from 'yaml';
import { settings } from '../../context/settings.js';
import { isHash } from '../../data/cell.js';
import { tooManyRows } from '../../data/collect.js';
import { misuse } from '../../model/errors.js';
import { lazyModule } from '../../support/load.js';
import { grouped } from '../../support/words.js';
import { messageOf } from '../../values/printing/error-text.js';
import { lineAt } from './decode.js';
import { checkRoomFor, DEEPEST, tooDeep } from './limits.js';
import { emptyFileError, pasteError } from './pasted-text.js';

const yaml = lazyModule<typeof Yaml>('yaml');

/** How often the value of one anchor may be repeated, also through other aliases. */
const MOST_ALIASES = 10_000;

export function parseYaml(text: string, file: string): unknown {
  const { Composer, isScalar, isSeq, visit } = yaml();
  const placeOf = (offset: number): string => `${file}, line ${lineAt(text, offset)}`;
  const [document, second] = new Composer({ merge: true, logLevel: 'error' }).compose(
    tokensOf(text, file, placeOf),
    true,
  );
  if (!document) throw emptyFileError(file);
  const [fault] = [...document.errors, ...document.warnings];
  if (fault && /^ *\t/.test(text.slice(text.lastIndexOf('\n', fault.pos[0]) + 1)))
    throw misuse(`${placeOf(fault.pos[0])}: the line is indented with a tab, which YAML does not allow. Use spaces.`);
  if (fault)
    throw pasteError(text, file) ?? misuse(`${placeOf(fault.pos[0])}: this is not valid YAML. ${fault.message}.`);
  if (second?.contents && !('source' in second.contents && second.contents.source === ''))
    throw misuse(`${placeOf(second.range[0])}: a second document starts. Put all the rows in one list.`);
  const { contents } = document;
  if (!contents || (isScalar(contents) && contents.source === '')) throw emptyFileError(file);
  // With no plain space after its colon, a key and its value are one text.
  const pasted = (isSeq(contents) ? contents.items : [contents]).some(isScalar) && pasteError(text, file);
  if (pasted) throw pasted;

  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value === 'number' && !node.tag && isCode(node.source ?? '', node.value))
        node.value = node.source;
    },
  });
  try {
    return document.toJS({ maxAliasCount: MOST_ALIASES });
  } catch (error) {
    throw misuse(
      messageOf(error).includes('alias count')
        ? `${file}: its aliases repeat a value more than ${grouped(MOST_ALIASES)} times, which is the limit. Use fewer.`
        : `${file}: this is not valid YAML. ${messageOf(error)}.`,
    );
  }
}

/** As in other files, what a number would lose stays text. */
function isCode(source: string, value: number): boolean {
  return /^0\d+$/.test(source) || isHash(source) || (/^[-+]?\d+$/.test(source) && !Number.isSafeInteger(value));
}

/** The limits are checked as the text is read, since what follows recurses and takes much memory. */
function* tokensOf(text: string, file: string, placeOf: (offset: number) => string): Generator<Yaml.CST.Token> {
  const { Lexer, Parser } = yaml();
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    const [, root] = parser.stack;
    if (parser.stack.length > DEEPEST.yaml + 2) throw tooDeep(placeOf(parser.offset), DEEPEST.yaml);
    if (root?.type === 'block-seq' && root.items.length > settings.maxRows + 1) throw tooManyRows(`${file} has`);
    if (++count % 100_000 === 0) checkRoomFor('yaml', count, file);
  }
  yield* parser.end();
}

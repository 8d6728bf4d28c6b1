import type * as Yaml from 'yaml';
import { settings } from '../../context/settings.js';
import { looksLikeHash } from '../../data/cell.js';
import { tooManyRows } from '../../data/collect.js';
import { misuse } from '../../model/errors.js';
import { lazyModule } from '../../support/load.js';
import { formatNumber } from '../../support/words.js';
import { messageOf } from '../../values/printing/error-text.js';
import { checkMemoryFor, MAX_DEPTH, MIN_ITEMS_TO_CHECK, tooDeepError } from './limits.js';
import { placeAt } from './line-number.js';
import { emptyFileError, findPasteError } from './text-errors.js';

const yaml = lazyModule<typeof Yaml>('yaml');

/** How often the value of one anchor may be repeated, also through other aliases. */
const MAX_ALIAS_COUNT = 10_000;
/** The parser's stack has an entry for each open list and map, and two more: the document and the current scalar. */
const EXTRA_STACK_ENTRIES = 2;

const TAB_IN_INDENT = /^ *\t/;
/** Matches a code such as `007`. */
const LEADING_ZERO = /^0\d+$/;
const INTEGER = /^[-+]?\d+$/;

/** Parses a file that has one YAML document. `file` is for messages. */
export function parseYaml(text: string, file: string): unknown {
  const { Composer } = yaml();
  const composer = new Composer({ merge: true, logLevel: 'error' });
  // This makes the composer return a document even for a file that has only comments or errors.
  const forceDocument = true;
  const [document, secondDocument] = composer.compose(tokenizeWithinLimits(text, file), forceDocument);
  if (!document) throw emptyFileError(file);

  checkSyntax(document, text, file);
  // A `---` at the end of the file starts an empty document, which does no harm.
  if (secondDocument && !isEmpty(secondDocument)) {
    const place = placeAt(file, text, secondDocument.range[0]);
    throw misuse(`${place}: a second document starts. Put all the rows in one list.`);
  }
  if (isEmpty(document)) throw emptyFileError(file);
  checkForPasteDamage(document, text, file);

  keepCodesAsText(document);
  return toJavaScript(document, file);
}

/** Checks the limits while the text is read, since composing the document is recursive and takes much memory. */
function* tokenizeWithinLimits(text: string, file: string): Generator<Yaml.CST.Token> {
  const { Lexer, Parser } = yaml();
  const parser = new Parser();
  let tokenCount = 0;
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);

    const depth = parser.stack.length - EXTRA_STACK_ENTRIES;
    if (depth > MAX_DEPTH.yaml) throw tooDeepError(placeAt(file, text, parser.offset), MAX_DEPTH.yaml);

    // `stack[0]` is the document, and `stack[1]` is its outermost value. If that is a list, its items are the rows. The
    // last item may hold only white space or a comment, so it is not counted.
    const topLevelNode = parser.stack[1];
    const rowCount = topLevelNode?.type === 'block-seq' ? topLevelNode.items.length - 1 : 0;
    if (rowCount > settings.maxRows) throw tooManyRows(`${file} has`);

    tokenCount++;
    // Memory is checked at intervals, and not for every token.
    if (tokenCount % MIN_ITEMS_TO_CHECK === 0) checkMemoryFor('yaml', tokenCount, file);
  }
  yield* parser.end();
}

function checkSyntax(document: Yaml.Document.Parsed, text: string, file: string): void {
  const problem = document.errors[0] ?? document.warnings[0];
  if (!problem) return;

  const [offset] = problem.pos;
  const place = placeAt(file, text, offset);
  const lineStart = text.lastIndexOf('\n', offset) + 1;
  if (TAB_IN_INDENT.test(text.slice(lineStart))) {
    throw misuse(`${place}: the line is indented with a tab, which YAML does not allow. Use spaces.`);
  }
  throw findPasteError(text, file) ?? misuse(`${place}: this is not valid YAML. ${problem.message}.`);
}

function isEmpty({ contents }: Yaml.Document.Parsed): boolean {
  return !contents || ('source' in contents && contents.source === '');
}

/**
 * A row such as `- key: value` is still valid YAML if the space after the colon is a no-break space. But it is then
 * read as one string. So a scalar in the place of a row is a reason to look for damage.
 */
function checkForPasteDamage({ contents }: Yaml.Document.Parsed, text: string, file: string): void {
  const { isScalar, isSeq } = yaml();
  const topLevelNodes = isSeq(contents) ? contents.items : [contents];
  if (!topLevelNodes.some(isScalar)) return;
  const pasteError = findPasteError(text, file);
  if (pasteError) throw pasteError;
}

/** As in a CSV file, a value stays text if it would lose digits as a number. A tag such as `!!int` overrides that. */
function keepCodesAsText(document: Yaml.Document.Parsed): void {
  yaml().visit(document, {
    Scalar(_key, node) {
      if (typeof node.value !== 'number' || node.tag) return;
      if (isCode(node.source ?? '', node.value)) node.value = node.source;
    },
  });
}

function isCode(source: string, value: number): boolean {
  if (LEADING_ZERO.test(source) || looksLikeHash(source)) return true;
  return INTEGER.test(source) && !Number.isSafeInteger(value);
}

function toJavaScript(document: Yaml.Document.Parsed, file: string): unknown {
  try {
    return document.toJS({ maxAliasCount: MAX_ALIAS_COUNT });
  } catch (error) {
    const message = messageOf(error);
    if (message.includes('alias count')) {
      throw misuse(
        `${file}: its aliases repeat a value more than ${formatNumber(MAX_ALIAS_COUNT)} times, which is the limit. Use fewer.`,
      );
    }
    throw misuse(`${file}: this is not valid YAML. ${message}.`);
  }
}

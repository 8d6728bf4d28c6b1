// Puts the user's text into Markdown, so that it is shown as it was typed.

import { unicodeEscape } from '../../../support/words.js';
import { escapeControls } from '../../../values/printing/print.js';

/** Each of these matches one character that Markdown would read as syntax. */
const SYNTAX_PATTERNS = [
  // These are syntax anywhere: escapes, code, emphasis, links, tables, strikethrough and maths.
  /[\\`*[\]|~$]/u,
  // An underscore is syntax at the start or end of a word, as in `_a_`, but not in `snake_case`.
  /(?<![\p{L}\d])_/u,
  /_(?![\p{L}\d])/u,
  // These start a list item, or underline a heading: `- a`, `+ a` and `===`.
  /^[-+=]/u,
  // This starts the rule under the heading of a table, which needs no pipes if it has one column: `:--`.
  /^:(?=-)/u,
  // These would start a link that `WEB_ADDRESS` has not matched. Such a link shows the escapes in it as they are.
  /(?<=https?|ftp):(?=\/\/)/u,
  /(?<=www)\./u,
  // This is the dot or bracket of a numbered item: `1. a` or `1) a`.
  /(?<=^\d+)[.)]/u,
  // This starts a heading, as in `## a`. The placeholder in `#n is odd` does not.
  /^#(?=#*(?:\s|$))/u,
  // This ends a heading, as in `a ##`, where Markdown would drop it.
  /(?<=\s)#(?=#*$)/u,
];

/** A bracket belongs to an address only as one of a pair, so that the link in `(see https://example.com)` ends in time. */
const ADDRESS_CHARACTER = String.raw`[^\s\p{Cc}\p{Cs}\p{Cf}<>"\x60\\()[\]{}]`;
const BRACKETED = String.raw`\(${ADDRESS_CHARACTER}*\)|\[${ADDRESS_CHARACTER}*\]|\{${ADDRESS_CHARACTER}*\}`;
const ADDRESS_START = String.raw`(?<![a-z\d])(?:(?:https?|ftp)://|www\.)(?=[\p{L}\d[])`;
/** Matches an address that GitHub would make a link of, without the punctuation of the sentence around it. */
const WEB_ADDRESS = String.raw`${ADDRESS_START}(?:${ADDRESS_CHARACTER}|${BRACKETED})+(?<![.,:;!?'])`;

/** Matches each part of a text that cannot be written as it is. The name of the group says what kind of part it is. */
const SPECIAL_PART = new RegExp(
  [
    // A `!` before a link could make an image of the link.
    `(?<bang>!?)(?<address>${WEB_ADDRESS})`,
    `(?<syntax>${SYNTAX_PATTERNS.map(({ source }) => source).join('|')})`,
    String.raw`(?<invisible>(?:(?!\n)[\p{Cc}\p{Cs}\u2028\u2029])+)`,
    // HTML gives the first three a meaning. A line break would end a heading or a row.
    String.raw`[&<>\n]`,
    // White space is not shown at either end of a line, and a space is not shown after another.
    String.raw`^\s|\s$|(?<=[ \n]) | (?=\n)`,
  ].join('|'),
  'giu',
);

const HTML_FORMS: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\n': '<br>', ' ': '&nbsp;' };
/** Matches an address that cannot stand between `<` and `>`: it has no scheme, a table's `|`, or text such as `&amp;`. */
const UNFIT_FOR_AUTOLINK = /^www|\||&#?\w+;/i;
const LONE_SURROGATE = /\p{Cs}/gu;
const LINE_BREAK_WITH_SPACES = /\s*\n\s*/g;

/** Returns one line of Markdown that shows `text` as it is. A web address in the text becomes a link to that address. */
export function escapeMarkdown(text: string): string {
  return text.replace(SPECIAL_PART, (part: string, ...rest: unknown[]) => {
    const { bang, address, syntax, invisible } = rest.at(-1) as Record<string, string | undefined>;
    if (address) return bang ? `\\!${linkTo(address)}` : linkTo(address);
    if (syntax) return `\\${syntax}`;
    // The code style tells a tab from a backslash that is followed by a `t`.
    if (invisible) return inlineCode(invisible.replace(LONE_SURROGATE, unicodeEscape));
    return HTML_FORMS[part] ?? characterReference(part);
  });
}

/** Markdown reads no escape inside a bare address, so each link has marks for its start and its end. */
function linkTo(address: string): string {
  if (!UNFIT_FOR_AUTOLINK.test(address)) return `<${address}>`;
  const text = address.replace(/[*_[\]|~$&]/g, (character) => HTML_FORMS[character] ?? `\\${character}`);
  const url = address.replace(/^(?=www)/i, 'http://');
  const target = url.replaceAll('&', '&amp;').replaceAll('|', '%7C');
  return `[${text}](<${target}>)`;
}

function characterReference(character: string): string {
  return `&#${character.codePointAt(0)};`;
}

export function inlineCode(code: string): string {
  const oneLine = escapeControls(code.replace(LINE_BREAK_WITH_SPACES, ' '));
  const fence = fenceFor(code, 1);
  // Without the padding, a backtick at either end of the code would join the fence.
  const padding = code.includes('`') ? ' ' : '';
  return `${fence}${padding}${oneLine}${padding}${fence}`;
}

export function codeBlock(text: string): string {
  const fence = fenceFor(text, 3);
  return `${fence}text\n${text}\n${fence}`;
}

/** Returns a run of backticks that is longer than any run in `text`. */
function fenceFor(text: string, minLength: number): string {
  const runs = text.match(/`+/g) ?? [];
  const length = Math.max(minLength, ...runs.map((run) => run.length + 1));
  return '`'.repeat(length);
}

// Puts the user's text into Markdown, so that it is shown as it was typed.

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
  // This is the dot or bracket of a numbered item: `1. a` or `1) a`.
  /(?<=^\d+)[.)]/u,
  // This starts a heading, as in `## a`. The placeholder in `#n is odd` does not.
  /^#(?=#*(?:\s|$))/u,
  // This ends a heading, as in `a ##`, where Markdown would drop it.
  /(?<=\s)#(?=#*$)/u,
];
const MARKDOWN_SYNTAX = new RegExp(SYNTAX_PATTERNS.map(({ source }) => source).join('|'), 'gu');

const HTML_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
/** Matches a space that would not be shown: one at either end, or one after another space. */
const COLLAPSING_SPACE = /^ | $|(?<= ) /g;
const LINE_BREAK_WITH_SPACES = /\s*\n\s*/g;

/** Returns `text` as one line, in which nothing is read as Markdown or HTML. */
export function escapeMarkdown(text: string): string {
  return escapeControls(text)
    .replace(MARKDOWN_SYNTAX, (character) => `\\${character}`)
    .replace(/[&<>]/g, (character) => HTML_ENTITIES[character] ?? character)
    .replace(COLLAPSING_SPACE, '&nbsp;');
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

import { Lexer } from 'marked';
import { read } from './pages.js';

/**
 * Splits a page at its `##` and `###` headings. A section has its `title`, the title of the `##` heading that it is under
 * as `chapter`, and the Markdown `tokens` up to the next heading.
 */
export function sectionsOf(page) {
  const sections = [];
  let chapter;
  for (const token of Lexer.lex(read(page))) {
    if (token.type === 'heading') {
      if (token.depth === 2) chapter = token.text;
      sections.push({ title: token.text, depth: token.depth, chapter, tokens: [] });
    } else if (token.type !== 'space') {
      sections.at(-1).tokens.push(token);
    }
  }
  return sections;
}

/** Returns the texts between backticks. */
export function codeSpansIn(text) {
  return Array.from(text.matchAll(/`([^`]+)`/g), ([, code]) => code);
}

import { escapeControls } from '../../../values/printing/print.js';

/** One line of a user's text, which no part of Markdown or HTML may take for its own. */
export function plain(text: string): string {
  return escapeControls(text)
    .replace(
      /[\\`*[\]|~$]|(?<![\p{L}\d])_|_(?![\p{L}\d])|^[-+=]|^#(?=#*(?:\s|$))|(?<=^\d+)[.)]|(?<=\s)#(?=#*$)/gu,
      '\\$&',
    )
    .replace(/[&<>]/g, (sign) => ({ '&': '&amp;', '<': '&lt;' })[sign] ?? '&gt;')
    .replace(/^ | $|(?<= ) /g, '&nbsp;');
}

/** More backticks than any run of them in `text`. */
function fenceFor(text: string, least: number): string {
  return '`'.repeat(Math.max(least, ...Array.from(text.matchAll(/`+/g), ([run]) => run.length + 1)));
}

export function inlineCode(code: string): string {
  const [fence, gap] = [fenceFor(code, 1), code.includes('`') ? ' ' : ''];
  return `${fence}${gap}${escapeControls(code.replace(/\s*\n\s*/g, ' '))}${gap}${fence}`;
}

export function codeBlock(text: string): string {
  return `${fenceFor(text, 3)}text\n${text}\n${fenceFor(text, 3)}`;
}

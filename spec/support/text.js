/** A tag for a template. It returns the text as typed, without its common indent and its first and last blank lines. */
export function text(strings, ...values) {
  const typed = String.raw(strings, ...values).replaceAll('\\`', '`');
  const lines = typed.replace(/^\n/, '').replace(/\n *$/, '').split('\n');

  const indents = lines.filter((line) => line.trim() !== '').map((line) => line.search(/\S/));
  const commonIndent = Math.min(...indents);
  return lines.map((line) => line.slice(commonIndent)).join('\n');
}

/**
 * Returns the width of the indentation that all the lines share. Blank lines do not count. If all are blank, it is
 * `Infinity`.
 */
export function commonIndentOf(lines: readonly string[]): number {
  const filledLines = lines.filter((line) => line.trim() !== '');
  const indents = filledLines.map((line) => line.search(/\S/));
  return Math.min(...indents);
}

/**
 * Returns the width of the indentation that all the lines share. Blank lines do not count. If all the lines are blank,
 * it returns `Infinity`.
 */
export function commonIndentOf(lines: readonly string[]): number {
  const filledLines = lines.filter((line) => line.trim() !== '');
  const indents = filledLines.map((line) => line.search(/\S/));
  return Math.min(...indents);
}

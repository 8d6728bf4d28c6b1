/** Returns the number of the line, from 1, that holds the character at `offset`. */
export function lineNumberAt(text: string, offset: number): number {
  let lineNumber = 1;
  let lineEnd = text.indexOf('\n');
  while (lineEnd !== -1 && lineEnd < offset) {
    lineNumber++;
    lineEnd = text.indexOf('\n', lineEnd + 1);
  }
  return lineNumber;
}

/** Returns a place for a message, such as "prices.csv, line 3". */
export function placeAt(file: string, text: string, offset: number): string {
  return `${file}, line ${lineNumberAt(text, offset)}`;
}

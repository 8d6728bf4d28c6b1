/** Writes one of the library's own lines. The prototype's `write` gets past captureOutput() and any stub. */
export function warn(message: string, lead: string = ''): void {
  const { write } = Object.getPrototypeOf(process.stderr) as { write(text: string): unknown };
  write.call(process.stderr, `${lead}blockspec: ${message}\n`);
}

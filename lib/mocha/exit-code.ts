/** For a failure that no test or hook can carry: if `complaint` gives one as the process exits, the run fails. */
export function failAtExit(complaint: () => string | undefined): void {
  const check = (): void => {
    const message = complaint();
    if (message === undefined) return;
    process.stderr.write(`\nblockspec: ${message}\n`);
    process.exitCode ||= 1;
  };
  process.once('exit', check);
  // Mocha sets its own exit code from a listener that it adds at the end of the run, so ours must move behind it.
  process.once('beforeExit', () => process.off('exit', check).once('exit', check));
}

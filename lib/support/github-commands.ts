// GitHub Actions reads a job's stdout and stderr, and obeys text such as `::error::` or `##[add-mask]` as a workflow command.
// A title, a message or a doubt may quote such text.

/** A command is a line that starts with `::`, or that has `##[` anywhere. This matches up to the first `:`, or the `##`. */
const START_OF_COMMAND = /^(?:[^\S\r\n]|\u0085)*:(?=:)|##(?=\[)/gm;
const ZERO_WIDTH_SPACE = '\u200b';

/** A test may change the environment, and GitHub reads the output all the same. */
const hasStartedInGithubActions = hasGithubVariable();

function hasGithubVariable(): boolean {
  return process.env['GITHUB_ACTIONS'] === 'true';
}

/** In GitHub Actions, this puts an invisible character into anything that would be a command. Elsewhere it changes nothing. */
export function escapeGithubCommands(text: string): string {
  if (!hasStartedInGithubActions && !hasGithubVariable()) return text;
  return text.replace(START_OF_COMMAND, (start) => start + ZERO_WIDTH_SPACE);
}

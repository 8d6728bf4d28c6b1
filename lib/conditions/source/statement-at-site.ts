import { linesOf } from '../../context/source-files.js';
import type { Site } from '../../support/site.js';

/** How many lines above the call are searched for the end of the previous statement. */
const LINES_ABOVE = 3;
const LINE_COMMENT = /\/\/.*/g;
/** Code that ends in `;` or in the `{` of a block. The `${` of a template does not count. */
const ENDS_BEFORE_STATEMENT = /(?:;|(?<!\$)\{)\s*$/;
/** A call whose value an operator uses, as in `matches(a, b) || fail()`. */
const OPERATOR_AFTER_CALL = /\)\s*(?:&&|\|\||\?)/;

/**
 * Whether the call of the function `name` at `site` is a statement of its own, so that its value is thrown away. This
 * reads the lines of the file. It is for calls in a helper or a plain test, where there is no condition whose facts
 * could tell.
 */
export function startsStatement(site: Site, name: string): boolean {
  const { file, line, column } = site.position ?? { file: '', line: 0, column: 0 };
  // Code that is in no file has no lines, so this function returns false for it.
  const lines = linesOf(file) ?? [];
  const linesUpToCall = lines.slice(Math.max(line - 1 - LINES_ABOVE, 0), line);
  const linesAbove = linesUpToCall.slice(0, -1);
  const lineOfCall = linesUpToCall.at(-1) ?? '';

  const textBefore = [...linesAbove, lineOfCall.slice(0, column - 1)].join('\n');
  if (!ENDS_BEFORE_STATEMENT.test(textBefore.replace(LINE_COMMENT, ''))) return false;

  const textFromCall = lineOfCall.slice(column - 1);
  // Such as `matches(a, b);` or `matches(a, b) });`.
  const callUpToEndOfLineOrBlock = new RegExp(String.raw`^${name}\(.*\);?\s*(?:\}.*)?$`);
  return callUpToEndOfLineOrBlock.test(textFromCall) && !OPERATOR_AFTER_CALL.test(textFromCall);
}

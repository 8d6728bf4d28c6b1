import { misuse } from '../../model/errors.js';
import { lineAt } from './decode.js';

// What an editor or a paste does to a JSON or YAML file. A parser tells only of what follows from it.

const FENCE = /```(?<=^\s*```)/;
const NO_BREAK_SPACE = /\u00a0(?<=(?:^[ \t]*-?|^[ \t-]*[^\s:]+:).)/m;

/** For a file that could not be read: the error that names the likely cause, if there is one. */
export function pasteError(text: string, file: string): Error | undefined {
  const refusal = (sign: RegExp, cause: string): Error | undefined => {
    const found = sign.exec(text);
    return found ? misuse(`${file}, line ${lineAt(text, found.index)}: ${cause}.`) : undefined;
  };
  return (
    refusal(FENCE, 'the file is wrapped in a Markdown fence. Remove the lines with ```') ??
    refusal(
      NO_BREAK_SPACE,
      'there is a no-break space (U+00A0), as a paste from a web page leaves. Type a plain space in its place',
    )
  );
}

export function emptyFileError(file: string): Error {
  return misuse(`${file} is empty. Write a list of rows in it, or [] and pass { allowEmpty: true } to where().`);
}

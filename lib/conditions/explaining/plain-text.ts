import { sourceOf } from '../../support/function-source.js';
import { clip } from '../../values/printing/print.js';
import { layOut } from '../diagram/layout.js';
import { tidyPrinter } from '../diagram/tidy.js';
import { syntaxTreeOf } from '../source/syntax-tree.js';
import { tryExplaining } from './try-explaining.js';

const MAX_RAW_LENGTH = 1000;

/**
 * Returns the code of a condition, as near to what was typed as possible, and with no values drawn under it. `part`
 * chooses between the body and the whole function.
 */
export function plainText(condition: object, part: 'body' | 'whole' = 'body'): string {
  const tidied = tryExplaining(() => tidiedTextOf(condition, part));
  if (tidied === undefined) return clip(sourceOf(condition), MAX_RAW_LENGTH);
  // The body is laid out like a diagram that has no values.
  return part === 'body' ? layOut(tidied, []) : tidied;
}

/** The text without what a compiler has added. Returns `undefined` if the condition cannot be parsed. */
function tidiedTextOf(condition: object, part: 'body' | 'whole'): string | undefined {
  const parsed = syntaxTreeOf(condition);
  if (!parsed) return undefined;
  const noClosureValue = (): undefined => undefined;
  const print = tidyPrinter(parsed, noClosureValue);
  return print(part === 'body' ? parsed.node.body : parsed.node).text;
}

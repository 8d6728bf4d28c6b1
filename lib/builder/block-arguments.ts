// Reads the arguments of a block, as in `.then('label', body)`. The label and the body are both optional, and a clause may
// take the place of the body.

import { misuse } from '../model/errors.js';
import { type BlockBody, type BlockModel, type ClauseModel, clauseOf } from '../model/feature-model.js';
import type { Keyword } from '../model/grammar.js';
import { isFunction } from '../support/type-guards.js';
import { formatList } from '../support/words.js';
import { show } from '../values/printing/print.js';
import { labelOf } from './label.js';
import { SharedBlocks } from './shared-blocks.js';

export interface BlockArguments {
  readonly label: BlockModel['label'];
  readonly body: BlockBody | undefined;
  readonly clause: ClauseModel | undefined;
}

/** Throws if the arguments have any other form. `keyword` is only for the message. */
export function parseBlockArguments(keyword: Keyword, args: readonly unknown[]): BlockArguments {
  const label = labelOf(args[0]);
  const afterLabel = label === undefined ? args : args.slice(1);
  const [bodyOrClause] = afterLabel;
  const clause = clauseOf(bodyOrClause);
  const body = isFunction(bodyOrClause) ? (bodyOrClause as BlockBody) : undefined;

  const hasUnknownArgument = afterLabel.length === 1 && !clause && !body;
  if (afterLabel.length > 1 || hasUnknownArgument) throw wrongArgumentsError(keyword, args);
  return { label: label ?? '', body, clause };
}

function wrongArgumentsError(keyword: Keyword, args: readonly unknown[]): Error {
  if (args.some((arg) => arg instanceof SharedBlocks)) {
    return misuse(`.${keyword}() was given what blocks() gives. Pass that to .include() instead.`);
  }
  const argsText = formatList(args.map((arg) => show(arg)));
  return misuse(
    `.${keyword}() takes a label, a function, or a label and then a function, but got ${argsText}. ` +
      `Write .${keyword}('label', (vars) => ...).`,
  );
}

/** Calling a generator function, plain or async, runs none of its code, so the block would pass without doing anything. */
export function refuseGenerator(keyword: Keyword, body: BlockBody): void {
  const isGenerator = Object.prototype.toString.call(body).includes('Generator');
  if (!isGenerator) return;
  throw misuse(
    `.${keyword}() was given a generator function, whose code would never run. Use a plain or async function.`,
  );
}

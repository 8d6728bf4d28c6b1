import { failedCheck } from '../model/errors.js';
import { type AnyFunction, isThenable } from '../support/kinds.js';
import type { Steps } from '../support/steps.js';
import { show } from '../text/print.js';
import { indent } from '../text/words.js';
import { sourceOf } from './parse.js';
import { checkText, holds } from './verdict.js';

/** Runs a condition, and gives its value or throws its failure. */
export function* judge(condition: AnyFunction, args: readonly unknown[]): Steps<unknown> {
  checkText(condition);
  let value = condition(...args);
  if (isThenable(value)) value = yield value;
  if (holds(condition, value)) return value;
  throw failedCheck(
    'condition',
    `Condition not satisfied:\n\n${indent(sourceOf(condition))}\n\nIt gave ${show(value)}.`,
  );
}

import { type AnyFunction, isThenable } from '../support/kinds.js';
import type { Steps } from '../support/steps.js';
import { explain, type Unsatisfied } from './diagram/explain.js';
import { checkText, holds } from './verdict.js';

/** Runs a condition, and gives its value, or hands it to `onUnsatisfied`. By default that throws the explanation. */
export function* judge(
  condition: AnyFunction,
  args: readonly unknown[],
  onUnsatisfied: (unsatisfied: Unsatisfied) => void = raise,
): Steps<unknown> {
  checkText(condition);
  const given = condition(...args);
  const wasAsync = isThenable(given);
  const value = wasAsync ? yield given : given;
  if (!holds(condition, value)) onUnsatisfied({ condition, args, value, wasAsync });
  return value;
}

function raise(unsatisfied: Unsatisfied): never {
  throw explain(unsatisfied);
}

// Lists the calls of `step()` that are written in a condition, with what the condition does with the value of each.

import { sourceOf } from '../../support/function-source.js';
import { returnedExpressionsOf } from './expressions.js';
import { calledName } from './names.js';
import { type CallNode, type Node, type ParsedFunction, walk } from './parse.js';
import { bodyOfStep, isStep } from './step-calls.js';
import { isAnswerUnread } from './unread-steps.js';
import { ignoredBy, passedOnBy } from './value-flow.js';

/**
 * - `statement`: nothing uses the step's value, so the step gets a verdict of its own.
 * - `returned`: the condition returns the value, so the step is judged if the condition is judged.
 * - `kept`: the condition uses the value in another way, as in `const id = step(…)`, so the step is not judged.
 */
export type StepUse = 'statement' | 'returned' | 'kept';

export interface WrittenStep {
  readonly use: StepUse;
  /** Matches the labels that the step can have. It has `.*` for each part of the label that is computed. */
  readonly labelPattern: RegExp;
  /** False for `step('label', someFunction)`. */
  readonly isBodyWrittenOut: boolean;
  /** Whether `fn` was made from the body that is written out in this step. */
  hasBody(fn: object): boolean;
  /** Whether nothing would read a `false` from this step. */
  isAnswerUnread(): boolean;
}

/** Matches `step`, and `step2` as a compiler may rename it. It does not match `nextStep`. */
const EXACT_STEP_NAME = /^step\d*$/;

/** A step in the body of another step is left out, because that body is read as a condition of its own. */
export function stepsIn(condition: ParsedFunction): WrittenStep[] {
  const fn = condition.node;
  const uses = new Map<Node, StepUse>();
  function noteUse(node: Node, use: StepUse): void {
    uses.set(node, use);
    for (const part of passedOnBy(node)) noteUse(part, use);
  }
  for (const returned of returnedExpressionsOf(fn)) noteUse(returned, 'returned');

  const steps: WrittenStep[] = [];
  walk(fn.body, (node) => {
    for (const ignored of ignoredBy(node)) noteUse(ignored, 'statement');
    if (!isStep(node)) return true;
    // A call such as `nextStep(a, b)` is probably no step at all.
    const isSurelyStep = bodyOfStep(node) !== undefined || EXACT_STEP_NAME.test(calledName(node));
    if (isSurelyStep) steps.push(describeStep(node, uses.get(node) ?? 'kept', condition));
    return false;
  });
  return steps;
}

function describeStep(call: CallNode, use: StepUse, { node: condition, source }: ParsedFunction): WrittenStep {
  const body = bodyOfStep(call);
  const bodyText = body && source.slice(body.start, body.end);
  const pattern = patternOfLabel(call.arguments[0]);
  let isUnread: boolean | undefined;
  return {
    use,
    labelPattern: new RegExp(`^${pattern}$`, 's'),
    isBodyWrittenOut: body !== undefined,
    hasBody: (fn) => sourceOf(fn) === bodyText,
    isAnswerUnread() {
      isUnread ??= isAnswerUnread(call, condition);
      return isUnread;
    },
  };
}

/** Returns `log in as .*` for the label `'log in as ' + name`. */
function patternOfLabel(label: Node | undefined): string {
  if (label?.type === 'Literal' && typeof label.value === 'string') return escapeForPattern(label.value);
  if (label?.type === 'TemplateLiteral') {
    const fixedParts = label.quasis.map(({ value }) => escapeForPattern(value.cooked ?? ''));
    return fixedParts.join('.*');
  }
  if (label?.type === 'BinaryExpression' && label.operator === '+') {
    return patternOfLabel(label.left) + patternOfLabel(label.right);
  }
  return '.*';
}

function escapeForPattern(text: string): string {
  return text.replace(/[^\w ]/g, '\\$&');
}

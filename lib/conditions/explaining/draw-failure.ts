// Gets the values of a failed condition's parts, and draws them. If the plugin has recorded the condition, the values
// come from the recording. Otherwise the parts are evaluated again.

import { show } from '../../values/printing/print.js';
import type { ConditionCall } from '../condition-call.js';
import { draw, type Drawing, type Evidence } from '../diagram/draw.js';
import { reevaluate } from '../diagram/reevaluate.js';
import { SideEffectGuard, TooSlow } from '../diagram/side-effect-guard.js';
import { failedAnswers } from '../judging/read-list.js';
import { recordedEvidence } from '../recording/recorded-values.js';
import { itemsOf } from '../source/expressions.js';
import type { Node } from '../source/parse.js';
import { syntaxTreeOf } from '../source/syntax-tree.js';

export interface DrawnFailure {
  /** One drawing, or for a list of answers one for each answer that failed. */
  readonly drawings: readonly Drawing[];
  /** False if some values could not be read safely. */
  readonly isComplete: boolean;
}

/** The conditions that took too long to evaluate again. They are not tried for later rows. */
const slowConditions = new WeakSet<object>();

/** Returns `undefined` if there is nothing worth drawing. */
export function drawFailure(call: ConditionCall, value: unknown): DrawnFailure | undefined {
  const evidence = recordedEvidence(call.condition, call.recording);
  if (!evidence) return drawByEvaluatingAgain(call, value);
  // The recording ends with the argument of an `assert(…)` that passed. It lacks the values of the part that failed.
  if (evidence.isAsserted) return drawByEvaluatingAgain(call, value);
  // A diagram of a bare `return false` would say less than the text of the whole body.
  if (evidence.node.type === 'Literal') return undefined;
  return drawEvidence(evidence, call, value);
}

function drawByEvaluatingAgain(call: ConditionCall, value: unknown): DrawnFailure | undefined {
  const { condition } = call;
  const parsed = syntaxTreeOf(condition);
  if (!parsed || slowConditions.has(condition)) return undefined;
  const guard = new SideEffectGuard();
  try {
    const evidence = reevaluate(call, value, parsed, guard);
    return evidence && drawEvidence(evidence, call, value);
  } catch (error) {
    if (error instanceof TooSlow) slowConditions.add(condition);
    throw error;
  } finally {
    guard.close();
  }
}

function drawEvidence(evidence: Evidence, { condition, args }: ConditionCall, value: unknown): DrawnFailure {
  // The values of failed answers are taken from the judged list. For an awaited answer, the evidence has only a
  // promise.
  const answers = failedAnswersByNode(evidence.node, condition, value);
  const evidenceWithAnswers: Evidence = {
    ...evidence,
    values: new Map([...evidence.values, ...answers]),
    show: (node) => (answers.has(node) ? show(answers.get(node)) : evidence.show(node)),
  };
  const nodes = answers.size > 0 ? [...answers.keys()] : [evidence.node];
  const [vars] = args;
  return {
    drawings: nodes.map((node) => draw(evidenceWithAnswers, node, vars)),
    isComplete: evidence.isComplete,
  };
}

/** If `expression` is a list of answers that is written out, this maps the node of each failed answer to its value. */
function failedAnswersByNode(expression: Node, condition: object, value: unknown): Map<Node, unknown> {
  const answers = new Map<Node, unknown>();
  const itemNodes = itemsOf(expression);
  if (!itemNodes || !Array.isArray(value)) return answers;
  for (const index of failedAnswers(condition, value)) {
    const node = itemNodes[index];
    if (node) answers.set(node, value[index]);
  }
  return answers;
}

// Draws a failed condition with the values of its parts, and adds remarks on what those values do not show.
//
//   user.age > 18
//   |    |   |
//   |    17  false
//   { age: 17 }

import { hasMethod } from '../../support/type-guards.js';
import { indent, paragraphs, pluralize } from '../../support/words.js';
import { show, showResponse } from '../../values/printing/print.js';
import { calleeName } from '../source/names.js';
import { isFunctionNode, type Node, walk } from '../source/parse.js';
import { explainInequality, findFailedEquality, type Sides } from './comparison.js';
import { layOut, type PartWithValue } from './layout.js';
import type { PrintedCondition } from './printed-condition.js';
import { partsWorthShowing } from './worth-showing.js';

const MAX_LISTED_CALLS = 10;
/** Matches the members of a sinon spy that are about its calls: `calledOnce`, `neverCalledWith`, `firstCall`, `args`. */
const CALL_HISTORY_MEMBER =
  /^(?:(?:not|never|always)?[cC]alled|callCount|(?:first|second|third|last)(?:Call|Arg)|getCall|args$)/;

/** What is known about the parts of a condition, either from its recording or from evaluating them again. */
export interface Evidence {
  /** The expression that decided the condition. */
  readonly node: Node;
  /** The value of each part. A part is left out unless it is certain that the condition saw that value. */
  readonly values: ReadonlyMap<Node, unknown>;
  /** The parts that refer to a double. A part may be listed here even if it is left out of `values`. */
  readonly doubles?: ReadonlyMap<Node, unknown>;
  /** False if some part had to be left out of `values`. */
  readonly isComplete: boolean;
  /** Returns the code of a part. */
  print(node: Node): PrintedCondition;
  /** Returns the value of a part, as text. */
  show(node: Node): string;
}

export interface Drawing {
  readonly diagram: string;
  /** Paragraphs about what the values alone do not show. */
  readonly remarks: string;
  /** The two sides, if the condition failed because of an equality such as `a === b`. */
  readonly sides: Sides | undefined;
}

/** Draws `root`, which is `evidence.node` or a part of it. `vars` is the condition's argument. */
export function draw(evidence: Evidence, root: Node, vars: unknown): Drawing {
  const { values } = evidence;
  const { text, parts } = evidence.print(root);
  const shownParts = partsWorthShowing(parts, { root, values, vars }).map((part) => ({
    ...part,
    value: evidence.show(part.node),
  }));
  const diagram = indent(layOut(text, shownParts));

  const sides = findFailedEquality(root, values);
  const remarks = paragraphs(
    sides && explainInequality(sides),
    ...describeSpies(evidence, root),
    ...describeResponses(evidence, shownParts),
  );
  return { diagram, remarks, sides };
}

/** Lists the calls of each spy that the condition asks about, as in `send.calledOnce`. */
function describeSpies(evidence: Evidence, root: Node): string[] {
  const descriptionsBySpy = new Map<unknown, string>();
  walk(root, (node) => {
    if (node.type === 'MemberExpression' && CALL_HISTORY_MEMBER.test(calleeName(node))) {
      const spy = evidence.values.get(node.object) ?? evidence.doubles?.get(node.object);
      if (typeof spy === 'function' && hasMethod(spy, 'getCalls')) {
        const name = evidence.print(node.object).text;
        descriptionsBySpy.set(spy, describeCalls(name, spy.getCalls() as SpyCall[]));
      }
    }
    return !isFunctionNode(node);
  });
  return [...descriptionsBySpy.values()];
}

interface SpyCall {
  readonly args: readonly unknown[];
}

function describeCalls(spyName: string, calls: readonly SpyCall[]): string {
  if (calls.length === 0) return `${spyName} had no calls.`;

  const lines = calls.slice(0, MAX_LISTED_CALLS).map(({ args }) => {
    const argumentList = args.map((arg) => show(arg)).join(', ');
    return `${spyName}(${argumentList})`;
  });
  const unlistedCount = calls.length - MAX_LISTED_CALLS;
  if (unlistedCount > 0) lines.push(`… and ${pluralize(unlistedCount, 'more call')}`);

  const list = indent(lines.join('\n'));
  return `${spyName} had ${pluralize(calls.length, 'call')}:\n${list}`;
}

/** Prints in full each HTTP response that the diagram has cut short, because its body often says why a request failed. */
function describeResponses(evidence: Evidence, shownParts: readonly PartWithValue[]): Set<string> {
  const descriptions = new Set<string>();
  for (const { node, value } of shownParts) {
    const fullResponse = showResponse(evidence.values.get(node));
    if (!fullResponse || value.startsWith(fullResponse)) continue;
    const code = evidence.print(node).text;
    descriptions.add(`${code} is ${fullResponse}`);
  }
  return descriptions;
}

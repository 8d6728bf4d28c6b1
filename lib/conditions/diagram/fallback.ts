// Without the plugin, a condition's values are worked out again after it has failed.

import { type Dictionary, isObject } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import type { ConditionCall } from '../condition-call.js';
import { namesDeclaredBy, namesIn } from '../source/names.js';
import { type Node, type ParsedFunction, walk } from '../source/parse.js';
import { valuesOf, withoutWrapping } from '../source/written.js';
import { Bindings } from './bindings.js';
import type { Evidence } from './draw.js';
import { Evaluation } from './evaluation.js';
import { type SideEffectGuard, UNKNOWN } from './side-effect-guard.js';
import { finalExpression, replay } from './statements.js';
import { tidyPrinter } from './tidy.js';

/** The values that the condition surely saw, or `undefined` if it is not even sure which expression gave its value. */
export function workOutAgain(
  { condition, args, wasAsync }: ConditionCall,
  value: unknown,
  parsed: ParsedFunction,
  guard: SideEffectGuard,
): Evidence | undefined {
  const final = finalExpression(parsed.node);
  if (!final) return undefined;
  let scopes: Dictionary[] | undefined;
  const closure = new Bindings(guard, parsed.source, () => (scopes ??= guard.scopesOf(condition)));
  const bindings = closure.nested();
  bindings.bind(parsed.node.params, args);

  // A parameter that is a primitive, and is never assigned, cannot have changed.
  const assigned = assignedIn(parsed.node.body);
  const fixed = [...bindings.locals].flatMap(([name, held]) => (isObject(held) || assigned.has(name) ? [] : name));
  const isFixed = (node: Node, part: unknown): boolean =>
    !isObject(part) &&
    namesIn(node).every((name) => fixed.includes(name) || (/^[A-Z]/.test(name) && bindings.isGlobal(name)));

  const replayed = replay(final.before, bindings);
  if (replayed === 'returned early' || (replayed === 'refused' && valuesOf(parsed.node).length > 1)) return undefined;
  const forget = (names: Iterable<string>): void =>
    bindings.assign(
      [...names].filter((name) => bindings.locals.has(name)),
      UNKNOWN,
    );
  forget(replayed === 'refused' ? assigned : assignedIn(final.expression));

  const node = withoutWrapping(final.expression);
  const evaluation = new Evaluation(bindings, isFixed, () => forget(final.before.flatMap(namesDeclaredBy)));
  const again = evaluation.evaluate(node);
  const isSame = again === UNKNOWN || (isObject(value) ? show(again) === show(value) : Object.is(again, value));
  if (!isSame || wasAsync) evaluation.keepOnlyFixed();

  const { values, doubles, isComplete } = evaluation;
  values.set(node, value);
  if (node.type === 'ChainExpression') values.set(node.expression, value);
  const print = tidyPrinter(parsed, (name) => closure.valueOf(name));
  return { node, values, doubles, isComplete, print, show: (part) => show(values.get(part)) };
}

function assignedIn(root: Node): Set<string> {
  const names = new Set<string>();
  walk(root, (node) => {
    const target = node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' && node.argument;
    for (const name of target ? namesDeclaredBy(target) : []) names.add(name);
  });
  return names;
}

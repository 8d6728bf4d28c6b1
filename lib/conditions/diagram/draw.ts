import { types } from '../../support/built-ins.js';
import { hasMethod, isObject } from '../../support/type-guards.js';
import { counted, indent, paragraphs } from '../../support/words.js';
import { isDouble } from '../../values/describing/doubles.js';
import { isOwnMatcher, isSinonMatcher } from '../../values/matcher.js';
import { show, showResponse } from '../../values/printing/print.js';
import { calleeName } from '../source/names.js';
import { isFunctionNode, type Node, walk } from '../source/parse.js';
import { operandsOf } from '../source/written.js';
import { failedEquality, remarkOn, type Sides } from './comparison.js';
import type { Printed } from './condition-text.js';
import { layOut } from './layout.js';

const SHOWN_CALLS = 10;
const ASKS_OF_CALLS =
  /^(?:(?:not|never|always)?[cC]alled|callCount|(?:first|second|third|last)(?:Call|Arg)|getCall|args$)/;

/** What is known of a condition's parts, from its recording or from working them out again. */
export interface Evidence {
  /** The expression that decided the condition. */
  readonly node: Node;
  /** Only values that the condition saw. */
  readonly values: ReadonlyMap<Node, unknown>;
  /** The doubles that it names, which are the same at any time. */
  readonly doubles?: ReadonlyMap<Node, unknown>;
  readonly isComplete: boolean;
  print(node: Node): Printed;
  show(node: Node): string;
}

export interface Drawing {
  readonly diagram: string;
  /** What the values alone do not show. */
  readonly remarks: string;
  readonly sides: Sides | undefined;
}

/** Draws `node`, a part of the evidence. `vars` is what the condition was given, which is not worth showing. */
export function draw(evidence: Evidence, node: Node, vars: unknown): Drawing {
  const { values } = evidence;
  const awaited = new Set<Node>();
  walk(node, (part) => {
    if (part.type === 'AwaitExpression') awaited.add(part.argument);
  });
  // An object literal says what it is, unless it has a shorthand property, which is not recorded.
  const hasShorthand = (part: Node): boolean =>
    part.type === 'ObjectExpression' &&
    part.properties.some(
      (one) => one.type === 'Property' && operandsOf(one).length === 0 && !values.has(one) && !values.has(one.value),
    );
  const isShown = (part: Node): boolean => {
    const value = values.get(part);
    const isVars = value === vars && types.isProxy(value) && !isDouble(value);
    return (
      values.has(part) &&
      !isVars &&
      (part.type === 'ObjectExpression' ? hasShorthand(part) : !isBackground(part, value)) &&
      !(awaited.has(part) && hasMethod(value, 'then'))
    );
  };
  const { text, parts } = evidence.print(node);
  const shown = parts
    .filter((part) => isShown(part.node))
    .map((part) => ({ ...part, value: evidence.show(part.node) }));
  const sides = failedEquality(node, values);
  return {
    diagram: indent(layOut(text, shown)),
    remarks: paragraphs(sides && remarkOn(sides), ...callsAskedOf(evidence, node), ...responsesIn(evidence, shown)),
    sides,
  };
}

/** A body that says why is often too long for the diagram. */
function responsesIn(evidence: Evidence, shown: readonly { node: Node; value: string }[]): Set<string> {
  const remarks = shown.flatMap(({ node, value }) => {
    const whole = showResponse(evidence.values.get(node));
    return whole && !value.startsWith(whole) ? `${evidence.print(node).text} is ${whole}` : [];
  });
  return new Set(remarks);
}

/** Functions, modules and globals such as `Math` are what a condition is made of, not what it is about. */
function isBackground(node: Node, value: unknown): boolean {
  if (isDouble(value) || !isObject(value)) return false;
  if (typeof value === 'function') return node.type !== 'CallExpression';
  if (node.type === 'Identifier' && node.name in globalThis && Reflect.get(globalThis, node.name) === value)
    return true;
  if (types.isProxy(value)) return false;
  if (types.isMapIterator(value) || types.isSetIterator(value)) return true;
  return (
    value === process.env ||
    isOwnMatcher(value) ||
    isSinonMatcher(value) ||
    types.isModuleNamespaceObject(value) ||
    Object.hasOwn(value, '__esModule') ||
    isLibrary(value)
  );
}

function isLibrary(value: object): boolean {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return false;
  const members = Object.keys(value)
    .slice(0, 20)
    .map((key) => Object.getOwnPropertyDescriptor(value, key));
  return (
    members.length >= 8 && members.filter((member) => typeof member?.value === 'function').length > members.length / 2
  );
}

/** For each spy that the condition asks about its calls, the calls that it had. */
function callsAskedOf(evidence: Evidence, root: Node): string[] {
  const lists = new Map<unknown, string>();
  walk(root, (node) => {
    if (node.type !== 'MemberExpression' || !ASKS_OF_CALLS.test(calleeName(node))) return !isFunctionNode(node);
    const spy = evidence.values.get(node.object) ?? evidence.doubles?.get(node.object);
    if (typeof spy !== 'function' || !hasMethod(spy, 'getCalls')) return true;
    const name = evidence.print(node.object).text;
    const calls = spy.getCalls() as { args: unknown[] }[];
    const lines = calls.slice(0, SHOWN_CALLS).map(({ args }) => `${name}(${args.map((arg) => show(arg)).join(', ')})`);
    if (calls.length > SHOWN_CALLS) lines.push(`… and ${counted(calls.length - SHOWN_CALLS, 'more call')}`);
    lists.set(
      spy,
      calls.length === 0
        ? `${name} had no calls.`
        : `${name} had ${counted(calls.length, 'call')}:\n${indent(lines.join('\n'))}`,
    );
    return true;
  });
  return [...lists.values()];
}

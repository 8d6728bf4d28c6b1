import { types } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { isInstrumented, sourceOf } from '../../support/function-source.js';
import { isObject } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { showAsItWas } from '../../values/glimpse.js';
import { show } from '../../values/printing/print.js';
import type { Printed } from '../diagram/condition-text.js';
import type { Evidence } from '../diagram/draw.js';
import { tidyPrinter } from '../diagram/tidy.js';
import { ownTextOf } from '../source/lowered.js';
import { calleeName } from '../source/names.js';
import type { Node, ParsedFunction } from '../source/parse.js';
import { asWritten, operandsOf, withoutWrapping } from '../source/written.js';
import { partsOf, type Root, rootsOf } from './parts.js';
import type { Recording } from './recording.js';
import { numberedParts, suspectsOf } from './suspects.js';
import { typedTextOf } from './typed-text.js';

interface Layout {
  readonly roots: readonly Root[];
  readonly parts: readonly Node[];
  /** With the parts that only suspects need. */
  readonly numbered: readonly Node[];
  readonly print: (node: Node) => Printed;
}

const layouts = new WeakMap<ParsedFunction, Layout>();

/** The nodes that a recording's numbers stand for, unless it is that of some function which the condition called. */
export function layoutOf(condition: object, recording: Recording | undefined): Layout | undefined {
  const isOwn =
    isInstrumented(Function.prototype.toString.call(condition)) || ownTextOf(condition) !== sourceOf(condition);
  const parsed = recording && isOwn ? asWritten(condition) : undefined;
  if (!parsed || !recording) return undefined;
  const layout = getOrCreate(layouts, parsed, () => {
    const roots = rootsOf(parsed.node);
    const [typed, tidy] = [typedTextOf(recording.origin, roots), tidyPrinter(parsed, () => undefined)];
    const parts = partsOf(roots);
    return {
      roots,
      parts,
      numbered: numberedParts(parts, suspectsOf(parsed.node)),
      print: (node: Node) => typed(node) ?? tidy(node),
    };
  });
  return layout.parts.length === recording.size ? layout : undefined;
}

/** What the root that was begun last had computed. */
export function recordedEvidence(condition: object, recording: Recording | undefined): (Evidence & Root) | undefined {
  const layout = layoutOf(condition, recording);
  const root = layout?.roots[recording?.root ?? -1];
  if (!layout || !root || !recording) return undefined;
  const values = new Map<Node, unknown>();
  const numbers = new Map<Node, number>();
  for (const [number, value] of recording.values) {
    const part = layout.parts[number];
    // A chain's value is shown at its last link.
    for (const node of part?.type === 'ChainExpression' ? [part, part.expression] : part ? [part] : []) {
      values.set(node, value);
      numbers.set(node, number);
    }
  }
  const addLiterals = (node: Node): void => {
    if (node.type === 'Literal' && !node.regex) values.set(node, node.value);
    operandsOf(node).forEach(addLiterals);
  };
  addLiterals(root.node);
  const order = [...recording.values.keys()];
  const mayHaveChanged = (node: Node): boolean =>
    order
      .slice(order.indexOf(numbers.get(node) ?? -1) + 1)
      .some((later) => layout.parts[later]?.type === 'CallExpression' || runsGetter(layout.parts[later], values));
  return {
    ...root,
    node: withoutWrapping(root.node),
    values,
    print: layout.print,
    show(node) {
      const glimpse = recording.glimpses?.get(numbers.get(node) ?? -1);
      if (glimpse) return showAsItWas(glimpse, mayHaveChanged(node));
      const isUnsure = !recording.glimpses && isObject(values.get(node)) && mayHaveChanged(node);
      return `${show(values.get(node))}${isUnsure ? ' (afterwards)' : ''}`;
    },
    isComplete: true,
  };
}

/** Whether `part` reads a getter whose code assigns or calls something. */
function runsGetter(part: Node | undefined, values: ReadonlyMap<Node, unknown>): boolean {
  const holder = part?.type === 'MemberExpression' && values.get(withoutWrapping(part.object));
  if (!part || !isObject(holder) || types.isProxy(holder)) return false;
  const { get } =
    [holder, ...prototypesOf(holder)]
      .map((one) => Object.getOwnPropertyDescriptor(one, calleeName(part)))
      .find(Boolean) ?? {};
  return (
    get !== undefined && /\+\+|--|[^=!<>]=[^=>]|\.(?:shift|pop|push|splice|next|delete|add|set)\(/.test(sourceOf(get))
  );
}

// A recording knows each part only by its number. This file parses the condition to find the node for each number, and
// so turns the recording into the evidence from which a diagram is drawn.

import { types } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { isInstrumented, sourceOf } from '../../support/function-source.js';
import { isObject } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { showAsItWas } from '../../values/display-copy.js';
import { show } from '../../values/printing/print.js';
import type { Evidence } from '../diagram/draw.js';
import type { PrintedCondition } from '../diagram/printed-condition.js';
import { tidyPrinter } from '../diagram/tidy.js';
import { unwrappedTextOf } from '../source/compiled-async.js';
import { operandsOf, withoutWrapping } from '../source/expressions.js';
import { calleeName } from '../source/names.js';
import type { Node, ParsedFunction } from '../source/parse.js';
import { syntaxTreeOf } from '../source/syntax-tree.js';
import { originalTextPrinter } from './original-text.js';
import { partsOf, type Root, rootsOf } from './parts.js';
import { NO_PART, type Recording } from './recording.js';
import { numberedParts, suspectsOf } from './suspects.js';

/** Matches code that probably changes something: `++`, `--`, an assignment, or a call such as `.pop(`. */
const MUTATING_CODE = /\+\+|--|[^=!<>]=[^=>]|\.(?:shift|pop|push|splice|next|delete|add|set)\(/;

/** The nodes of a condition, each at the index that is its number in a recording. */
interface Numbering {
  readonly roots: readonly Root[];
  readonly diagramParts: readonly Node[];
  /** The diagram's parts, followed by the parts that are recorded only to look for mistakes. */
  readonly allParts: readonly Node[];
  readonly print: (node: Node) => PrintedCondition;
}

const numberings = new WeakMap<ParsedFunction, Numbering>();

/** Returns `undefined` if there is no recording, or if it belongs to some other function that the condition called. */
export function numberingOf(condition: object, recording: Recording | undefined): Numbering | undefined {
  if (!recording || !mayRecordItself(condition)) return undefined;
  const parsed = syntaxTreeOf(condition);
  if (!parsed) return undefined;
  const numbering = getOrCreate(numberings, parsed, () => createNumbering(parsed, recording));
  const fitsRecording = numbering.diagramParts.length === recording.diagramPartCount;
  return fitsRecording ? numbering : undefined;
}

function mayRecordItself(condition: object): boolean {
  if (isInstrumented(Function.prototype.toString.call(condition))) return true;
  // Babel replaces an async function with a wrapper. The instrumented code is then in the function that the wrapper calls.
  const isBabelWrapper = unwrappedTextOf(condition) !== sourceOf(condition);
  return isBabelWrapper;
}

function createNumbering(parsed: ParsedFunction, recording: Recording): Numbering {
  const roots = rootsOf(parsed.node);
  const printOriginal = originalTextPrinter(recording.location, roots);
  const printCompiled = tidyPrinter(parsed, () => undefined);
  const diagramParts = partsOf(roots);
  return {
    roots,
    diagramParts,
    allParts: numberedParts(diagramParts, suspectsOf(parsed.node)),
    print: (node) => printOriginal(node) ?? printCompiled(node),
  };
}

/** Returns the evidence for the root that the condition reached last. */
export function recordedEvidence(condition: object, recording: Recording | undefined): (Evidence & Root) | undefined {
  const numbering = numberingOf(condition, recording);
  if (!numbering || recording?.rootIndex === undefined) return undefined;
  const root = numbering.roots[recording.rootIndex];
  if (!root) return undefined;

  const recordedValues = new RecordedValues(recording, numbering.diagramParts, root.node);
  return {
    node: withoutWrapping(root.node),
    isAsserted: root.isAsserted,
    values: recordedValues.byNode,
    isComplete: true,
    print: numbering.print,
    show: (node) => recordedValues.show(node),
  };
}

class RecordedValues {
  readonly byNode = new Map<Node, unknown>();
  readonly #recording: Recording;
  readonly #parts: readonly Node[];
  readonly #numbersByNode = new Map<Node, number>();
  /** The numbers of the parts, in the order in which the parts were evaluated. */
  readonly #evaluationOrder: readonly number[];

  constructor(recording: Recording, parts: readonly Node[], root: Node) {
    this.#recording = recording;
    this.#parts = parts;
    this.#evaluationOrder = [...recording.values.keys()];
    for (const [number, value] of recording.values) {
      const part = parts[number];
      if (part) this.#add(part, number, value);
      // The value of `a?.b` is drawn under its last link.
      if (part?.type === 'ChainExpression') this.#add(part.expression, number, value);
    }
    this.#addLiterals(root);
  }

  /** Prints a part's value as the condition saw it. If an object may have changed since and has no copy, the text says so. */
  show(node: Node): string {
    const number = this.#numbersByNode.get(node) ?? NO_PART;
    const { makesCopies, copies } = this.#recording;
    const copy = copies?.get(number);
    if (copy) return showAsItWas(copy, this.#mayHaveChangedSince(number));

    const value = this.byNode.get(node);
    // Even a condition that seemed to have no side effects, and so made no copies, may have run a getter that has one.
    const mayHaveChanged = !makesCopies && isObject(value) && this.#mayHaveChangedSince(number);
    return mayHaveChanged ? `${show(value)} (afterwards)` : show(value);
  }

  #add(node: Node, number: number, value: unknown): void {
    this.byNode.set(node, value);
    this.#numbersByNode.set(node, number);
  }

  /** Literals are not recorded, but the remark on a failed `name === 'Ann'` needs the values of both sides. */
  #addLiterals(node: Node): void {
    if (node.type === 'Literal' && !node.regex) this.byNode.set(node, node.value);
    for (const operand of operandsOf(node)) this.#addLiterals(operand);
  }

  /** Whether a part that was evaluated after the part `number` may have changed some object. */
  #mayHaveChangedSince(number: number): boolean {
    const laterNumbers = this.#evaluationOrder.slice(this.#evaluationOrder.indexOf(number) + 1);
    return laterNumbers.some((laterNumber) => this.#mayMutate(this.#parts[laterNumber]));
  }

  #mayMutate(part: Node | undefined): boolean {
    if (part?.type === 'CallExpression') return true;
    if (part?.type !== 'MemberExpression') return false;
    const object = this.byNode.get(withoutWrapping(part.object));
    const getter = findGetter(object, calleeName(part));
    return getter !== undefined && MUTATING_CODE.test(sourceOf(getter));
  }
}

function findGetter(object: unknown, name: string): object | undefined {
  // Looking into a Proxy would run its traps.
  if (!isObject(object) || types.isProxy(object)) return undefined;
  const holder = [object, ...prototypesOf(object)].find((candidate) => Object.hasOwn(candidate, name));
  return holder && Object.getOwnPropertyDescriptor(holder, name)?.get;
}

import { types } from 'node:util';
import { callingRun } from '../../context/current.js';
import { quietly } from '../../context/quiet.js';
import { failedCheck } from '../../model/errors.js';
import { offTheClock } from '../../support/clock.js';
import { type Dictionary, isReference, sourceOf } from '../../support/kinds.js';
import { tracer } from '../../support/trace.js';
import { clip, show } from '../../text/print.js';
import { indent, paragraphs } from '../../text/words.js';
import { isDouble } from '../../values/doubles.js';
import { hiddenStateOf } from '../../values/hidden-state.js';
import { type Node, type ParsedFunction, parseFunction } from '../source/parse.js';
import { Bindings } from './bindings.js';
import { diffOf, failedEquality, remarkOn } from './comparison.js';
import { printCondition } from './condition-text.js';
import { Evaluation } from './evaluation.js';
import { layOut } from './layout.js';
import { SideEffectGuard, TooSlow, UNKNOWN } from './side-effect-guard.js';
import { finalExpression, replay } from './statements.js';
import { Tidier } from './tidy.js';

const trace = tracer('conditions');
const HEADING = 'Condition not satisfied:';
const AFTERWARDS =
  'These values were read afterwards, so they may have changed. Parts that cannot safely be run again show none.';
const parsedFunctions = new WeakMap<object, ParsedFunction | undefined>();
const tooSlow = new WeakSet<object>();

/** A condition that gave a value that does not pass. */
export interface Unsatisfied {
  readonly condition: object;
  readonly args: readonly unknown[];
  readonly value: unknown;
  readonly wasAsync: boolean;
}

/** The failure of a condition, with a diagram if one can be made. Nothing in here can change the verdict. */
export function explain(unsatisfied: Unsatisfied): Error {
  return offTheClock(() => {
    const { condition } = unsatisfied;
    if (!parsedFunctions.has(condition)) parsedFunctions.set(condition, parseFunction(sourceOf(condition)));
    const parsed = parsedFunctions.get(condition);
    let guard: SideEffectGuard | undefined;
    try {
      const explained =
        parsed &&
        !tooSlow.has(condition) &&
        quietly(() => withDiagram(unsatisfied, parsed, (guard = new SideEffectGuard())));
      if (explained) return explained;
    } catch (error) {
      if (error instanceof TooSlow) tooSlow.add(condition);
      trace?.('no diagram: %O', error);
    } finally {
      guard?.close();
    }
    return failedCheck(
      'condition',
      paragraphs(HEADING, indent(plainText(condition, parsed)), describeValue(unsatisfied)),
    );
  });
}

function withDiagram(
  { condition, args, value, wasAsync }: Unsatisfied,
  parsed: ParsedFunction,
  guard: SideEffectGuard,
): Error | undefined {
  const final = finalExpression(parsed.node);
  if (!final) return undefined;
  let scopes: Dictionary[] | undefined;
  const closure = new Bindings(guard, parsed.source, () => (scopes ??= guard.scopesOf(condition)));
  const bindings = closure.nested();
  bindings.bind(parsed.node.params, args);
  const replayed = replay(final.before, bindings);
  if (replayed === 'returned early') return undefined;

  const evaluation = new Evaluation(bindings);
  const again = evaluation.evaluate(final.expression);
  const { values } = evaluation;
  const isSame = isReference(value) ? show(again) === show(value) : Object.is(again, value);
  const isFaithful = isSame && evaluation.isComplete && replayed === 'whole' && !wasAsync;
  const sides = isSame ? failedEquality(final.expression, values) : undefined;
  // Whatever came out this time, the whole's value is the one that the condition really gave.
  values.set(final.expression.type === 'ChainExpression' ? final.expression.expression : final.expression, value);

  const tidier = new Tidier(parsed, callingRun()?.site?.position?.file, (name) => closure.valueOf(name));
  const { text, parts } = printCondition(tidier.tidy(final.expression));
  const isVars = (part: unknown): boolean => part === args[0] && types.isProxy(part) && !isDouble(part);
  const shown = parts
    .filter(
      ({ node }) => values.has(node) && !isVars(values.get(node)) && !isBackground(node, values.get(node), bindings),
    )
    .map((part) => ({ ...part, value: showWithGetters(values.get(part.node), guard) }));
  const message = paragraphs(
    HEADING,
    indent(layOut(text, shown)),
    value !== false && describeValue({ value, wasAsync }),
    sides && remarkOn(sides),
    !isFaithful && AFTERWARDS,
  );
  return Object.assign(failedCheck('condition', message), sides?.isStrict && diffOf(sides));
}

/** Functions, modules and globals such as `Math` are what a condition is made of, not what it is about. */
function isBackground(node: Node, value: unknown, bindings: Bindings): boolean {
  if (isDouble(value) || !isReference(value)) return false;
  if (typeof value === 'function') return node.type !== 'CallExpression';
  if (node.type === 'Identifier' && bindings.isGlobal(node.name)) return true;
  if (types.isProxy(value)) return false;
  if (types.isMapIterator(value) || types.isSetIterator(value)) return true;
  return (
    value === process.env ||
    types.isModuleNamespaceObject(value) ||
    Object.hasOwn(value, '__esModule') ||
    isLibrary(value)
  );
}

/** An instance that keeps its state private would print as `Cart {}`. */
function showWithGetters(value: unknown, guard: SideEffectGuard): string {
  const text = show(value);
  if (!isReference(value) || types.isProxy(value) || !/^[\w$]+ \{\}$/.test(text)) return text;
  const readings = hiddenStateOf(value).getters.map(
    (key) => [key, guard.run(() => (value as Dictionary)[key])] as const,
  );
  return text.replace('{}', () => show(Object.fromEntries(readings.filter(([, reading]) => reading !== UNKNOWN))));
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

function plainText(condition: object, parsed: ParsedFunction | undefined): string {
  try {
    if (parsed) {
      const tidier = new Tidier(parsed, callingRun()?.site?.position?.file, () => undefined);
      return layOut(printCondition(tidier.tidy(parsed.node.body)).text, []);
    }
  } catch (error) {
    trace?.('no tidy text: %O', error);
  }
  return clip(sourceOf(condition), 1000);
}

function describeValue({ value, wasAsync }: Pick<Unsatisfied, 'value' | 'wasAsync'>): string {
  // Braces alone would drop the promise, and its failure with it.
  const fix = wasAsync ? 'await it in braces: async () => { await ...; }' : 'put it in braces';
  if (value === undefined)
    return `It gave undefined, which passes only from a plain call. If it is not meant to give a value, ${fix}.`;
  return isReference(value) ? `It gave ${show(value)}, and an empty collection fails.` : `It gave ${show(value)}.`;
}

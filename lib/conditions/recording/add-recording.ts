// Inserts calls of the recorder into one condition. With `R` for the recorder, `({ n }) => n > 1` becomes:
//
//   ({ n }) => { const R = begin(…); return R.end(R.start(0), R[0](R[1](n) > 1)); }
//
// Text is only ever added, and always between the two marks in `ADDED`. So `sourceOf` can remove the additions, and
// return the function's text as it was.

import { ADDED } from '../../support/function-source.js';
import type { FunctionNode, Node } from '../source/parse.js';
import type { Insertions } from './insertions.js';
import { partsOf, type Root, rootsOf } from './parts.js';
import {
  BEGIN_GLOBAL,
  type BeginArguments,
  type ConditionLocation,
  NO_PART,
  RECORDER_VARIABLE,
  type SuspectEntry,
} from './recording.js';
import { numberedParts, type Suspect, suspectsOf } from './suspects.js';

/**
 * The code for `begin` in the example above. It means: `BEGIN_GLOBAL in globalThis ? globalThis[BEGIN_GLOBAL] : eval`.
 * It is written without a branch or a function, because a coverage tool would count either as the user's code.
 *
 * The global is missing if the condition's text is sent to a browser or another process. There, `eval` is called in
 * place of `begin`, and evaluates the first argument, which is `IDLE_RECORDER_CODE`.
 */
const FIND_BEGIN_CODE = `globalThis[["eval","${BEGIN_GLOBAL}"][+("${BEGIN_GLOBAL}"in globalThis)]]`;
/** The code of a recorder that records nothing. Each of its methods only returns its last argument. */
const IDLE_RECORDER_CODE = 'new Proxy({},{get:()=>(...a)=>a.pop()})';

/** Matches from the end of the parameters to the end of the arrow, such as `, ) =>`, with any comments in between. */
const UP_TO_ARROW = /(?:[\s(),]|async\b|\/\*[^]*?\*\/|\/\/.*)*=>/y;

const TYPES_WITH_SIDE_EFFECTS = new Set([
  'AssignmentExpression',
  'AwaitExpression',
  'CallExpression',
  'NewExpression',
  'TaggedTemplateExpression',
  'UpdateExpression',
]);

/** The text to insert before and after a range of the code. */
interface Wrapper {
  readonly range: { readonly start: number; readonly end: number };
  readonly before: string;
  readonly after: string;
}

export function addRecording(editor: Insertions, condition: FunctionNode, location: ConditionLocation): void {
  const roots = rootsOf(condition);
  const suspects = suspectsOf(condition);
  if (roots.length === 0 && suspects.length === 0) return;
  const diagramParts = partsOf(roots);
  const allParts = numberedParts(diagramParts, suspects);

  const declaration = recorderDeclaration([
    location.file,
    location.index,
    location.count,
    diagramParts.length,
    diagramParts.some(mayHaveSideEffect),
    allParts.length,
    suspects.map((suspect) => entryFor(suspect, allParts)),
  ]);
  const isDeclared = insertAtStartOfBody(editor, condition, declaration);
  if (!isDeclared) return;

  const wrappers = [...rootWrappers(roots), ...predicateWrappers(suspects), ...partWrappers(allParts)];
  for (const wrapper of wrappers.toSorted(outerFirst)) insertAround(editor, wrapper);
}

function mayHaveSideEffect(part: Node): boolean {
  const isDelete = part.type === 'UnaryExpression' && part.operator === 'delete';
  return isDelete || TYPES_WITH_SIDE_EFFECTS.has(part.type);
}

function entryFor({ kind, node, related }: Suspect, allParts: readonly Node[]): SuspectEntry {
  const relatedPart = related ? allParts.indexOf(related) : NO_PART;
  return [kind, allParts.indexOf(node), relatedPart];
}

function recorderDeclaration(args: BeginArguments): string {
  const argumentList = [IDLE_RECORDER_CODE, ...args].map((arg) => JSON.stringify(arg)).join(',');
  return `const ${RECORDER_VARIABLE}=${FIND_BEGIN_CODE}(${argumentList});`;
}

/** Makes `statement` the first statement of `fn`. Returns false if no place for it was found. */
function insertAtStartOfBody(editor: Insertions, fn: FunctionNode, statement: string): boolean {
  const { body } = fn;
  if (body.type === 'BlockStatement') {
    // A directive such as 'use strict' works only if no statement comes before it.
    const lastDirective = body.body.findLast((node) => 'directive' in node && node.directive);
    const position = lastDirective?.end ?? body.start + 1;
    editor.addOpening(position, marked(`;${statement}`));
    return true;
  }

  // An arrow function without braces gets them. They start right after the arrow, because the body may be in parentheses.
  UP_TO_ARROW.lastIndex = fn.params.at(-1)?.end ?? fn.start;
  if (!UP_TO_ARROW.test(editor.original)) return false;
  const range = { start: UP_TO_ARROW.lastIndex, end: fn.end };
  insertAround(editor, { range, before: `{${statement}return(`, after: ')}' });
  return true;
}

function rootWrappers(roots: readonly Root[]): Wrapper[] {
  return roots.map(({ node }, index) => ({
    range: node,
    before: `${RECORDER_VARIABLE}.end(${RECORDER_VARIABLE}.start(${index}),(`,
    after: '))',
  }));
}

function predicateWrappers(suspects: readonly Suspect[]): Wrapper[] {
  const wrappers: Wrapper[] = [];
  for (const [index, { kind, node }] of suspects.entries()) {
    if (kind !== 'predicate') continue;
    wrappers.push({ range: node, before: `${RECORDER_VARIABLE}.predicate(${index},`, after: ')' });
  }
  return wrappers;
}

function partWrappers(parts: readonly Node[]): Wrapper[] {
  return parts.map((node, number) => ({ range: node, before: `${RECORDER_VARIABLE}[${number}](`, after: ')' }));
}

/** Wrappers of the same range keep their order, so `R.end(…)` goes around the `R[0](…)` of the same expression. */
function outerFirst({ range: a }: Wrapper, { range: b }: Wrapper): number {
  return a.start === b.start ? b.end - a.end : a.start - b.start;
}

/** If two wrappers start or end at the same place, the one that is inserted later goes inside the other. */
function insertAround(editor: Insertions, { range, before, after }: Wrapper): void {
  editor.addOpening(range.start, marked(before));
  editor.addClosing(range.end, marked(after));
}

function marked(text: string): string {
  return ADDED.before + text + ADDED.after;
}

// Text is only ever added, between marks, so that `sourceOf` can give a function's text as it was.

import { pathToFileURL } from 'node:url';
import type remapping from '@jridgewell/remapping';
import type MagicString from 'magic-string';
import { sourceMapOf } from '../../support/files/source-map.js';
import { ADDED, isInstrumented } from '../../support/function-source.js';
import { lazyModule } from '../../support/load.js';
import { ASYNC_HELPER, MACHINE_HELPER, restoreAsync } from '../source/lowered.js';
import { type FunctionNode, parseProgram } from '../source/parse.js';
import { findConditions } from './find-conditions.js';
import { partsOf, rootsOf } from './parts.js';
import { BEGIN, RECORDER } from './recording.js';
import { numberedParts, suspectsOf } from './suspects.js';

const magicString = lazyModule<typeof MagicString>('magic-string');
const compose = lazyModule<typeof remapping>('@jridgewell/remapping');

const MAY_HAVE_CONDITIONS = /\.(?:then|expect|include)\s*\(|\b(?:verifyAll|verifyEach|eventually|that|changes)\d*\)?\(/;
const UP_TO_ARROW = /(?:[\s(),]|async\b|\/\*[^]*?\*\/|\/\/.*)*=>/y;
/** Stands in where a function's text has been sent to another process, which has no recorder. */
const IDLE = JSON.stringify('new Proxy({},{get:()=>(...a)=>a.pop()})');
/**
 * The recorder, or else `eval`, which makes the idle one of its first argument. It has no branch and no function of its own,
 * which a coverage tool would count.
 */
const STARTER = `globalThis[["eval","${BEGIN}"][+("${BEGIN}"in globalThis)]]`;

const HAS_EFFECTS = /^(?:Call|New|Await|Assignment|Update|TaggedTemplate)Expression$/;

/** `code`, with its conditions made to record their parts. It is as it was if it has none, or cannot be parsed. */
export function instrument(code: string, file: string): string {
  if (!mayHaveConditions(code, file)) return code;
  const program = parseProgram(code);
  if (!program) return code;
  if (ASYNC_HELPER.test(code) && !MACHINE_HELPER.test(code.replace(/async_to_generator/g, '')))
    restoreAsync({ node: program, source: code });
  const conditions = findConditions(program);
  const text = new (magicString())(code);
  for (const [index, fn] of conditions.entries()) {
    // The fallback knows more of a state machine than its recording would show.
    if (!ASYNC_HELPER.test(code.slice(fn.body.start, fn.body.end)) || fn.async)
      addRecording(text, code, fn, [file, index, conditions.length]);
  }
  return text.hasChanged() ? withSourceMap(text, code, file) : code;
}

export function mayHaveConditions(code: string, file: string): boolean {
  return (
    !/[\\/]node_modules[\\/]/.test(file) &&
    !file.endsWith('blockspec.cjs') &&
    /blockspec|\bfeature\b|\bblocks\)?\(\)/.test(code) &&
    MAY_HAVE_CONDITIONS.test(code) &&
    !isInstrumented(code)
  );
}

function addRecording(text: MagicString, code: string, fn: FunctionNode, origin: readonly unknown[]): void {
  const [roots, suspects] = [rootsOf(fn), suspectsOf(fn)];
  if (roots.length + suspects.length === 0) return;
  const parts = partsOf(roots);
  const numbered = numberedParts(parts, suspects);
  const watches = suspects.map(({ use, node, other }) => [
    use,
    numbered.indexOf(node),
    other ? numbered.indexOf(other) : -1,
  ]);
  const wrap = (start: number, end: number, before: string, after: string): void =>
    void text
      .appendRight(start, ADDED.before + before + ADDED.after)
      .prependLeft(end, ADDED.before + after + ADDED.after);

  const hasEffects = parts.some(
    (part) => HAS_EFFECTS.test(part.type) || ('operator' in part && part.operator === 'delete'),
  );
  const begin = `const ${RECORDER}=${STARTER}(${IDLE},${JSON.stringify([...origin, parts.length, hasEffects, numbered.length, watches]).slice(1, -1)});`;
  if (fn.body.type === 'BlockStatement') {
    const directive = fn.body.body.findLast((statement) => 'directive' in statement && statement.directive);
    text.appendRight(directive?.end ?? fn.body.start + 1, `${ADDED.before};${begin}${ADDED.after}`);
  } else {
    UP_TO_ARROW.lastIndex = fn.params.at(-1)?.end ?? fn.start;
    if (!UP_TO_ARROW.test(code)) return;
    wrap(UP_TO_ARROW.lastIndex, fn.end, `{${begin}return(`, ')}');
  }
  const wrappings = [
    ...roots.map(({ node }, index) => [node, `${RECORDER}.end(${RECORDER}.start(${index}),(`, '))'] as const),
    ...suspects.flatMap(({ use, node }, index) =>
      use === 'predicate' ? [[node, `${RECORDER}.predicate(${index},`, ')'] as const] : [],
    ),
    ...numbered.map((node, index) => [node, `${RECORDER}[${index}](`, ')'] as const),
  ];
  // The outer ones first.
  for (const [{ start, end }, before, after] of wrappings.toSorted(([a], [b]) => a.start - b.start || b.end - a.end))
    wrap(start, end, before, after);
}

/** No line moves, but columns do, and tsx puts a whole file on one line. */
function withSourceMap(text: MagicString, code: string, file: string): string {
  const own = text.generateDecodedMap({ source: pathToFileURL(file).href, hires: 'boundary', includeContent: true });
  // The line of the map's own comment ends the file. A coverage tool drops the file as a whole if that end maps to nothing.
  const lines = code.trimEnd().split('\n');
  own.mappings.push([[0, 0, lines.length - 1, (lines.at(-1) as string).length - 1]]);
  const earlier = sourceMapOf(code, file);
  const map = compose()([{ ...own, version: 3 } as never, ...(earlier ? [earlier as never] : [])], () => null);
  // In two parts, or tools would take the comment for the map of this very file.
  const url = `data:application/json;base64,${Buffer.from(map.toString()).toString('base64')}`;
  return [text.toString(), `//# sourceMappingURL=${url}`].join('\n');
}

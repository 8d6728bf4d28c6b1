// Rewrites the JavaScript of a spec file, so that each condition records the values of its parts as it runs.

import { isInstrumented } from '../../support/function-source.js';
import { ASYNC_HELPER, MACHINE_HELPER, restoreAsync } from '../source/compiled-async.js';
import { type FunctionNode, landmarksIn, type Node, parseLandmarks, parseProgram } from '../source/parse.js';
import { addRecording } from './add-recording.js';
import { findConditions } from './find-conditions.js';
import { withoutMapComment, withSourceMap } from './inline-source-map.js';
import { Insertions } from './insertions.js';

const IN_NODE_MODULES = /[\\/]node_modules[\\/]/;
/** Matches `blockspec`, `feature`, `blocks()`, and the compiled `(0, x.blocks)()`. */
const MENTIONS_BLOCKSPEC = /blockspec|\bfeature\b|\bblocks\)?\(\)/;
/** Matches `.then(` and `verifyAll(`, and also the compiled `verifyAll2(` and `(0, x.verifyAll)(`. */
const TAKES_CONDITION = /\.(?:then|expect|include)\s*\(|\b(?:verifyAll|verifyEach|eventually|that|changes)\d*\)?\(/;

/** Returns `code` unchanged if it has no conditions, or cannot be parsed. */
export function instrument(code: string, file: string): string {
  if (!mayHaveConditions(code, file)) return code;
  const landmarks = landmarksOf(withoutMapComment(code));
  if (!landmarks) return code;

  const editor = new Insertions(code);
  const conditions = findConditions(landmarks);
  for (const [index, condition] of conditions.entries()) {
    // For a state machine, evaluating the condition again shows more than a recording would.
    if (isStateMachine(condition, code)) continue;
    addRecording(editor, condition, { file, index, count: conditions.length });
  }
  return editor.isEmpty ? code : withSourceMap(editor, file);
}

function landmarksOf(code: string): Node[] | undefined {
  if (!hasAsyncAsGenerators(code)) return parseLandmarks(code);
  // Restoring the async functions changes the tree, so the nodes are collected afterwards.
  const program = parseProgram(code);
  if (!program) return undefined;
  restoreAsync({ node: program, source: code });
  return landmarksIn(program);
}

/** A quick check of the text, which saves parsing most of the files that a run loads. */
export function mayHaveConditions(code: string, file: string): boolean {
  const isLibrary = IN_NODE_MODULES.test(file) || file.endsWith('blockspec.cjs');
  if (isLibrary) return false;
  return MENTIONS_BLOCKSPEC.test(code) && TAKES_CONDITION.test(code) && !isInstrumented(code);
}

/** Whether a compiler has turned async functions into generators, and has not gone on to make state machines. */
function hasAsyncAsGenerators(code: string): boolean {
  if (!ASYNC_HELPER.test(code)) return false;
  // swc's async helper is `_async_to_generator`, which `MACHINE_HELPER` would match by mistake.
  const withoutSwcHelper = code.replaceAll('async_to_generator', '');
  return !MACHINE_HELPER.test(withoutSwcHelper);
}

/**
 * Whether `condition` is an async function that was compiled for ES5. A function that was compiled only to a generator
 * also calls the helper, but `restoreAsync` has made that function `async` again.
 */
function isStateMachine(condition: FunctionNode, code: string): boolean {
  const body = code.slice(condition.body.start, condition.body.end);
  return ASYNC_HELPER.test(body) && !condition.async;
}

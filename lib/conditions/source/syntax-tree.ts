import { ASYNC_HELPER, restoreAsync, unwrappedTextOf } from './compiled-async.js';
import { noteLocals } from './names.js';
import { type ParsedFunction, parseFunction } from './parse.js';

/** A function that cannot be parsed has the entry `undefined`. */
const parsedFunctions = new WeakMap<object, ParsedFunction | undefined>();

/**
 * The syntax tree of `fn`. An async function that a compiler has rewritten gets its `async` and `await` back. Each
 * function is parsed only once. Returns `undefined` if it cannot be parsed.
 */
export function syntaxTreeOf(fn: object): ParsedFunction | undefined {
  if (!parsedFunctions.has(fn)) parsedFunctions.set(fn, parseAndRestore(fn));
  return parsedFunctions.get(fn);
}

function parseAndRestore(fn: object): ParsedFunction | undefined {
  const parsed = parseFunction(unwrappedTextOf(fn));
  if (!parsed) return undefined;
  if (ASYNC_HELPER.test(parsed.source)) restoreAsync(parsed);
  noteLocals(parsed.node);
  return parsed;
}

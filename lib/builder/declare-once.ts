// A module that calls configure(), listen(), use() or resource() may be loaded more than once in a process.
//
// - Under tsx, the module is loaded once as CommonJS and once as an ES module, if specs of both kinds import it. A
//   resource must not start twice, and a listener must not get each event twice. So in the second load, each call only
//   returns the value that the same call returned in the first load.
// - `--watch` without `--parallel` loads the module again in a later run. The module's earlier declarations are then
//   undone, and the new declarations replace them.

import { isRunning, reloadCount } from '../context/run.js';
import { getOrCreate } from '../support/collections.js';
import { positionOf } from '../support/site.js';

type Callee = (...args: never[]) => unknown;

/** The result of one call of configure(), listen(), use() or resource(). */
export interface Declaration<T> {
  /** The value that the call returns to the user. */
  readonly value: T;
  readonly undo: () => void;
}

/** Where a call came from. */
interface Origin {
  /**
   * The files and lines of the stack, up to the top level of the module that is loading. The text is the same whether
   * that module is required or imported.
   */
  readonly callPath: string;
  readonly loader: 'require' | 'import';
  /** The file of the module that is loading, or `undefined` if the call comes from a hook or a test. */
  readonly module: string | undefined;
}

/** What one module has declared in one run. */
interface ModuleLoad {
  /** Says in which run of `--watch` the module was loaded. */
  readonly reloadCount: number;
  /** Whether the module also declared something in an earlier run. */
  readonly isReload: boolean;
  readonly declarations: Declaration<unknown>[];
}

/**
 * tsx wraps a CommonJS module in one more function, which adds a frame to the stack. This matches two frames: the module's
 * own `at <anonymous>`, which is captured, and then the wrapper's `at Object.<anonymous>`.
 */
const TSX_WRAPPER_FRAME = /(\n +at <anonymous>.*)\n +at Object\.<anonymous>.*/;
/** Matches a path such as `node_modules/mocha/lib/runnable.js`. */
const MOCHA_FILE = /[\\/]mocha[\\/]lib[\\/]/;

const declarationsByCall = new Map<string, Declaration<unknown>>();
/** How many calls each loader has made through each call path. A loop makes several through the same path. */
const callCounts = new Map<string, number>();
const latestLoadByModule = new Map<string, ModuleLoad>();

/**
 * Calls `declare` and returns its value, unless the other loader has already made the same call in this run. `callee` is
 * the public function that the user called.
 */
export function declareOnce<T>(callee: Callee, declare: (load: { isReload: boolean }) => Declaration<T>): T {
  const { callPath, loader, module } = originOf(callee);
  const pathInThisRun = `${reloadCount()} ${callPath}`;
  const countKey = `${loader} ${pathInThisRun}`;
  const earlierCalls = callCounts.get(countKey) ?? 0;

  // This key leaves out the loader, so the nth call through a path gets the same declaration under both loaders.
  const callKey = `${earlierCalls} ${pathInThisRun}`;
  const declaration = getOrCreate(declarationsByCall, callKey, () => {
    const isFromHookOrTest = module === undefined;
    if (isFromHookOrTest) return declare({ isReload: false });
    const load = currentLoadOf(module);
    const newDeclaration = declare(load);
    load.declarations.push(newDeclaration);
    return newDeclaration;
  });
  callCounts.set(countKey, earlierCalls + 1);
  return declaration.value as T;
}

/** On the module's first call in a run, this undoes what the module declared in an earlier run. */
function currentLoadOf(module: string): ModuleLoad {
  const latest = latestLoadByModule.get(module);
  if (latest?.reloadCount === reloadCount()) return latest;
  if (latest) {
    for (const declaration of latest.declarations.toReversed()) declaration.undo();
  }
  const load = { reloadCount: reloadCount(), isReload: latest !== undefined, declarations: [] };
  latestLoadByModule.set(module, load);
  return load;
}

function originOf(callee: Callee): Origin {
  const frames = stackFramesOfCaller(callee);
  // While a module loads, the first frame in Node's own code belongs to the module loader.
  const loaderFrame = frames.find((frame) => frame.includes('node:'));
  const userFrames = loaderFrame ? frames.slice(0, frames.indexOf(loaderFrame)) : frames;
  const positions = userFrames.map(positionOf);
  const outermostFile = positions.at(-1)?.file;
  const isFromHookOrTest = isRunning() || MOCHA_FILE.test(outermostFile ?? '');
  return {
    callPath: positions.map((position) => `${position?.file}:${position?.line}`).join(),
    loader: loaderFrame?.includes('modules/cjs') ? 'require' : 'import',
    module: isFromHookOrTest ? undefined : outermostFile,
  };
}

function stackFramesOfCaller(callee: Callee): string[] {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, callee);
  const stack = String(holder.stack).replace(TSX_WRAPPER_FRAME, '$1');
  const [_heading, ...frames] = stack.split('\n');
  return frames;
}

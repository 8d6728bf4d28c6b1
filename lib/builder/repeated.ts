// A module that calls configure(), listen(), use() or resource() may be loaded more than once in a process.
//
// - Under tsx, it is loaded once as CommonJS and once as an ES module, if specs of both kinds import it. What the second
//   load declares must not be started or heard twice, so it gets the values of the first.
// - A serial watch loads it again in a later run. What it declares then replaces what it declared before.

import { isRunning, reloadCount } from '../context/run.js';
import { getOrCreate } from '../support/collections.js';
import { positionOf } from '../support/site.js';

export interface Declaration<T> {
  readonly value: T;
  readonly withdraw: () => void;
}

interface Origin {
  /** The places of the calls that led here, back to the top level of the module that is loading. It differs in each run of a watch. */
  readonly path: string;
  readonly loader: 'require' | 'import';
  /** The module that is loading, unless the call comes from a hook or a test. */
  readonly module: string | undefined;
}

interface Load {
  readonly reloadCount: number;
  readonly isReload: boolean;
  readonly declarations: Declaration<unknown>[];
}

const firsts = new Map<string, Declaration<unknown>>();
/** How often each loader has come by each path. */
const counts = new Map<string, number>();

/** The latest load of each module that has declared something. */
const loads = new Map<string, Load>();

/** Calls `declare`, unless another load of the calling module has done so in this run. */
export function declareOnce<T>(
  callee: (...args: never[]) => unknown,
  declare: (isReload: boolean) => Declaration<T>,
): T {
  const { path, loader, module } = originOf(callee);
  const count = counts.get(`${loader} ${path}`) ?? 0;
  const declaration = getOrCreate(firsts, `${count} ${path}`, () => {
    const load = module === undefined ? undefined : loadInThisRun(module);
    const made = declare(load?.isReload ?? false);
    load?.declarations.push(made);
    return made;
  });
  counts.set(`${loader} ${path}`, count + 1);
  return declaration.value as T;
}

function loadInThisRun(module: string): Load {
  const earlier = loads.get(module);
  if (earlier?.reloadCount === reloadCount()) return earlier;
  for (const { withdraw } of earlier?.declarations.toReversed() ?? []) withdraw();
  const load = { reloadCount: reloadCount(), isReload: earlier !== undefined, declarations: [] };
  loads.set(module, load);
  return load;
}

function originOf(callee: (...args: never[]) => unknown): Origin {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, callee);
  // tsx wraps a CommonJS module in one more function.
  const stack = String(holder.stack).replace(/(\n +at <anonymous>.*)\n +at Object\.<anonymous>.*/, '$1');
  const frames = stack.split('\n').slice(1);
  const end = frames.findIndex((frame) => frame.includes('node:'));
  const positions = frames.slice(0, end === -1 ? undefined : end).map(positionOf);
  const outermost = positions.at(-1)?.file;
  const isFromMocha = isRunning() || /[\\/]mocha[\\/]lib[\\/]/.test(outermost ?? '');
  return {
    path: [reloadCount(), ...positions.map((position) => `${position?.file}:${position?.line}`)].join(),
    loader: frames[end]?.includes('modules/cjs') ? 'require' : 'import',
    module: isFromMocha ? undefined : outermost,
  };
}

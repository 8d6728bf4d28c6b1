import { around } from '../../context/patches.js';
import { libraryRequire } from '../../support/load.js';
import { isFunction } from '../../support/type-guards.js';

interface PoolExports {
  readonly BufferedWorkerPool?: { readonly prototype: { terminate?: unknown } };
}

/** Matches `node_modules/mocha/lib/nodejs/buffered-worker-pool.js`, and the same with `.cjs`. */
const POOL_FILE = /[\\/]buffered-worker-pool\.c?js$/;

/**
 * Makes Mocha wait for `prepare` before it ends its workers. `isForced` is true on Ctrl-C. Returns false if Mocha's pool of
 * workers cannot be found.
 */
export function beforeWorkersEnd(prepare: (isForced: boolean) => Promise<void>): boolean {
  const prototypes = poolPrototypes();
  for (const prototype of prototypes) {
    around('workerEnd', prototype, (_pool, [isForced], proceed) => prepare(isForced === true).then(proceed));
  }
  return prototypes.length > 0;
}

/** There is one for each copy of Mocha that has loaded its pool. */
function poolPrototypes(): object[] {
  const prototypes: object[] = [];
  for (const [path, module] of Object.entries(libraryRequire().cache)) {
    if (!POOL_FILE.test(path)) continue;
    const exports = module?.exports as PoolExports | undefined;
    const prototype = exports?.BufferedWorkerPool?.prototype;
    if (prototype && isFunction(prototype.terminate)) prototypes.push(prototype);
  }
  return prototypes;
}

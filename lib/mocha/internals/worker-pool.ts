import { applyPatch } from '../../context/patches.js';
import { libraryRequire } from '../../support/load.js';
import { safeGet } from '../../support/objects.js';
import { hasMethod } from '../../support/type-guards.js';

/** Stands between Mocha's parallel runner and its pool of workers. In each method, `proceed` calls the pool's own. */
export interface PoolObserver {
  runFile(maxWorkers: number, proceed: () => Promise<unknown>): Promise<unknown>;
  terminate(isForced: boolean, proceed: (isForced: boolean) => Promise<unknown>): Promise<void>;
}

interface MochasPool {
  readonly options?: { readonly maxWorkers?: number };
  run(...args: unknown[]): Promise<unknown>;
  terminate(isForced?: boolean): Promise<unknown>;
}

/** Matches `node_modules/mocha/lib/nodejs/buffered-worker-pool.js`, and the same with `.cjs`. */
const POOL_FILE = /[\\/]buffered-worker-pool\.c?js$/;

/** Observes the next pool that Mocha creates. Returns false if Mocha's class for it cannot be found. */
export function observeNextPool(observer: PoolObserver): boolean {
  const classes = poolClasses();
  const undos = classes.map((poolClass) =>
    applyPatch<(...args: unknown[]) => MochasPool>('workerPool', poolClass, (create) => (...args) => {
      for (const undo of undos) undo();
      return observed(create.apply(poolClass, args), observer);
    }),
  );
  return classes.length > 0;
}

function observed(pool: MochasPool, observer: PoolObserver): MochasPool {
  const maxWorkers = pool.options?.maxWorkers ?? Infinity;
  return Object.assign(Object.create(pool) as MochasPool, {
    run: (...args: unknown[]) => observer.runFile(maxWorkers, () => pool.run(...args)),
    terminate: (isForced = false) => observer.terminate(isForced, (force) => pool.terminate(force)),
  });
}

/** There is one for each copy of Mocha that has loaded its pool. */
function poolClasses(): object[] {
  const classes: object[] = [];
  for (const [path, module] of Object.entries(libraryRequire().cache)) {
    if (!POOL_FILE.test(path)) continue;
    const poolClass = safeGet(module?.exports, 'BufferedWorkerPool');
    if (hasMethod(poolClass, 'create')) classes.push(poolClass);
  }
  return classes;
}

import { around } from '../../context/patches.js';
import { ownRequire } from '../../support/load.js';
import { isFunction } from '../../support/type-guards.js';

interface Pools {
  readonly BufferedWorkerPool?: { readonly prototype: { terminate?: unknown } };
}

/** Lets `prepare` finish before Mocha ends its workers, which on Ctrl-C is by force. False if that cannot be done. */
export function beforeWorkersEnd(prepare: (isForced: boolean) => Promise<void>): boolean {
  const { cache } = ownRequire();
  const prototypes = Object.keys(cache)
    .filter((path) => /[\\/]buffered-worker-pool\.c?js$/.test(path))
    .flatMap((path) => (cache[path]?.exports as Pools | undefined)?.BufferedWorkerPool?.prototype ?? [])
    .filter(({ terminate }) => isFunction(terminate));
  for (const prototype of prototypes)
    around('workerEnd', prototype, (_pool, [isForced], proceed) => prepare(isForced === true).then(proceed));
  return prototypes.length > 0;
}

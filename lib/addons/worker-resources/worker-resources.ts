// Under --parallel, Mocha runs each file by itself. This add-on gives a worker the resources that outlast a file.

import { perRun } from '../../context/run.js';
import type { AddOn } from '../../mocha/add-on.js';
import { workerNumber } from '../../mocha/workers/worker-process.js';
import { ResourcePool } from '../../runner/lifetimes/resources.js';
import { RemotePool, valueForWorker } from './run-scope.js';

/** A worker's run lasts for all its files. The resources stop when the main process ends the worker. */
const workerPool = perRun(() => new ResourcePool(workerNumber));

export const workerResources: AddOn = {
  attach(run) {
    if (run.role === 'serial') return undefined;
    if (run.role === 'main') return { requests: { resource: valueForWorker } };
    const runPool = new RemotePool();
    return {
      poolFor({ scope }) {
        if (scope === 'run') return runPool;
        return scope === 'worker' ? workerPool() : undefined;
      },
    };
  },
};

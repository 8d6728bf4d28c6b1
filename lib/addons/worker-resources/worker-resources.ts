// Under --parallel, Mocha runs each file by itself. This add-on provides a worker with the resources that outlast a file.

import type { AddOn } from '../../mocha/add-on.js';
import { pathOfLink } from '../../mocha/workers/link.js';
import { RemotePool, valueForWorker } from './run-scope.js';
import { admitWorker, stopIfEnding, stopResourcesWithWorkers, workerPool } from './worker-scope.js';

export const workerResources: AddOn = {
  attach(run) {
    if (run.role === 'serial') return undefined;
    if (run.role === 'main') {
      return {
        requests: { resource: valueForWorker, join: (_nothing, line) => admitWorker(line) },
        runStarted() {
          if (pathOfLink()) stopResourcesWithWorkers();
        },
      };
    }
    const runPool = new RemotePool();
    return {
      poolFor({ scope }) {
        if (scope === 'run') return runPool;
        return scope === 'worker' ? workerPool() : undefined;
      },
      runEnded: stopIfEnding,
    };
  },
};

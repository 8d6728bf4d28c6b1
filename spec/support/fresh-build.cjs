// .mocharc.cjs requires this file. The tests use the built package, so this builds it first if the source is newer.

const { build, isBuildStale } = require('../../lib/build/setup.cjs');

// Under --parallel, the main process has done it before any worker starts.
const isWorker = process.env.MOCHA_WORKER_ID !== undefined;

if (!isWorker && isBuildStale()) build();

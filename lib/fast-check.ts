import { findFastCheck } from './data/generated/load-fast-check.js';

findFastCheck();

export { forAll } from './data/generated/for-all.js';

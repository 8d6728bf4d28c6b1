import { findFastCheck } from '../addons/generated/load-fast-check.js';

findFastCheck();

export { forAll } from '../addons/generated/for-all.js';

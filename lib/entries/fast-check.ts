// The entry point for `import { forAll } from 'blockspec/fast-check'`.

import { findFastCheck } from '../addons/generated/load-fast-check.js';

findFastCheck();

export { forAll } from '../addons/generated/for-all.js';

// The entry point for `mocha --require blockspec/plugin`.

import { observeMocha } from './mocha/observe.js';

observeMocha();

export { mochaGlobalSetup, mochaGlobalTeardown, mochaHooks } from './mocha/global-fixtures.js';

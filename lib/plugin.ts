// The entry point for `mocha --require blockspec/plugin`.

import { recordConditions } from './conditions/recording/load-hooks.js';
import { alwaysKeepFailures } from './mocha/arranging/keep-failures.js';
import { observeMocha } from './mocha/observe.js';

observeMocha();
recordConditions();
alwaysKeepFailures();

export { mochaGlobalSetup, mochaGlobalTeardown, mochaHooks } from './mocha/global-fixtures.js';

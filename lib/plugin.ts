// The entry point for `mocha --require blockspec/plugin`.

import { recordConditions } from './conditions/recording/load-hooks.js';
import { observeMocha } from './mocha/observe.js';
import { alwaysKeepFailures } from './mocha/rerunning/keep-failures.js';

observeMocha();
recordConditions();
alwaysKeepFailures();

export { mochaGlobalSetup, mochaGlobalTeardown, mochaHooks } from './mocha/global-fixtures.js';

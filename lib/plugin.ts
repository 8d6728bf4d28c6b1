// The entry point for `mocha --require blockspec/plugin`.

import { recordConditions } from './conditions/recording/load-hooks.js';
import { settings } from './context/settings.js';
import { observeMocha } from './mocha/observe.js';

observeMocha();
recordConditions();
settings.hasPlugin = true;

export { mochaGlobalSetup, mochaGlobalTeardown, mochaHooks } from './mocha/global-fixtures.js';

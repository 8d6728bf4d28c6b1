// The entry point for `mocha --require blockspec/plugin`.

export { mochaGlobalSetup, mochaGlobalTeardown, mochaHooks } from './mocha/global-fixtures.js';

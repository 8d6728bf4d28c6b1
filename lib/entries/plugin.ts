// The entry point for `mocha --require blockspec/plugin`.

import './add-ons.js';
import { recordConditions } from '../conditions/recording/load-hooks.js';
import { settings } from '../context/settings.js';
import { canRequireTypeScript, importEsModules } from '../mocha/internals/file-loading.js';
import { observeMocha } from '../mocha/run/observe.js';
import { needsCompiler } from '../support/files/module-kind.js';

observeMocha();
recordConditions();
settings.hasPlugin = true;

// With a loader for ES modules alone, Node 20 would require TypeScript as if it were JavaScript. That can run it wrongly, as
// `mock<Db>('db')` is a comparison there, and Mocha reports its syntax error in place of the real one.
const canStripTypes = Boolean((process.features as { typescript?: unknown }).typescript);
if (!canStripTypes) importEsModules((file) => needsCompiler(file) && !canRequireTypeScript());

export { mochaGlobalSetup, mochaGlobalTeardown, mochaHooks } from '../mocha/run/global-fixtures.js';

// The entry point for `mocha --require blockspec/plugin`.

import './add-ons.js';
import { recordConditions } from '../conditions/recording/load-hooks.js';
import { settings } from '../context/settings.js';
import { canRequireTypeScript, makeMochaImportEsModules } from '../mocha/internals/file-loading.js';
import { observeMocha } from '../mocha/run/observe.js';
import { announceCommandIfSetUpFails } from '../mocha/run/start.js';
import { needsCompiler } from '../support/files/module-kind.js';

observeMocha();
announceCommandIfSetUpFails();
recordConditions();
settings.hasPlugin = true;

// If a loader handles only ES modules, Node 20 would require a TypeScript file as if it were JavaScript. The file might
// then run wrongly, since `mock<Db>('db')` is a comparison in JavaScript. Or Mocha would report a syntax error in place
// of the file's real error. So such a file is imported.
const canStripTypes = Boolean((process.features as { typescript?: unknown }).typescript);
if (!canStripTypes) makeMochaImportEsModules((file) => needsCompiler(file) && !canRequireTypeScript());

export { mochaGlobalSetup, mochaGlobalTeardown, mochaHooks } from '../mocha/run/global-fixtures.js';

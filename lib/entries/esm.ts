// The entry point for `mocha --require blockspec/esm`. It makes Mocha import each ES module and require each CommonJS
// one, so that a loader such as tsx loads only one copy of every module.

import { makeMochaImportEsModules, requireCommonJs } from '../mocha/internals/file-loading.js';

makeMochaImportEsModules();
requireCommonJs();

// Loads an ES module synchronously, as the very instance that `import` returns.

import { Module } from 'node:module';
import { withoutFakes } from './built-ins.js';
import { excludedFromTimeout } from './clock.js';
import { readText } from './files/file-system.js';
import { libraryRequire } from './load.js';

/** A module with Node's private `_compile`, which is the last step of `require`. */
type CompilingModule = Module & { _compile(source: string, file: string, format: 'module'): unknown };

/**
 * A plain `require` will not do. A loader such as tsx would compile the file to CommonJS, and so make a second instance. This
 * function skips the loaders, and hands the file to Node itself.
 */
export function loadEsModuleNow<Exports>(name: string): Exports {
  function load(): Exports {
    const file = libraryRequire().resolve(name);
    const module = new Module(file) as CompilingModule;
    module.filename = file;
    module._compile(readText(file), file, 'module');
    return module.exports as Exports;
  }
  return excludedFromTimeout(() => withoutFakes(load));
}

// Hooks into Node's loading of modules, to instrument spec files. The hooks run as the last step of loading, so they
// see the JavaScript that the user's compiler has produced.

import { fileURLToPath } from 'node:url';
import { announcePatch, applyPatch } from '../../context/patches.js';
import { readEnvSwitch } from '../../context/settings.js';
import { tryOr } from '../../support/functions.js';
import { libraryRequire } from '../../support/load.js';
import { addModuleHooks } from '../../support/module-hooks.js';
import { undoColumnShifts } from '../../support/site.js';
import { originalColumn } from './original-column.js';
import { enableRecording } from './recording.js';
import { transformModule } from './transform-module.js';

/** What Node's `load` hook returns. */
export interface Loaded {
  readonly format?: string | null | undefined;
  readonly source?: string | ArrayBuffer | ArrayBufferView | null | undefined;
}

type LoadHook = (url: string, context: unknown) => Loaded;
/** Node's private `Module#_compile`. Only newer versions of Node pass a `format`. */
type Compile = (this: unknown, code: string, file: string, format?: string) => unknown;

/** Throws if `BLOCKSPEC_RECORD` has a bad value. */
export function isRecordingWanted(): boolean {
  return readEnvSwitch('BLOCKSPEC_RECORD', 'Set it to 0 to leave spec files as they are, or to 1.') ?? true;
}

/** Makes the conditions in all files that are loaded from now on record their values. */
export function recordConditions(): void {
  // Some versions of Node lose an error that is thrown during an import. So a bad setting is ignored here, and is reported
  // when the run starts.
  const isWanted = tryOr(isRecordingWanted, false);
  if (!isWanted) return;
  enableRecording();
  undoColumnShifts(originalColumn);
  hookIntoCommonJs();
  hookIntoEsModules();
}

/** Every compiler for CommonJS ends by passing its output to `Module#_compile`. */
function hookIntoCommonJs(): void {
  const { prototype } = libraryRequire()('node:module') as { prototype: object };
  applyPatch<Compile>('commonJs', prototype, (compile) => {
    return function (code, file, format) {
      const transformed = transformModule(code, file, format, 'require');
      if (!transformed) return compile.call(this, code, file, format);
      return compile.call(this, transformed.source, file, transformed.format);
    };
  });
}

function hookIntoEsModules(): void {
  const load = (url: string, context: unknown, nextLoad: LoadHook): Loaded => afterLoad(url, nextLoad(url, context));
  announcePatch('esModules');
  addModuleHooks({ load }, 'loader.js');
}

/** Instruments a module that the other `load` hooks have loaded. */
export function afterLoad(url: string, loaded: Loaded): Loaded {
  const { format, source } = loaded;
  if (!source || !format || !needsLoadHook(format)) return loaded;
  const isProjectFile = url.startsWith('file:') && !url.includes('/node_modules/');
  if (!isProjectFile) return loaded;

  const code = typeof source === 'string' ? source : new TextDecoder().decode(source as ArrayBuffer);
  const transformed = transformModule(code, fileURLToPath(url), format, 'import');
  return { ...loaded, ...transformed };
}

/** CommonJS is normally left to the hook on `_compile`. */
function needsLoadHook(format: string): boolean {
  const isEsModule = format.startsWith('module');
  // The loader of Yarn PnP makes Node compile CommonJS without calling `_compile`.
  const bypassesCompile = format === 'commonjs' && Boolean(process.versions['pnp']);
  return isEsModule || bypassesCompile;
}

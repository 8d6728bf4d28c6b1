// What the load hooks do with one module: they strip its types if Node would strip them, and instrument the code or
// take the instrumented code from the cache.

import { whileReplaced } from '../../context/patches.js';
import { noop } from '../../support/functions.js';
import { libraryRequire } from '../../support/load.js';
import { tracer } from '../../support/stderr.js';
import { type LoadedBy, withDiskCache } from './cache.js';
import { instrument, mayHaveConditions } from './instrument.js';

/** Older versions of Node do not have `stripTypeScriptTypes`. */
const nodeModule = libraryRequire()('node:module') as { stripTypeScriptTypes?(code: string): string };
const trace = tracer('conditions');
/** Matches a comment that names a source map in a separate file, and not one with a `data:` URL. */
const EXTERNAL_SOURCE_MAP = /\/\/# sourceMappingURL=(?!data:)/;

export interface TransformedModule {
  readonly source: string;
  readonly format: string | undefined;
}

/**
 * `format` is Node's name for the kind of module, such as `'module-typescript'`. `loadedBy` is left out if the module is
 * not being loaded. Returns `undefined` if nothing changes.
 */
export function transformModule(
  code: string,
  file: string,
  format: string | undefined,
  loadedBy?: LoadedBy,
): TransformedModule | undefined {
  try {
    if (!mayHaveConditions(code, file)) return undefined;
    const javaScript = format?.includes('typescript') ? stripTypes(code) : code;
    const source = instrumentThroughCache(javaScript, file, loadedBy);
    if (source === javaScript) return undefined;
    return { source, format: javaScriptFormatOf(format) };
  } catch (error) {
    // Recording only improves messages, so it must never keep a file from loading.
    trace?.('%s is not recorded: %O', file, error);
    return undefined;
  }
}

function instrumentThroughCache(code: string, file: string, loadedBy: LoadedBy | undefined): string {
  // A separate source map can change while the code stays the same, and the cache would not notice.
  if (EXTERNAL_SOURCE_MAP.test(code)) return instrument(code, file);
  return withDiskCache(file, code, loadedBy, () => instrument(code, file));
}

/** Turns `'module-typescript'` into `'module'`. For a bare `'typescript'` it returns `undefined`, so Node detects the format. */
function javaScriptFormatOf(format: string | undefined): string | undefined {
  const withoutTypeScript = format?.replace(/-?typescript/, '');
  return withoutTypeScript === '' ? undefined : withoutTypeScript;
}

function stripTypes(code: string): string {
  const strip = (): string => nodeModule.stripTypeScriptTypes?.(code) ?? code;
  // The function warns that it is experimental. The user would not see that warning if Node stripped the types by itself.
  return whileReplaced([{ patch: 'stripTypesWarning', holder: process, value: noop }], strip);
}

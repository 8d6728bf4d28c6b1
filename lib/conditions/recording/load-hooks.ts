// Spec files are instrumented as the last step of loading, so this sees the JavaScript that the user's compiler gave.

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { patching, wrap } from '../../context/patches.js';
import { switchOf } from '../../context/settings.js';
import { perFile } from '../../context/source-files.js';
import { withoutAdditions } from '../../support/function-source.js';
import { noop, tryOr } from '../../support/functions.js';
import { addModuleHooks } from '../../support/module-hooks.js';
import { undoColumnShifts } from '../../support/site.js';
import { tracer } from '../../support/stderr.js';
import { cached } from './cache.js';
import { instrument, mayHaveConditions } from './instrument.js';
import { enableRecording } from './recording.js';

const trace = tracer('conditions');
const MAP_IN_A_FILE = /\/\/# sourceMappingURL=(?!data:)/;

export interface Loaded {
  readonly format?: string | null | undefined;
  readonly source?: string | ArrayBuffer | ArrayBufferView | null | undefined;
}

/** The parts of `node:module` that come and go between versions. */
interface Loader {
  readonly prototype: { _compile(this: unknown, code: string, file: string, format?: string): unknown };
  stripTypeScriptTypes?(code: string): string;
}

const loader = createRequire(import.meta.url)('node:module') as Loader;

/** Throws for a bad setting. */
export function isRecordingWanted(): boolean {
  return switchOf('BLOCKSPEC_RECORD', 'Set it to 0 to leave spec files as they are, or to 1.') ?? true;
}

export function recordConditions(): void {
  // Some versions of Node lose an error that an import throws, so a bad setting is refused as the run starts.
  if (tryOr(isRecordingWanted, false)) install();
}

function install(): void {
  enableRecording();
  undoColumnShifts(typedColumn);
  // Every compiler for CommonJS ends by calling this.
  wrap<Loader['prototype']['_compile']>(
    'commonJs',
    loader.prototype,
    (compile) =>
      function (this: unknown, code, file, format) {
        const changed = transform(code, file, format);
        return compile.call(this, changed?.source ?? code, file, changed ? changed.format : format);
      },
  );
  patching('esModules');
  const load = (url: string, context: unknown, next: (url: string, context: unknown) => Loaded): Loaded =>
    afterLoad(url, next(url, context));
  addModuleHooks({ load }, 'loader.js');
}

/** CommonJS is left to `_compile`, except under Yarn PnP. Its loader makes Node compile CommonJS without that method. */
export function afterLoad(url: string, loaded: Loaded): Loaded {
  const { format, source } = loaded;
  const isLastChance = format?.startsWith('module') || (format === 'commonjs' && process.versions['pnp']);
  if (!source || !format || !isLastChance || !url.startsWith('file:') || url.includes('/node_modules/')) return loaded;
  const code = typeof source === 'string' ? source : new TextDecoder().decode(source as ArrayBuffer);
  return { ...loaded, ...transform(code, fileURLToPath(url), format) };
}

function transform(
  code: string,
  file: string,
  format: string | undefined,
): { source: string; format: string | undefined } | undefined {
  try {
    if (!mayHaveConditions(code, file)) return undefined;
    const plain = format?.includes('typescript') ? stripTypes(code) : code;
    const make = (): string => instrument(plain, file);
    // A map in a file of its own can change while the code does not.
    const source = MAP_IN_A_FILE.test(plain) ? make() : cached(file, plain, make);
    return source === plain ? undefined : { source, format: format?.replace(/-?typescript/, '') || undefined };
  } catch (error) {
    // The plugin may make messages better, and must never keep a file from loading.
    trace?.('%s is not recorded: %O', file, error);
    return undefined;
  }
}

/** Recording moves no line, but it moves columns, and a stack shows that unless something applies the source map. */
function typedColumn(file: string, line: number, column: number): number {
  const isMapped =
    process.sourceMapsEnabled ||
    (Error.prepareStackTrace?.name ?? 'ErrorPrepareStackTrace') !== 'ErrorPrepareStackTrace';
  const text = isMapped ? undefined : recordedLinesOf(file)?.[line - 1];
  return text === undefined ? column : withoutAdditions(text.slice(0, column - 1)).length + 1;
}

const recordedLinesOf = perFile((text, file) =>
  transform(text, file, /\.[cm]?ts$/.test(file) ? 'typescript' : undefined)?.source.split(/\r\n|[\n\r\u2028\u2029]/),
);

/** Node strips a file's types without the warning that it gives when it is asked to. */
function stripTypes(code: string): string {
  const { emitWarning } = process;
  process.emitWarning = noop;
  try {
    return loader.stripTypeScriptTypes?.(code) ?? code;
  } finally {
    process.emitWarning = emitWarning;
  }
}

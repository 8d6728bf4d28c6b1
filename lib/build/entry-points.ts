// Writes the thin files in dist/ that package.json names. Each gets its exports from the bundle.

import { writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { NODE_OPTIONS } from './esbuild-options.js';

interface DefaultExport {
  readonly name: string;
  /** The path of the module that declares it, from lib/ and with no extension. */
  readonly module: string;
}

interface EntryPoint {
  /** The source of the entry point is lib/entries/NAME.ts. */
  readonly name: string;
  /** Set for a file that Node runs and no user imports. Such a file needs no CommonJS form and no types. */
  readonly isOnlyRun?: true;
  /**
   * Where the entry point's default export is declared, if it has one. The generated types import it from there, since
   * the compiler cannot pass a default export on through a re-export.
   */
  readonly defaultExport?: DefaultExport;
}

export const ENTRY_POINTS: readonly EntryPoint[] = [
  { name: 'index' },
  { name: 'plugin' },
  { name: 'esm' },
  { name: 'reporter', defaultExport: { name: 'Reporter', module: 'addons/report/mocha-reporter' } },
  { name: 'allure' },
  { name: 'fast-check' },
  { name: 'eslint', defaultExport: { name: 'default', module: 'entries/eslint' } },
  { name: 'cli', isOnlyRun: true },
  { name: 'loader', isOnlyRun: true },
  { name: 'watch-hooks', isOnlyRun: true },
];

const EXECUTABLE_FILE_MODE = 0o755;
const PLAIN_FILE_MODE = 0o644;

export function writeEntryPoints(): void {
  for (const entry of ENTRY_POINTS) {
    writeEsModule(entry);
    if (entry.isOnlyRun) continue;
    writeCommonJs(entry);
    if (entry.defaultExport) writeTypesOfDefaultExport(entry.name, entry.defaultExport);
    else writeTypesOfNamedExports(entry.name);
  }
}

/**
 * An ES module must name each of its exports. So each export gets two lines: `const $0 = entry['feature'];` and `export
 * { $0 as feature };`.
 */
function writeEsModule({ name }: EntryPoint): void {
  const isCommand = name === 'cli';
  const lines: string[] = [];
  if (isCommand) lines.push('#!/usr/bin/env node');
  lines.push("import { createRequire } from 'node:module';");
  lines.push(`const entry = createRequire(import.meta.url)('./start.cjs')['${name}']();`);
  for (const [index, exportName] of exportNamesOf(name).entries()) {
    const variable = '$' + index;
    lines.push(`const ${variable} = entry['${exportName}'];`);
    lines.push(`export { ${variable} as ${quoteIfNeeded(exportName)} };`);
  }
  const mode = isCommand ? EXECUTABLE_FILE_MODE : PLAIN_FILE_MODE;
  writeFileSync(`dist/${name}.js`, `${lines.join('\n')}\n`, { mode });
}

/** Asks esbuild what an entry point exports, without writing any file. */
function exportNamesOf(entryName: string): string[] {
  const entryPoints = [`lib/entries/${entryName}.ts`];
  const { metafile } = buildSync({ ...NODE_OPTIONS, entryPoints, format: 'esm', write: false, metafile: true });
  return Object.values(metafile.outputs).flatMap((output) => output.exports);
}

/** A name that is not an identifier, such as `module.exports`, can be exported only in quotes. */
function quoteIfNeeded(exportName: string): string {
  return /\W/.test(exportName) ? `'${exportName}'` : exportName;
}

/** If an entry point has a default export, `require()` returns that export itself. */
function writeCommonJs({ name, defaultExport }: EntryPoint): void {
  const entry = `require('./start.cjs')['${name}']()`;
  const exported = defaultExport ? `${entry}.default` : entry;
  writeFileSync(`dist/${name}.cjs`, `module.exports = ${exported};\n`);
}

function writeTypesOfDefaultExport(entryName: string, { name, module }: DefaultExport): void {
  writeFileSync(
    `dist/${entryName}.d.cts`,
    `import { ${name} as value } from './types/${module}.js';\nexport = value;\n`,
  );
  writeFileSync(`dist/${entryName}.d.ts`, `import value from './${entryName}.cjs';\nexport default value;\n`);
}

function writeTypesOfNamedExports(entryName: string): void {
  const reexport = `export * from './types/entries/${entryName}.js';\n`;
  writeFileSync(`dist/${entryName}.d.cts`, reexport);
  writeFileSync(`dist/${entryName}.d.ts`, reexport);
}

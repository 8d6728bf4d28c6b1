// Writes the thin files in dist/ that package.json names. Each gets its exports from the bundle.

import { writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { NODE_OPTIONS } from './esbuild-options.js';

interface EntryPoint {
  /** Its source is lib/entries/NAME.ts. */
  readonly name: string;
  /** Node runs such a file, and no user imports it. It needs no CommonJS form and no types. */
  readonly isOnlyRun?: true;
  /** Where its default export is declared. The compiler cannot hand one on from module to module. */
  readonly defaultExport?: { readonly name: string; readonly module: string };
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

export function writeEntryPoints(): void {
  for (const entry of ENTRY_POINTS) {
    writeEsModule(entry);
    if (entry.isOnlyRun) continue;
    writeCommonJs(entry);
    writeTypes(entry);
  }
}

function writeEsModule({ name }: EntryPoint): void {
  const isCommand = name === 'cli';
  const lines = [
    ...(isCommand ? ['#!/usr/bin/env node'] : []),
    "import { createRequire } from 'node:module';",
    `const entry = createRequire(import.meta.url)('./start.cjs')['${name}']();`,
  ];
  for (const [index, key] of exportsOf(name).entries()) {
    const exportedName = /\W/.test(key) ? `'${key}'` : key;
    lines.push(`const $${index} = entry['${key}'];`, `export { $${index} as ${exportedName} };`);
  }
  writeFileSync(`dist/${name}.js`, `${lines.join('\n')}\n`, { mode: isCommand ? 0o755 : 0o644 });
}

function exportsOf(name: string): string[] {
  const entryPoints = [`lib/entries/${name}.ts`];
  const { metafile } = buildSync({ ...NODE_OPTIONS, entryPoints, format: 'esm', write: false, metafile: true });
  return Object.values(metafile.outputs).flatMap((output) => output.exports);
}

/** Under `require()`, an entry point with a default export is that export. */
function writeCommonJs({ name, defaultExport }: EntryPoint): void {
  const member = defaultExport ? '.default' : '';
  writeFileSync(`dist/${name}.cjs`, `module.exports = require('./start.cjs')['${name}']()${member};\n`);
}

function writeTypes({ name, defaultExport }: EntryPoint): void {
  if (defaultExport) {
    const imported = `import { ${defaultExport.name} as value } from './types/${defaultExport.module}.js';`;
    writeFileSync(`dist/${name}.d.cts`, `${imported}\nexport = value;\n`);
    writeFileSync(`dist/${name}.d.ts`, `import value from './${name}.cjs';\nexport default value;\n`);
    return;
  }
  for (const ending of ['d.cts', 'd.ts'])
    writeFileSync(`dist/${name}.${ending}`, `export * from './types/entries/${name}.js';\n`);
}

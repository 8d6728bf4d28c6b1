// The parts of dist/ that Node does not run: the types, the linter's configuration and the viewer of the HTML report.

import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import eslintConfig from '../entries/eslint.js';

export function writeDeclarations(): void {
  const compiler = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  const { status } = spawnSync(process.execPath, [compiler], { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
  rmSync('dist/types/build', { recursive: true });
  // Both kinds of module get the same types, and only CommonJS ones can be imported by both.
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
}

/** oxlint cannot read a flat config, so it gets the same rules as JSON. */
export function writeOxlintConfig(): void {
  const names = Object.keys(eslintConfig.rules).filter((name) => !name.startsWith('mocha/'));
  const rules = Object.fromEntries(names.map((name) => [name.replace('@typescript-eslint', 'typescript'), 'off']));
  writeFileSync('dist/oxlint.json', JSON.stringify({ overrides: [{ files: eslintConfig.files, rules }] }));
}

export function writeViewer(): void {
  buildSync({
    entryPoints: ['lib/addons/report/viewer/main.ts', 'lib/addons/report/viewer/style.css'],
    bundle: true,
    minify: true,
    outdir: 'dist/viewer',
    logLevel: 'warning',
  });
}

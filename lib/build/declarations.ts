import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** Matches a line such as `import './add-ons.js';`. */
const IMPORT_FOR_EFFECT = /^import '[^']+';\n/gm;

/** Checks the types of lib/, and writes its declarations to dist/types/. A type error ends the build. */
export function writeDeclarations(): void {
  const { status } = spawnSync(process.execPath, [pathOfCompiler()], { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
  // The build's own scripts are not published.
  rmSync('dist/types/build', { recursive: true });
  dropImportsForEffect('dist/types/entries');
  // ES modules and CommonJS ones share these declarations, and only CommonJS declarations can be imported by both.
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
}

/**
 * The compiler keeps such an import in a declaration file. The user's compiler would follow it into our internal types,
 * which need `@types/node`.
 */
function dropImportsForEffect(folder: string): void {
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    writeFileSync(path, readFileSync(path, 'utf8').replace(IMPORT_FOR_EFFECT, ''));
  }
}

function pathOfCompiler(): string {
  const require = createRequire(import.meta.url);
  const packageFolder = dirname(require.resolve('typescript/package.json'));
  return join(packageFolder, 'bin/tsc');
}

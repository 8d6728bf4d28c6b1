import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** Checks the types of lib/, and writes its declarations to dist/types/. A type error ends the build. */
export function writeDeclarations(): void {
  const { status } = spawnSync(process.execPath, [pathOfCompiler()], { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
  // The build's own scripts are not published.
  rmSync('dist/types/build', { recursive: true });
  // ES modules and CommonJS ones share these declarations, and only CommonJS declarations can be imported by both.
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
}

function pathOfCompiler(): string {
  const require = createRequire(import.meta.url);
  const packageFolder = dirname(require.resolve('typescript/package.json'));
  return join(packageFolder, 'bin/tsc');
}

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type * as Jsonc from 'jsonc-parser';
import { lazyModule } from '../../support/load.js';

const jsonc = lazyModule<typeof Jsonc>('jsonc-parser');

/** Makes the `test` script of package.json run Mocha, and leaves the rest of the file as it was typed. */
export function writeTestScript(): void {
  const text = existsSync('package.json') ? readFileSync('package.json', 'utf8') : '{}\n';
  // The first indented line shows how the file is indented.
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  const edits = jsonc().modify(text, ['scripts', 'test'], 'mocha', { formattingOptions });
  writeFileSync('package.json', jsonc().applyEdits(text, edits));
}

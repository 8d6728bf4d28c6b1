// Under Yarn's Plug'n'Play, Node 20 cannot `require()` an ES module. So each dependency that has no CommonJS form is
// bundled into a CommonJS file in dist/packages/, with the licences of all the code in it.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { commonJsOptions } from './esbuild-options.js';

const PACKAGES = ['@cucumber/tag-expressions', '@sveltejs/acorn-typescript', '@vitest/pretty-format', 'string-width'];
/** Matches the `node_modules/@vitest/pretty-format` of `node_modules/@vitest/pretty-format/dist/index.js`. */
const PACKAGE_FOLDER = /.*node_modules\/(?:@[^/]+\/)?[^/]+/;
/** Matches `LICENSE`, `licence.md` and the like. */
const LICENCE_FILE = /^licen[cs]e/i;

export async function bundleEsOnlyPackages(): Promise<void> {
  const options = await commonJsOptions();
  for (const name of PACKAGES) {
    const { metafile } = buildSync({
      ...options,
      entryPoints: [name],
      // The package's own dependencies go into its file, except for acorn, which blockspec depends on anyway.
      packages: 'bundle',
      external: ['acorn'],
      outfile: `dist/packages/${name}.cjs`,
      metafile: true,
    });
    const licences = packageFoldersOf(Object.keys(metafile.inputs)).map(licenceOf);
    writeFileSync(`dist/packages/${name}.LICENSE.txt`, licences.join('\n\n'));
  }
}

function packageFoldersOf(bundledFiles: readonly string[]): string[] {
  const folders = new Set<string>();
  for (const file of bundledFiles) {
    const match = PACKAGE_FOLDER.exec(file);
    if (match) folders.add(match[0]);
  }
  return [...folders];
}

function licenceOf(folder: string): string {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { name: string; version: string };
  const file = readdirSync(folder).find((name) => LICENCE_FILE.test(name));
  if (!file) throw new Error(`${folder} has no licence file, so it cannot be bundled.`);
  const text = readFileSync(join(folder, file), 'utf8');
  return `${manifest.name} ${manifest.version}\n\n${text}`;
}

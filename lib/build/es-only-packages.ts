// Yarn PnP on Node 20 cannot require an ES module. So each dependency that has no CommonJS form becomes a file of ours.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { commonJsOptions } from './esbuild-options.js';

const PACKAGES = ['@cucumber/tag-expressions', '@sveltejs/acorn-typescript', '@vitest/pretty-format', 'string-width'];
const PACKAGE_FOLDER = /.*node_modules\/(?:@[^/]+\/)?[^/]+/;

export async function bundleEsOnlyPackages(): Promise<void> {
  const options = await commonJsOptions();
  for (const name of PACKAGES) {
    const { metafile } = buildSync({
      ...options,
      entryPoints: [name],
      packages: 'bundle',
      external: ['acorn'],
      outfile: `dist/packages/${name}.cjs`,
      metafile: true,
    });
    const folders = new Set(Object.keys(metafile.inputs).flatMap((path) => PACKAGE_FOLDER.exec(path) ?? []));
    writeFileSync(`dist/packages/${name}.LICENSE.txt`, [...folders].map(licenceOf).join('\n\n'));
  }
}

function licenceOf(folder: string): string {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { name: string; version: string };
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} has no licence file, so it cannot be bundled.`);
  return `${manifest.name} ${manifest.version}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

// npm run build
//
// The code is one CommonJS file, and each entry point is a thin ES module, and a thin CommonJS one, around it. Node is slow to load many small
// modules, and tsx would compile an ES module again, into code that is slower to run.

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';

const ENTRY_POINTS = [
  'index',
  'plugin',
  'esm',
  'reporter',
  'allure',
  'fast-check',
  'eslint',
  'cli',
  'loader',
  'watch-hooks',
];
/** Those that are only run. */
const UNEXPORTED = ['cli', 'loader', 'watch-hooks'];
/** The name and module of each default export. The compiler cannot hand one on from module to module. */
const DEFAULTS = { reporter: ['Reporter', 'addons/report/mocha-reporter'], eslint: ['default', 'entries/eslint'] };
/** Those that are only ES modules, which Yarn PnP on Node 20 cannot require. Each becomes a CommonJS file of ours. */
const BUNDLED = ['@cucumber/tag-expressions', '@sveltejs/acorn-typescript', '@vitest/pretty-format', 'string-width'];
const BUILT_INS = 'lib/support/built-ins.ts';
const NODE = { bundle: true, platform: 'node', target: 'node20.19', packages: 'external', logLevel: 'warning' };

rmSync('dist', { recursive: true, force: true });

const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exit(1);

// Both kinds of module get the same types, and only CommonJS ones can be imported by both.
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');

const COMMON_JS = {
  ...NODE,
  format: 'cjs',
  banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  inject: [BUILT_INS],
  define: { 'import.meta.url': 'bundleUrl', ...(await realBuiltIns()) },
};

/** From `Math.max` to `UNFAKED.Math.max`, for each function that lib/support/built-ins.ts keeps. */
async function realBuiltIns() {
  const [{ text }] = buildSync({ ...NODE, entryPoints: [BUILT_INS], format: 'esm', write: false }).outputFiles;
  const { UNFAKED } = await import(`data:text/javascript,${encodeURIComponent(text)}`);
  const names = Object.entries(UNFAKED).flatMap(([name, held]) =>
    typeof held === 'function' ? name : Object.keys(held).map((key) => `${name}.${key}`),
  );
  return Object.fromEntries(names.map((name) => [name, `UNFAKED.${name}`]));
}

function hashOfSource() {
  const paths = readdirSync('lib', { recursive: true }).filter((path) => path.endsWith('.ts'));
  const texts = paths.map((path) => readFileSync(join('lib', path), 'utf8').replaceAll('\r', ''));
  return createHash('sha256').update(texts.toSorted().join()).digest('hex');
}

// Each entry point sets up only the modules that it needs, when it is first asked for.
const loaders = ENTRY_POINTS.map((name) => `'${name}': () => require('./entries/${name}.ts')`);
buildSync({
  ...COMMON_JS,
  stdin: {
    contents: `module.exports = require('./context/one-copy.ts').oneCopy('${hashOfSource()}', __dirname, { ${loaders.join()} });`,
    resolveDir: 'lib',
  },
  outfile: 'dist/blockspec.cjs',
  sourcemap: process.argv.includes('--sourcemap'),
});

buildSync({
  ...NODE,
  format: 'cjs',
  stdin: {
    contents: `module.exports = require('./entries/start.ts').start(__dirname, module.require.bind(module));`,
    resolveDir: 'lib',
  },
  outfile: 'dist/start.cjs',
});

for (const name of BUNDLED) {
  const outfile = `dist/packages/${name}.cjs`;
  const options = { entryPoints: [name], packages: 'bundle', external: ['acorn'], outfile, metafile: true };
  const inputs = Object.keys(buildSync({ ...COMMON_JS, ...options }).metafile.inputs);
  const folders = new Set(inputs.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  writeFileSync(`dist/packages/${name}.LICENSE.txt`, [...folders].map(licenceOf).join('\n\n'));
}

function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
  return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

// oxlint cannot read a flat config, so it gets the same rules as JSON.
const { files, rules } = createRequire(import.meta.url)('./dist/blockspec.cjs').eslint().default;
const forOxlint = Object.keys(rules).flatMap((rule) =>
  rule.startsWith('mocha/') ? [] : [[rule.replace('@typescript-eslint', 'typescript'), 'off']],
);
writeFileSync('dist/oxlint.json', JSON.stringify({ overrides: [{ files, rules: Object.fromEntries(forOxlint) }] }));

// For ownImport(), in lib/support/load.ts.
writeFileSync('dist/import.cjs', 'module.exports = (name) => import(name);\n');

for (const name of ENTRY_POINTS) {
  const { metafile } = buildSync({
    ...NODE,
    entryPoints: [`lib/entries/${name}.ts`],
    format: 'esm',
    write: false,
    metafile: true,
  });
  const [{ exports }] = Object.values(metafile.outputs);
  const lines = [
    ...(name === 'cli' ? ['#!/usr/bin/env node'] : []),
    "import { createRequire } from 'node:module';",
    `const entry = createRequire(import.meta.url)('./start.cjs')['${name}']();`,
    ...exports.map(
      (key, index) =>
        `const $${index} = entry['${key}'];\nexport { $${index} as ${/\W/.test(key) ? `'${key}'` : key} };`,
    ),
  ];
  writeFileSync(`dist/${name}.js`, `${lines.join('\n')}\n`, { mode: name === 'cli' ? 0o755 : 0o644 });
  if (!UNEXPORTED.includes(name)) writeTwins(name);
}

/** The CommonJS entry point, and the types of both. What has a default export is that export under require(). */
function writeTwins(name) {
  const isDefault = name in DEFAULTS;
  const types = `'./types/entries/${name}.js'`;
  const imported = `import { ${DEFAULTS[name]?.[0]} as value } from './types/${DEFAULTS[name]?.[1]}.js';\n`;
  writeFileSync(
    `dist/${name}.cjs`,
    `module.exports = require('./start.cjs')['${name}']()${isDefault ? '.default' : ''};\n`,
  );
  writeFileSync(`dist/${name}.d.cts`, isDefault ? `${imported}export = value;\n` : `export * from ${types};\n`);
  writeFileSync(
    `dist/${name}.d.ts`,
    isDefault ? `import value from './${name}.cjs';\nexport default value;\n` : `export * from ${types};\n`,
  );
}

buildSync({
  entryPoints: ['lib/addons/report/viewer/main.ts', 'lib/addons/report/viewer/style.css'],
  bundle: true,
  minify: true,
  outdir: 'dist/viewer',
  logLevel: 'warning',
});

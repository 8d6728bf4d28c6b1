import { type BuildOptions, buildSync } from 'esbuild';

const BUILT_INS = 'lib/support/built-ins.ts';

export const NODE_OPTIONS = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  logLevel: 'warning',
} satisfies BuildOptions;

/** The options for code that runs beside the user's tests, and so must not see their spies and stubs. */
export async function commonJsOptions(): Promise<BuildOptions> {
  return {
    ...NODE_OPTIONS,
    format: 'cjs',
    banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
    inject: [BUILT_INS],
    define: { 'import.meta.url': 'bundleUrl', ...(await builtInReplacements()) },
  };
}

/** Maps `Math.max` to `UNFAKED.Math.max`, and likewise each function that lib/support/built-ins.ts keeps. */
async function builtInReplacements(): Promise<Record<string, string>> {
  const { outputFiles } = buildSync({ ...NODE_OPTIONS, entryPoints: [BUILT_INS], format: 'esm', write: false });
  const url = `data:text/javascript,${encodeURIComponent(outputFiles[0]?.text ?? '')}`;
  const { UNFAKED } = (await import(url)) as { UNFAKED: Record<string, object> };
  const names = Object.entries(UNFAKED).flatMap(([name, held]) =>
    typeof held === 'function' ? name : Object.keys(held).map((key) => `${name}.${key}`),
  );
  return Object.fromEntries(names.map((name) => [name, `UNFAKED.${name}`]));
}

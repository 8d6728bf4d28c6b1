import { type BuildOptions, buildSync } from 'esbuild';

const BUILT_INS_FILE = 'lib/support/built-ins.ts';

export const NODE_OPTIONS = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  logLevel: 'warning',
} satisfies BuildOptions;

/**
 * The options for code that runs beside the user's tests. A test may spy on a built-in or stub it, and this code must
 * not be affected. So each use of a built-in such as `Math.max` is replaced with the original, which
 * lib/support/built-ins.ts keeps.
 */
export async function commonJsOptions(): Promise<BuildOptions> {
  const replacements = await builtInReplacements();
  return {
    ...NODE_OPTIONS,
    format: 'cjs',
    // CommonJS has no `import.meta.url`, so the banner declares a variable to take its place.
    banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
    define: { 'import.meta.url': 'bundleUrl', ...replacements },
    // This makes `UNFAKED` visible in every module.
    inject: [BUILT_INS_FILE],
  };
}

/** Returns `{ 'Math.max': 'UNFAKED.Math.max', setTimeout: 'UNFAKED.setTimeout', … }`. */
async function builtInReplacements(): Promise<Record<string, string>> {
  const replacements: Record<string, string> = {};
  const unfaked = await loadUnfaked();
  for (const [globalName, value] of Object.entries(unfaked)) {
    // The value is either a global function, or an object with the static functions of a global such as `Math`.
    const names = typeof value === 'function' ? [globalName] : Object.keys(value).map((key) => `${globalName}.${key}`);
    for (const name of names) replacements[name] = `UNFAKED.${name}`;
  }
  return replacements;
}

/** Compiles lib/support/built-ins.ts in memory, and runs it to learn which functions it keeps. */
async function loadUnfaked(): Promise<Record<string, object>> {
  const { outputFiles } = buildSync({ ...NODE_OPTIONS, entryPoints: [BUILT_INS_FILE], format: 'esm', write: false });
  const code = outputFiles[0]?.text ?? '';
  const url = `data:text/javascript,${encodeURIComponent(code)}`;
  const { UNFAKED } = (await import(url)) as { UNFAKED: Record<string, object> };
  return UNFAKED;
}

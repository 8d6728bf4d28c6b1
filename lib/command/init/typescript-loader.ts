// Chooses how Mocha is to load TypeScript: with the loader that the project has already, or else with tsx or swc.

import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Jsonc from 'jsonc-parser';
import { readText } from '../../support/files/file-system.js';
import { tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';
import { dependsOn, type Project } from './project.js';

const jsonc = lazyModule<typeof Jsonc>('jsonc-parser');

/** How Mocha is to load TypeScript. */
export interface Loader {
  /** The packages that must be installed. */
  readonly packages: readonly string[];
  /** What goes at the start of Mocha's option `require`. */
  readonly modules: readonly string[];
  /** Any other options of Mocha that the loader needs. */
  readonly options?: Readonly<Record<string, unknown>>;
  readonly advice?: string | undefined;
}

interface TsConfig {
  readonly files?: readonly string[];
  readonly include?: readonly string[];
  readonly extends?: string | string[];
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
}

/** Matches the name of a loader other than tsx. */
const OTHER_LOADER = /\b(?:ts-node|@?swc-node|esbuild-register|ts-mocha)\b/;
/** Matches the loader in `"tsx"` or `tsx/cjs`, but not the file extension in `*.tsx`, `@(ts|tsx)` or `{ts,tsx}`. */
const TSX_LOADER = /(?<![.\w|,])tsx(?:\/\w+)?(?=["'\s,\]]|$)/;
/** Captures `ts-node/register` from `mocha -r ts-node/register`. */
const LOADER_IN_SCRIPT = /(?:-r|--require)[ =]((?:ts-node|@swc-node|esbuild-register|tsx)\S*)/;
/** Matches an `include` pattern that covers the whole project: `.`, `./`, or one that starts with `**`. */
const WHOLE_PROJECT = /^(?:\.\/?$|\*\*)/;

export function loaderFor(project: Project): Loader {
  // A second loader would compile the project's tests in another way than they were written for.
  const configText = project.mochaConfig?.text ?? '';
  const isLoaderConfigured = OTHER_LOADER.test(configText) || TSX_LOADER.test(configText);
  if (isLoaderConfigured) return { packages: [], modules: [] };
  const loaderInScript = LOADER_IN_SCRIPT.exec(project.testScript ?? '')?.[1];
  if (loaderInScript) return { packages: [], modules: [loaderInScript] };
  return compilerOption('emitDecoratorMetadata') ? swcLoader(project) : tsxLoader(project);
}

/**
 * tsx is loaded with Mocha's `require`, because for a Node flag such as `--import` Mocha would start a child process.
 */
function tsxLoader(project: Project): Loader {
  return { packages: ['tsx'], modules: ['tsx', 'blockspec/esm'], advice: adviceOnJsx(project) };
}

/**
 * Returns advice for a React project whose tsconfig.json would not turn JSX on for the tests. tsx applies the options
 * of tsconfig.json only to the files that it includes, and does not follow `references`.
 */
function adviceOnJsx(project: Project): string | undefined {
  if (!dependsOn(project, 'react')) return undefined;
  if (tsConfigIncludes(project.folder) && compilerOption('jsx')) return undefined;
  return (
    'tsx needs these settings in tsconfig.json itself, or JSX fails with "React is not defined":\n\n' +
    `  "compilerOptions": { "jsx": "react-jsx" },\n  "include": ["src", "${project.folder}"]`
  );
}

function tsConfigIncludes(folder: string): boolean {
  const config = readConfig(resolve('tsconfig.json'));
  const patterns = config?.include === undefined ? config?.files : config.include;
  // With neither `include` nor `files`, TypeScript includes everything.
  if (!patterns) return true;
  return patterns.some((pattern) => pattern.includes(folder) || WHOLE_PROJECT.test(pattern));
}

function swcLoader({ isModule }: Project): Loader {
  const reason = 'tsconfig.json has emitDecoratorMetadata, which tsx ignores. So TypeScript is loaded with swc.';
  const sourceMapAdvice = ' Add "sourceMap": true to it, or failures will name wrong lines.';
  const forEsModules = isModule ? { import: '@swc-node/register/esm-register' } : {};
  return {
    packages: ['@swc-node/register', '@swc/core'],
    modules: isModule ? ['blockspec/esm'] : ['@swc-node/register', 'blockspec/esm'],
    // Without Node's source maps, a failure would name the lines of the compiled code.
    options: { ...forEsModules, 'enable-source-maps': true },
    advice: compilerOption('sourceMap') ? reason : reason + sourceMapAdvice,
  };
}

/**
 * Returns the value of a compiler option in `file`, or else in the files that it extends. `visited` has the files that
 * led here, which stops the search if the files extend each other in a circle.
 */
function compilerOption(
  name: string,
  file: string = resolve('tsconfig.json'),
  visited: readonly string[] = [],
): unknown {
  if (visited.includes(file)) return undefined;
  const config = readConfig(file);
  const inheritedValues = baseFilesOf(config, file).map((base) => compilerOption(name, base, [...visited, file]));
  // A later base overrides an earlier one.
  const inheritedValue = inheritedValues.findLast((value) => value !== undefined);
  return config?.compilerOptions?.[name] ?? inheritedValue;
}

/** Returns the paths of the files that `config` extends. A base that cannot be found is left out. */
function baseFilesOf(config: TsConfig | undefined, file: string): string[] {
  const extended = config?.extends ?? [];
  const bases = Array.isArray(extended) ? extended : [extended];
  const find = (request: string): string | undefined => tryOr(() => createRequire(file).resolve(request), undefined);
  // A base may be the name of a package, which stands for the tsconfig.json in that package.
  const paths = bases.map((base) => find(base) ?? find(`${base}/tsconfig.json`));
  return paths.filter((path) => path !== undefined);
}

function readConfig(file: string): TsConfig | undefined {
  return tryOr(() => jsonc().parse(readText(file).trim()) as TsConfig | undefined, undefined);
}

import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Jsonc from 'jsonc-parser';
import { readText } from '../../support/files/file-work.js';
import { tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';
import { dependsOn, type Project } from './project.js';

const jsonc = lazyModule<typeof Jsonc>('jsonc-parser');

/** How Mocha is to load TypeScript. */
export interface Loader {
  readonly packages: readonly string[];
  /** What goes at the start of Mocha's option `require`. */
  readonly modules: readonly string[];
  /** Mocha's other options for it. */
  readonly options?: Readonly<Record<string, unknown>>;
  readonly advice?: string | undefined;
}

interface TsConfig {
  readonly files?: readonly string[];
  readonly include?: readonly string[];
  readonly extends?: string | string[];
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
}

const KNOWN_LOADER = /\b(?:ts-node|@?swc-node|esbuild-register|ts-mocha)\b|(?<![.\w|,])tsx(?:\/\w+)?(?=["'\s,\]]|$)/;
const REQUIRED_LOADER = /(?:-r|--require)[ =]((?:ts-node|@swc-node|esbuild-register|tsx)\S*)/;

export function loaderFor(project: Project): Loader {
  // A second loader would compile the project's tests in another way than they were written for.
  if (KNOWN_LOADER.test(project.mochaConfig?.text ?? '')) return { packages: [], modules: [] };
  const required = REQUIRED_LOADER.exec(project.testScript ?? '')?.[1];
  if (required) return { packages: [], modules: [required] };
  return compilerOption('emitDecoratorMetadata') ? swc(project) : tsx(project);
}

/** It is loaded with `require`, because for a Node flag such as `--import` Mocha would start a child process. */
function tsx(project: Project): Loader {
  return { packages: ['tsx'], modules: ['tsx', 'blockspec/esm'], advice: adviceOnJsx(project) };
}

/** tsx applies the options of tsconfig.json only to the files that it includes, and follows no `references`. */
function adviceOnJsx(project: Project): string | undefined {
  if (!dependsOn(project, 'react')) return undefined;
  const { files, include = files } = readConfig(resolve('tsconfig.json')) ?? {};
  const coversSpecs =
    include?.some((pattern) => pattern.includes(project.folder) || /^(?:\.\/?$|\*\*)/.test(pattern)) ?? true;
  if (coversSpecs && compilerOption('jsx')) return undefined;
  return (
    'tsx needs these settings in tsconfig.json itself, or JSX fails with "React is not defined":\n\n' +
    `  "compilerOptions": { "jsx": "react-jsx" },\n  "include": ["src", "${project.folder}"]`
  );
}

function swc({ isModule }: Project): Loader {
  const reason = 'tsconfig.json has emitDecoratorMetadata, which tsx ignores. So TypeScript is loaded with swc.';
  const request = ' Add "sourceMap": true to it, or failures will name wrong lines.';
  const forEsModules = isModule ? { import: '@swc-node/register/esm-register' } : {};
  return {
    packages: ['@swc-node/register', '@swc/core'],
    modules: isModule ? ['blockspec/esm'] : ['@swc-node/register', 'blockspec/esm'],
    // Without Node's source maps, a failure would name the lines of the compiled code.
    options: { ...forEsModules, 'enable-source-maps': true },
    advice: compilerOption('sourceMap') ? reason : reason + request,
  };
}

/** Returns `undefined` if neither the file nor one that it extends has the option. */
function compilerOption(name: string, file: string = resolve('tsconfig.json'), seen: readonly string[] = []): unknown {
  if (seen.includes(file)) return undefined;
  const config = readConfig(file);
  const find = (base: string): string | undefined => tryOr(() => createRequire(file).resolve(base), undefined);
  const bases = [config?.extends ?? []].flat().flatMap((base) => find(base) ?? find(`${base}/tsconfig.json`) ?? []);
  const inherited = bases.map((base) => compilerOption(name, base, [...seen, file]));
  return config?.compilerOptions?.[name] ?? inherited.findLast((value) => value !== undefined);
}

function readConfig(file: string): TsConfig | undefined {
  return tryOr(() => jsonc().parse(readText(file).trim()) as TsConfig | undefined, undefined);
}

import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Jsonc from 'jsonc-parser';
import { readText } from '../../support/files/file-work.js';
import { lazily } from '../../support/load.js';
import { orElse } from '../../support/or-else.js';
import { dependsOn, type Project } from './project.js';

const jsonc = lazily<typeof Jsonc>('jsonc-parser');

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
  const lacksJsx = dependsOn(project, 'react') && !compilerOption('jsx');
  const advice =
    'So that tsx can compile JSX, give tsconfig.json { "compilerOptions": { "jsx": "react-jsx" } }. ' +
    'If that file has "include" or "files", they must cover the components and the specs.';
  return { packages: ['tsx'], modules: ['tsx', 'blockspec/esm'], advice: lacksJsx ? advice : undefined };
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
  const config = orElse(() => jsonc().parse(readText(file).trim()) as TsConfig | undefined, undefined);
  const find = (base: string): string | undefined => orElse(() => createRequire(file).resolve(base), undefined);
  const bases = [config?.extends ?? []].flat().flatMap((base) => find(base) ?? find(`${base}/tsconfig.json`) ?? []);
  const inherited = bases.map((base) => compilerOption(name, base, [...seen, file]));
  return config?.compilerOptions?.[name] ?? inherited.findLast((value) => value !== undefined);
}

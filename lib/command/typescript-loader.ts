import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Jsonc from 'jsonc-parser';
import { readText } from '../support/files/file-work.js';
import { lazily } from '../support/load.js';
import { orElse } from '../support/or-else.js';

const jsonc = lazily<typeof Jsonc>('jsonc-parser');

/** How Mocha is to load TypeScript. */
export interface Loader {
  readonly packages: readonly string[];
  readonly import?: string;
  readonly require?: string;
  /** Without Node's source maps, a failure would name the lines of the compiled code. */
  readonly needsSourceMaps?: true;
  readonly why?: string;
}

interface Config {
  readonly extends?: string | string[];
  readonly compilerOptions?: Readonly<Record<string, boolean | undefined>>;
}

export function loaderFor(isModule: boolean): Loader {
  const file = resolve('tsconfig.json');
  if (!isSet('emitDecoratorMetadata', file)) return { packages: ['tsx'], import: 'tsx' };
  return {
    packages: ['@swc-node/register', '@swc/core'],
    ...(isModule ? { import: '@swc-node/register/esm-register' } : { require: '@swc-node/register' }),
    needsSourceMaps: true,
    why: `tsconfig.json has emitDecoratorMetadata, which tsx ignores. So TypeScript is loaded with swc.${isSet('sourceMap', file) ? '' : ' Add "sourceMap": true to it, or failures will name wrong lines.'}`,
  };
}

/** `undefined` if neither the file nor one that it extends says. */
function isSet(option: string, file: string, seen: readonly string[] = []): boolean | undefined {
  const config = seen.includes(file)
    ? undefined
    : orElse(() => jsonc().parse(readText(file).trim()) as Config | undefined, undefined);
  const find = (name: string): string | undefined => orElse(() => createRequire(file).resolve(name), undefined);
  const bases = [config?.extends ?? []].flat().flatMap((name) => find(name) ?? find(`${name}/tsconfig.json`) ?? []);
  const inherited = bases
    .map((base) => isSet(option, base, [...seen, file]))
    .findLast((answer) => answer !== undefined);
  return config?.compilerOptions?.[option] ?? inherited;
}

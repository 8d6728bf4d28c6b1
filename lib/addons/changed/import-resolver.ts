// Finds the files that an import may load. Loaders differ, as in whether `a.js` or `a.ts` wins, so every answer counts.

import { isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type EnhancedResolve from 'enhanced-resolve';
import type * as GetTsconfig from 'get-tsconfig';
import { getOrCreate } from '../../support/collections.js';
import { exists, readText, realPath, statsOf } from '../../support/files/file-system.js';
import { tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';
import { safeGet } from '../../support/objects.js';
import { nodeFlagValues } from './setup-modules.js';

type Resolve = (folder: string, specifier: string) => string | false;
type PathsMatcher = (specifier: string) => string[];

const enhancedResolve = lazyModule<typeof EnhancedResolve>('enhanced-resolve');
const getTsconfig = lazyModule<typeof GetTsconfig>('get-tsconfig');

/** For the extension in an import, the extensions of the files that it may mean. */
const EXTENSION_ALIASES: Record<string, string[]> = {
  '.js': ['.js', '.jsx', '.ts', '.tsx'],
  '.jsx': ['.jsx', '.tsx'],
  '.mjs': ['.mjs', '.mts'],
  '.cjs': ['.cjs', '.cts'],
};
const EXTENSIONS = ['.js', '.json', '.node', '.mjs', '.cjs', '.jsx', '.mts', '.cts', '.tsx', '.ts'];
const TSCONFIG_VARIABLES = ['TSX_TSCONFIG_PATH', 'TS_NODE_PROJECT', 'SWC_NODE_PROJECT'];
/** Matches `.`, `..`, and what starts with `./` or `../`. */
const RELATIVE = /^\.\.?(?:\/|$)/;
/** Matches `chai` in `chai/register`, and `@scope/name` in `@scope/name/part`. It does not match `#name`. */
const PACKAGE_NAME = /^(?:@[^/]+\/)?[^#@/][^/]*/;
const THIS_LIBRARY = /^blockspec(?:\/|$)/;
const IN_NODE_MODULES = /[\\/]node_modules[\\/]/;

export function isRelative(specifier: string): boolean {
  return RELATIVE.test(specifier);
}

/** It remembers what it has found, so each run needs a new one. */
export class ImportResolver {
  readonly #startFolder: string;
  readonly #answers = new Map<string, string[] | undefined>();
  readonly #matchers = new Map<string, PathsMatcher[]>();
  readonly #tsconfigCache = new Map<string, string>();
  #resolvers: Resolve[] | undefined;

  constructor(startFolder: string) {
    this.#startFolder = startFolder;
  }

  /**
   * Returns the real paths of the project's files that the import may load. The list is empty for an installed package
   * or a part of Node. Returns `undefined` if the import cannot be resolved.
   */
  resolve(folder: string, specifier: string): string[] | undefined {
    if (isBuiltin(specifier) || THIS_LIBRARY.test(specifier)) return [];
    return getOrCreate(this.#answers, `${folder}\0${specifier}`, () => {
      // A broken tsconfig.json throws.
      const files = tryOr(() => this.#findFiles(folder, specifier), []);
      if (files.length === 0) return undefined;
      return [...new Set(files)].filter((file) => !IN_NODE_MODULES.test(file));
    });
  }

  #findFiles(folder: string, specifier: string): string[] {
    if (specifier.startsWith('file:')) return this.#filesAt(fileURLToPath(specifier));
    if (isRelative(specifier) || isAbsolute(specifier)) {
      const named = filesNamedBy(resolve(folder, specifier));
      return named.length > 0 ? named : this.#askResolvers(folder, specifier);
    }
    const aliases = this.#matchersFor(folder).flatMap((match) => match(specifier));
    const installed = installedPackageOf(folder, specifier);
    const files = installed ? [installed] : this.#askResolvers(folder, specifier);
    return [...aliases.flatMap((path) => this.#filesAt(path)), ...files];
  }

  #filesAt(path: string): string[] {
    const named = filesNamedBy(path);
    return named.length > 0 ? named : this.#askResolvers(dirname(path), path);
  }

  #askResolvers(folder: string, specifier: string): string[] {
    this.#resolvers ??= createResolvers();
    const answers = this.#resolvers.map((resolveFrom) => tryOr(() => resolveFrom(folder, specifier), false));
    // The query of an import such as `./a.js?fresh` is no part of the file's name.
    return answers.filter((answer) => answer !== false).map((answer) => answer.replace(/\?.*/, ''));
  }

  /** A loader may read the tsconfig.json that is nearest to the file, that of the start folder, or one that a variable names. */
  #matchersFor(folder: string): PathsMatcher[] {
    return getOrCreate(this.#matchers, folder, () => {
      const { createPathsMatcher, findTsconfig, parseTsconfig } = getTsconfig();
      const nearest = [folder, this.#startFolder].map((start) => findTsconfig(start));
      const names = new Set([...nearest, ...TSCONFIG_VARIABLES.map((variable) => process.env[variable])]);
      return [...names].flatMap((name) => {
        if (!name) return [];
        const path = resolve(this.#startFolder, name);
        return createPathsMatcher({ path, config: parseTsconfig(path, this.#tsconfigCache) }) ?? [];
      });
    });
  }
}

/** Most imports name a file with its extension. Looking for it is much quicker than asking the resolvers. */
function filesNamedBy(path: string): string[] {
  const extension = extname(path);
  if (!EXTENSIONS.includes(extension)) return [];
  const stem = path.slice(0, -extension.length);
  const candidates = (EXTENSION_ALIASES[extension] ?? [extension]).map((alias) => stem + alias);
  return candidates.filter((file) => exists(file) && statsOf(file).isFile()).map(realPath);
}

/**
 * Returns the real folder of the package that an import names, if that folder is in a `node_modules`. No file of the project is
 * in such a package, so the resolvers, which are slow to load, are not needed. A workspace's package is only linked from there.
 */
function installedPackageOf(folder: string, specifier: string): string | undefined {
  const name = PACKAGE_NAME.exec(specifier)?.[0];
  if (!name) return undefined;
  for (let current = folder; current !== dirname(current); current = dirname(current)) {
    // A package may import itself by its name, and that comes before an installed copy.
    if (packageNameIn(current) === name) return undefined;
    const candidate = join(current, 'node_modules', name);
    if (!exists(candidate)) continue;
    const realFolder = realPath(candidate);
    return IN_NODE_MODULES.test(realFolder) ? realFolder : undefined;
  }
  return undefined;
}

function packageNameIn(folder: string): unknown {
  const file = join(folder, 'package.json');
  return exists(file) ? safeGet(JSON.parse(readText(file)), 'name') : undefined;
}

/** There is one for `import` and one for `require`, each with JavaScript first and with TypeScript first. */
function createResolvers(): Resolve[] {
  const { CachedInputFileSystem, create } = enhancedResolve();
  const fileSystem = new CachedInputFileSystem(process.getBuiltinModule('node:fs'), Infinity);
  const conditions = ['node', 'node-addons', 'module-sync', ...nodeFlagValues(['--conditions', '-C'])];
  const reversedAliases = Object.entries(EXTENSION_ALIASES).map(([from, to]) => [from, to.toReversed()] as const);
  const orders = [
    { extensions: EXTENSIONS, extensionAlias: EXTENSION_ALIASES },
    { extensions: EXTENSIONS.toReversed(), extensionAlias: Object.fromEntries(reversedAliases) },
  ];
  return ['import', 'require'].flatMap((kind) =>
    orders.map((order) => create.sync({ ...order, fileSystem, conditionNames: [kind, ...conditions] })),
  );
}

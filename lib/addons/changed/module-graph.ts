// Which of the project's files depends on which. Each file is read once, and each question visits an edge at most once.

import { dirname, resolve } from 'node:path';
import { getOrCreate } from '../../support/collections.js';
import { realPath } from '../../support/files/file-system.js';
import { portablePath } from '../../support/site.js';
import type { FactsCache } from './facts-cache.js';
import { type ImportResolver, isRelative } from './import-resolver.js';
import type { ModuleFacts } from './module-facts.js';

export const CODE_FILE = /\.(?:[cm]?[jt]s|[jt]sx)$/;
/** Matches a text that could be a path. Without a letter or a digit, as in `.` or `/`, it is most often a separator. */
const POSSIBLE_PATH = /^(?=.*[\p{L}\d]).{1,1000}$/u;

export interface GraphOptions {
  readonly startFolder: string;
  readonly visibleFiles: ReadonlySet<string>;
  readonly resolver: ImportResolver;
  readonly cache: FactsCache;
}

export function couldBePath(text: string): boolean {
  return POSSIBLE_PATH.test(text);
}

export class ModuleGraph {
  /** The files that were read as code. The other files of the graph are data. */
  readonly modules = new Map<string, ModuleFacts>();
  readonly #dependencies = new Map<string, string[]>();
  readonly #dependents = new Map<string, string[]>();
  readonly #options: GraphOptions;

  constructor(options: GraphOptions) {
    this.#options = options;
  }

  /** Adds these modules, and all that they depend on. */
  addModules(files: readonly string[]): void {
    // The loop also reaches what is added to the set while it runs.
    const queue = new Set(files);
    for (const file of queue) {
      if (this.modules.has(file) || file.endsWith('.json')) continue;
      for (const module of this.#readModule(file)) queue.add(module);
    }
  }

  addEdge(file: string, dependency: string): void {
    getOrCreate(this.#dependencies, file, () => []).push(dependency);
    getOrCreate(this.#dependents, dependency, () => []).push(file);
  }

  /** These files, and all that they depend on. */
  withDependencies(files: Iterable<string>): Set<string> {
    return reachable(files, this.#dependencies);
  }

  /** These files, and all that depend on them. */
  withDependents(files: Iterable<string>): Set<string> {
    return reachable(files, this.#dependents);
  }

  modulesWhere(test: (facts: ModuleFacts, file: string) => unknown): string[] {
    return [...this.modules].filter(([file, facts]) => test(facts, file)).map(([file]) => file);
  }

  /** Adds the file's edges, and returns those of its dependencies that are code. */
  #readModule(file: string): string[] {
    const { resolver, visibleFiles, cache } = this.#options;
    const facts = cache.factsOf(file);
    this.modules.set(file, facts);
    const folder = dirname(file);

    const imported = [...facts.imports].flatMap((specifier) => {
      const files = resolver.resolve(folder, specifier);
      if (!files) facts.whyUntraceable ??= `imports "${specifier}", which cannot be resolved`;
      return files ?? [];
    });
    const otherStrings = [...facts.strings].filter((text) => !facts.imports.has(text) && couldBePath(text));
    const named = otherStrings.flatMap((text) => this.#filesNamedBy(text, folder));
    const typeFiles = facts.typeImports.flatMap((specifier) => resolver.resolve(folder, specifier) ?? []);
    for (const dependency of [...imported, ...named, ...typeFiles]) this.addEdge(file, dependency);

    const modules = [...imported, ...named.filter((path) => CODE_FILE.test(path))];
    if (!visibleFiles.has(file)) facts.whyUntraceable = 'is ignored by git, or is outside the repository';
    const hidden = modules.find((module) => !visibleFiles.has(module));
    if (hidden)
      facts.whyUntraceable ??= `imports ${portablePath(hidden)}, which is ignored by git, or is outside the repository`;
    return modules;
  }

  #filesNamedBy(text: string, folder: string): string[] {
    const { resolver, startFolder, visibleFiles } = this.#options;
    const paths = [resolve(folder, text), resolve(startFolder, text)].filter((path) => visibleFiles.has(path));
    // A function that is not known to load modules may still do so.
    const asImport = isRelative(text) ? resolver.resolve(folder, text) : undefined;
    return [...paths.map(realPath), ...(asImport ?? [])];
  }
}

function reachable(starts: Iterable<string>, edges: ReadonlyMap<string, readonly string[]>): Set<string> {
  const found = new Set(starts);
  for (const file of found) {
    for (const next of edges.get(file) ?? []) found.add(next);
  }
  return found;
}

// Decides which spec files a set of changes can affect.

import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import type { UpcomingRun } from '../../mocha/add-on.js';
import { exists, realPath } from '../../support/files/file-system.js';
import { globMatcher } from '../../support/files/glob.js';
import { FactsCache } from './facts-cache.js';
import type { Changes } from './git-changes.js';
import { ImportResolver } from './import-resolver.js';
import { ModuleGraph } from './module-graph.js';
import { fileReadersOf, MARKDOWN, possibleReadersOf } from './possible-readers.js';
import { setupModulesOf } from './setup-modules.js';

export interface Choice {
  readonly files: readonly string[];
  /** Why every file must run, if that is so. */
  readonly whyAll?: string;
  /** How many files run whatever has changed, and one of the reasons. */
  readonly alwaysChosen?: { readonly count: number; readonly example: string } | undefined;
}

/** Matches the name of a file that Node, Mocha or a loader reads. It can affect any spec, even if only one imports it. */
const CONFIGURATION =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|pnpm-(?:lock|workspace)\.yaml|yarn\.lock|bun\.lockb?|[jt]sconfig.*\.json|babel\.config\..*|\.(?:mocharc|babelrc|swcrc|env)(?:\..*)?)$/;

export function chooseAffectedFiles(files: readonly string[], changes: Changes, run: UpcomingRun): Choice {
  const { changedFiles, visibleFiles } = changes;
  const startFolder = realPath(run.folder);
  const nameOf = (file: string): string => relative(startFolder, file).replaceAll(sep, '/');
  const resolver = new ImportResolver(startFolder);
  const cache = new FactsCache(startFolder, run.mochaOptions['ui'] === 'tdd');
  const graph = new ModuleGraph({ startFolder, visibleFiles, resolver, cache });

  const specs = files.map((file) => ({ file, path: realPath(resolve(run.folder, file)) }));
  const specPaths = specs.map(({ path }) => path);
  const preloaded = setupModulesOf(run).flatMap((name) => resolver.resolve(startFolder, name) ?? []);
  graph.addModules([...specPaths, ...preloaded]);
  cache.save();
  for (const path of specPaths) {
    for (const companion of companionsOf(path)) graph.addEdge(path, realPath(companion));
  }

  const specsWithRootHooks = findSpecsWithRootHooks(specPaths, graph);
  const setupRoots = new Set([...preloaded, ...specsWithRootHooks]);
  const setupFiles = graph.withDependencies(setupRoots);
  const tracedFiles = graph.withDependencies([...specPaths, ...preloaded]);
  const isIgnored = ignoreRule(run.options['changed-ignore']);
  const chooseAll = (file: string, reason: string): Choice => ({ files, whyAll: `${nameOf(file)} ${reason}` });

  for (const file of changedFiles) {
    if (setupFiles.has(file)) return chooseAll(file, 'has changed, and the set-up of every test depends on it');
    if (MARKDOWN.test(file) || isIgnored(nameOf(file))) continue;
    if (!exists(file)) return chooseAll(file, 'was deleted');
    if (CONFIGURATION.test(basename(file))) return chooseAll(file, 'has changed, and is configuration');
    if (!tracedFiles.has(file)) return chooseAll(file, 'has changed, and no spec imports it or names it');
  }

  const untraceable = graph.modulesWhere((facts) => facts.whyUntraceable);
  const whyUntraceable = (file: string): string => graph.modules.get(file)?.whyUntraceable ?? '';
  const untraceableSetup = untraceable.find((file) => setupFiles.has(file));
  if (untraceableSetup)
    return chooseAll(untraceableSetup, `is part of the set-up, and ${whyUntraceable(untraceableSetup)}`);
  const unignoredFiles = [...changedFiles].filter((file) => !isIgnored(nameOf(file)));
  const readers = [...possibleReadersOf(changedFiles, graph, startFolder), ...fileReadersOf(unignoredFiles, graph)];
  const readerInSetup = readers.find((file) => setupFiles.has(file));
  if (readerInSetup) return chooseAll(readerInSetup, 'is part of the set-up, and may read a file that has changed');

  const always = graph.withDependents(untraceable);
  for (const file of setupRoots) always.add(file);
  const affected = graph.withDependents([...changedFiles, ...readers]);
  const chosen = specs.filter(({ path }) => affected.has(path) || always.has(path));

  const alwaysChosen = specPaths.filter((path) => always.has(path));
  const cause = untraceable[0] ?? alwaysChosen[0];
  const example = cause && `${nameOf(cause)} ${whyUntraceable(cause) || 'may set up all tests'}`;
  return {
    files: chosen.map(({ file }) => file),
    alwaysChosen: example ? { count: alwaysChosen.length, example } : undefined,
  };
}

/** A spec reads its snapshot file and its default data file without naming them. */
function companionsOf(spec: string): string[] {
  const folder = dirname(spec);
  const snapshotFile = join(folder, '__snapshots__', `${basename(spec)}.snap`);
  const dataFile = join(folder, `${basename(spec, extname(spec))}.json`);
  return [snapshotFile, dataFile];
}

function findSpecsWithRootHooks(specs: readonly string[], graph: ModuleGraph): string[] {
  const withHook = graph.withDependents(graph.modulesWhere((facts) => facts.hasRootHook));
  const withHelper = graph.withDependents(graph.modulesWhere((facts) => facts.hasHookHelper));
  const callers = graph.modulesWhere((facts, file) => facts.hasTopLevelCall && withHelper.has(file));
  const withCaller = graph.withDependents(callers);
  return specs.filter((spec) => withHook.has(spec) || withCaller.has(spec));
}

/** An ignored file never makes everything run. A spec that depends on it still runs. */
function ignoreRule(pattern: string | undefined): (name: string) => boolean {
  const matches = pattern === undefined ? undefined : globMatcher(pattern);
  return (name) => Boolean(matches?.(name));
}

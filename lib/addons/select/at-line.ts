import { type Chain, chainsIn } from '../../conditions/source/chains.js';
import type { Runnable, Suite } from '../../mocha/mocha-types.js';
import type { FeatureModel } from '../../model/feature-model.js';
import type { SpecModel } from '../../model/spec-model.js';
import { getOrCreate } from '../../support/collections.js';
import { realPath } from '../../support/files/file-work.js';

type Model = FeatureModel | SpecModel;

/** The features, specs, or else plain tests and suites, that the chain over a line declares. */
export function declaredAt(file: string, line: number, root: Suite, models: ReadonlyMap<Suite, Model>): Runnable[] {
  const known = new Map<string | undefined, boolean>();
  const isThere = (path: string | undefined): boolean => getOrCreate(known, path, () => realPath(path ?? '') === file);
  const calls = [...models].flatMap(([suite, model]) => {
    const others = 'blocks' in model ? [...model.blocks, model.where] : model.fixtures;
    return [model, ...others].flatMap((part) => {
      const position = part?.site.position;
      return position && isThere(position.file) ? { suite, line: position.line } : [];
    });
  });
  const around = (chainsIn(file) ?? guessedChains(calls)).filter(
    ({ firstLine, lastLine }) => firstLine <= line && line <= lastLine,
  );
  for (const [depth, { links }] of [...around.entries()].toReversed()) {
    const own = calls.filter((call) => links.some((link) => link.line === call.line));
    // One chain may go on from a spec to its feature.
    const lines = own.map((call) => call.line).toSorted((a, b) => a - b);
    const nearest = lines.findLast((one) => one <= line) ?? lines[0];
    const suites = [...new Set(own.filter((call) => call.line === nearest).map(({ suite }) => suite))];
    const plain = withTitles(root, around.slice(0, depth + 1)).filter(
      (one) => isThere(one.file) && !models.has(one as Suite),
    );
    const found = suites.length > 0 ? suites.filter((suite) => !suites.some(({ parent }) => parent === suite)) : plain;
    if (found.length > 0) return found;
  }
  return [];
}

/** For a file that cannot be parsed: each chain reaches to its last call. */
function guessedChains(calls: readonly { suite: Suite; line: number }[]): Chain[] {
  return [...new Set(calls.map(({ suite }) => suite))].map((suite) => {
    const lines = calls.filter((call) => call.suite === suite).map(({ line }) => line);
    const links = lines.map((line) => ({ name: '', line, column: 0, title: undefined, code: '' }));
    return { firstLine: Math.min(...lines), lastLine: Math.max(...lines), links };
  });
}

/** Mocha keeps no line of a plain test, so it goes by its title and those of the calls around it. */
function withTitles(root: Suite, chains: readonly Chain[]): Runnable[] {
  const titles = chains.map(({ links }) => links[0]?.title);
  const found: Runnable[] = [];
  const visit = (suite: Suite): void => {
    const isInPlace =
      suite === root || titles.slice(0, -1).includes(suite.title) || titles.slice(0, -1).includes(undefined);
    if (isInPlace) found.push(...[...suite.tests, ...suite.suites].filter(({ title }) => title === titles.at(-1)));
    suite.suites.forEach(visit);
  };
  visit(root);
  return found;
}

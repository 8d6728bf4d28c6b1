// Finds what is declared at a line of a spec file, for `--at=FILE:LINE`. A chain is an expression of calls in the
// source, such as `feature(…).when(…).then(…)` or `describe(…)`, and each of its calls is a link.

import { type Chain, chainsIn } from '../../conditions/source/chains.js';
import type { Runnable, Suite } from '../../mocha/mocha-types.js';
import { type FeatureModel, isFeature } from '../../model/feature-model.js';
import type { SpecModel } from '../../model/spec-model.js';
import { getOrCreate } from '../../support/collections.js';
import { realPath } from '../../support/files/file-system.js';

type Model = FeatureModel | SpecModel;

/** One call in the chain of a feature or spec, such as its `.when()`. */
interface Call {
  readonly suite: Suite;
  readonly line: number;
}

/**
 * Returns what is declared at `line`. Several chains may span that line, such as a feature inside a `describe`, so they
 * are tried from the innermost outwards. The result is the features or specs of a chain, or if it has none, its plain
 * tests or suites.
 */
export function declaredAt(file: string, line: number, root: Suite, models: ReadonlyMap<Suite, Model>): Runnable[] {
  const isTheFile = fileMatcher(file);
  const calls = callsIn(models, isTheFile);
  const chains = chainsIn(file) ?? guessChains(calls);
  const outermostFirst = chains.filter(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);

  for (let count = outermostFirst.length; count > 0; count--) {
    const nesting = outermostFirst.slice(0, count);
    const suites = suitesOfChain(nesting.at(-1) as Chain, calls, line);
    if (suites.length > 0) return suites;
    const plain = findByTitles(root, nesting).filter((found) => isTheFile(found.file) && !models.has(found as Suite));
    if (plain.length > 0) return plain;
  }
  return [];
}

type FileMatcher = (path: string | undefined) => boolean;

/** Returns a function that says whether a path leads to `file`. It remembers its answers, as each needs the file system. */
function fileMatcher(file: string): FileMatcher {
  const answers = new Map<string | undefined, boolean>();
  return (path) => getOrCreate(answers, path, () => realPath(path ?? '') === file);
}

function callsIn(models: ReadonlyMap<Suite, Model>, isTheFile: FileMatcher): Call[] {
  const calls: Call[] = [];
  for (const [suite, model] of models) {
    const laterLinks = isFeature(model) ? [...model.blocks, model.where] : model.fixtures;
    for (const link of [model, ...laterLinks]) {
      const position = link?.site.position;
      if (position && isTheFile(position.file)) calls.push({ suite, line: position.line });
    }
  }
  return calls;
}

/** Returns the suites of the features or specs that a chain declares. There are several if the chain is in a loop. */
function suitesOfChain({ links }: Chain, calls: readonly Call[], line: number): Suite[] {
  const callsInChain = calls.filter((call) => links.some((link) => link.line === call.line));
  // One chain may declare both a spec and a feature, as `spec(…).feature(…)` does. So the last call up to `line`
  // decides, or else the chain's first call.
  const callLines = callsInChain.map((call) => call.line).toSorted((a, b) => a - b);
  const chosenLine = callLines.findLast((callLine) => callLine <= line) ?? callLines[0];
  const suites = suitesOf(callsInChain.filter((call) => call.line === chosenLine));
  // If a spec and its feature are on that same line, the feature is meant.
  return suites.filter((suite) => !suites.some(({ parent }) => parent === suite));
}

function suitesOf(calls: readonly Call[]): Suite[] {
  return [...new Set(calls.map(({ suite }) => suite))];
}

/** For a file that cannot be parsed. Each chain is assumed to end on the line of its last call. */
function guessChains(calls: readonly Call[]): Chain[] {
  return suitesOf(calls).map((suite) => {
    const lines = calls.filter((call) => call.suite === suite).map(({ line }) => line);
    const links = lines.map((line) => ({ name: '', line, column: 0, title: undefined, code: '' }));
    return { firstLine: Math.min(...lines), lastLine: Math.max(...lines), links };
  });
}

/**
 * Mocha keeps no line for a plain test or suite. So it is found by titles. `nesting` has the chains from the outermost
 * inwards. The last chain has the title of the test or suite, and the others have the titles of the suites around it.
 */
function findByTitles(root: Suite, nesting: readonly Chain[]): Runnable[] {
  const titles = nesting.map(({ links }) => links[0]?.title);
  const wantedTitle = titles.at(-1);
  const outerTitles = titles.slice(0, -1);
  // A title that the source does not show, such as a computed one, could be that of any suite.
  const hasUnknownOuterTitle = outerTitles.includes(undefined);
  const found: Runnable[] = [];
  const visit = (suite: Suite): void => {
    const mayBeParent = suite === root || hasUnknownOuterTitle || outerTitles.includes(suite.title);
    if (mayBeParent) {
      const children = [...suite.tests, ...suite.suites];
      found.push(...children.filter(({ title }) => title === wantedTitle));
    }
    suite.suites.forEach(visit);
  };
  visit(root);
  return found;
}

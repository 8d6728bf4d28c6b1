// A "scenario" is a test with an inline spec, and a check of how Mocha ran that spec. The scenarios of one group share
// one run of Mocha, which suits a matrix of many small cases:
//
//   const scenario = scenarios();
//   scenario('fails on false', "feature('f').expect(() => false);", red('Condition not satisfied'));

import { expect } from 'chai';
import { RunResult } from './run-result.js';
import { PLUGIN, runMocha } from './run.js';
import { sourceOf, withPrelude } from './spec-source.js';

const HIGHEST_EXIT_CODE = 255;

/** A warning about the spec in some scenario's folder, such as "blockspec: s004/spec.mjs:2: …". */
const WARNING_WITH_FOLDER = /^blockspec: s\d{3}\/.*\n/gm;

/**
 * Starts a group, and returns its function `scenario(title, spec, check)`, which declares a test. Each spec gets a
 * folder of its own. They all run in one process, so none may leave a global listener for the others.
 */
export function scenarios({ files = {}, extension = 'mjs', ...runOptions } = {}) {
  const specs = {};
  let sharedRun;

  return function scenario(title, content, check) {
    const number = String(Object.keys(specs).length);
    const folder = `s${number.padStart(3, '0')}`;
    const source = typeof content === 'string' ? withPrelude(content, folder) : sourceOf(content, folder);
    specs[`${folder}/spec.${extension}`] = source;

    it(title, async () => {
      sharedRun ??= runMocha({ ...files, ...specs }, runOptions);
      const wholeRun = await sharedRun;
      expectNoFailureOutsideSpecs(wholeRun);
      await check(partOf(wholeRun, folder));
    });
  };
}

/** Works like `scenarios`, but declares each test twice: without the plugin, and with it. */
export function scenariosBothWays() {
  const withoutPlugin = scenarios();
  const withPlugin = scenarios({ args: PLUGIN });
  return function scenario(title, content, check) {
    withoutPlugin(title, content, check);
    withPlugin(`${title}, with the plugin`, content, check);
  };
}

function expectNoFailureOutsideSpecs(run) {
  expect(run.results, run.stderr).not.to.have.length(0);
  expect(run.hooks.filter(({ file }) => !file)).to.deep.equal([]);
  // A failure at the very end shows only in the exit code and on stderr. It must not hide behind those of the specs.
  expect(run.code, run.stderr).to.equal(Math.min(run.errors.length, HIGHEST_EXIT_CODE));
  expect(run.stderr).not.to.include('Failed in code that');
}

/** The result that the spec in `folder` would have had by itself, with that folder taken out of every path. */
function partOf(run, folder) {
  const withoutFolder = (text) => text.replaceAll(`${folder}/`, '');
  const results = run.results.filter(({ file }) => file?.includes(`/${folder}/`));
  return new RunResult({
    code: results.filter(({ error }) => error).length,
    // Once this folder's name is gone, any warning that still has a folder is about another spec.
    stderr: withoutFolder(run.stderr).replace(WARNING_WITH_FOLDER, ''),
    results: JSON.parse(withoutFolder(JSON.stringify(results))),
    logEntries: run.logEntries.filter(({ channel }) => channel === folder),
  });
}

/** A check that one test passed with no doubt. */
export const green = allGreen(1);

/** Returns a check that `count` tests passed with no doubt. */
export function allGreen(count) {
  return (run) => run.expectGreen(count).expectDoubts();
}

/** Returns a check that one test passed, with a doubt for each pattern. For more tests, write `doubted(count, ...patterns)`. */
export function doubted(...args) {
  const hasCount = typeof args[0] === 'number';
  const count = hasCount ? args[0] : 1;
  const patterns = hasCount ? args.slice(1) : args;
  return (run) => run.expectGreen(count).expectDoubts(...patterns);
}

/** Returns a check that one test failed for each pattern, and that there was no other test. */
export function red(...patterns) {
  return (run) => run.expectRed(...patterns);
}

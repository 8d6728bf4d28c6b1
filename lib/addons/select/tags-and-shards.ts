// Applies `--tags` and `--shard` to a run. Plain tests count as untagged.

import { settings } from '../../context/settings.js';
import type { RunContext, RunHooks } from '../../mocha/add-on.js';
import { keepChildren, removeTests } from '../../mocha/internals/suite-tree.js';
import type { Suite } from '../../mocha/mocha-types.js';
import { selectionFailure } from '../../mocha/run/supervise.js';
import { isSuite } from '../../mocha/test-tree.js';
import { sessions } from '../../mocha/tests/session.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { warn } from '../../support/stderr.js';
import { isLastOfEmptyRun } from './empty-run-tally.js';
import { Selection } from './selection.js';

export function tagAndShardHooks(run: RunContext): RunHooks {
  const { root, omissions } = run;
  // In a worker, Mocha later replaces this list with its one file.
  const allFiles = run.files;
  // A spec file may still call configure({ tags }), so the selection is made when it is first needed.
  let cachedSelection: Selection | undefined;
  const selection = (): Selection => {
    cachedSelection ??= new Selection(run.options);
    return cachedSelection;
  };
  const selectsPlainTests = (): boolean => selection().selects([]);
  const hasTags = (): boolean => selection().expressionText !== undefined || settings.optInTags.length > 0;

  omissions.add({
    kind: 'tags',
    applies: hasTags,
    value: () => selection().expressionText,
    explainEmptyRun() {
      const haveTagsLeftNoTest = root.total() === 0;
      // Otherwise the tags have kept some tests, and --grep matches none of them. That fails only a run with the plugin.
      const isToBlame = haveTagsLeftNoTest || settings.hasPlugin;
      return isToBlame ? selection().emptyRunError() : undefined;
    },
  });
  omissions.add({ kind: 'left out by tags', applies: () => selection().hasLeftOut });
  omissions.add({
    kind: 'shard',
    applies: () => run.options['shard'] !== undefined,
    value: () => run.options['shard'],
  });

  return {
    beforeStart() {
      // The constructor throws for a malformed expression or shard, which should stop the run before it starts.
      new Selection(run.options);
    },

    chooseSuites() {
      if (selection().isSharded) keepChildren(root, (child) => selection().isInShard(child));
      if (!selectsPlainTests()) removePlainTests(root, run);
    },

    selectsTags: (tags) => selection().selects(tags),

    featuresCompiled() {
      if (!hasTags()) return;
      removeEmptySuites(root);
      // A worker, or a run that leaves files out, cannot tell what the other files have.
      if (run.role === 'worker' || omissions.has('files')) return;
      const error = isEmptySuite(root) && selection().emptyRunError();
      if (error) throw error;
      for (const tag of selection().unknownTags()) warn(`No test has the tag "${tag}".`);
    },

    lastFailures() {
      // The rest is only for a worker without the plugin. In any other run, the main or only process sees whether the
      // run was empty.
      if (run.role !== 'worker' || briefing().link) return [];
      const error = selection().emptyRunError();
      if (!error) return [];
      const runsPlainTests = selectsPlainTests();
      // In a file with no features, `chooseSuites` is never called, so its plain tests are still there even if the tags
      // do not select them.
      const hasFeatures = sessions.has(root);
      const hasOnlyUnselectedTests = !hasFeatures && !runsPlainTests;
      const isEmpty = root.total() === 0 || hasOnlyUnselectedTests;
      const isRunEmpty = isLastOfEmptyRun({ file: run.files[0] ?? '', isEmpty, allFiles, runsPlainTests });
      return isRunEmpty ? [selectionFailure(error)] : [];
    },
  };
}

/** It leaves alone the features that were compiled for an earlier run of the same Mocha. */
function removePlainTests(suite: Suite, run: RunContext): void {
  if (run.models.has(suite)) return;
  removeTests(suite);
  for (const child of suite.suites) removePlainTests(child, run);
}

/** A suite that the selection has emptied must not keep its `.only`, or the run would pass having run nothing. */
function removeEmptySuites(suite: Suite): void {
  suite.suites.forEach(removeEmptySuites);
  keepChildren(suite, (child) => !isSuite(child) || !isEmptySuite(child));
}

function isEmptySuite({ tests, suites }: Suite): boolean {
  return tests.length === 0 && suites.length === 0;
}

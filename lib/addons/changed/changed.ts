// `--changed=REF` runs only the spec files that a change can affect. Its worst fault is to leave out a test that should
// have run, so whatever is in doubt runs.

import { settings } from '../../context/settings.js';
import type { AddOn } from '../../mocha/add-on.js';
import type { Suite } from '../../mocha/mocha-types.js';
import { misuse } from '../../model/errors.js';
import { withoutFakes } from '../../support/built-ins.js';
import { warn } from '../../support/stderr.js';
import { formatNumber, pluralize } from '../../support/words.js';
import { type Choice, chooseAffectedFiles } from './affected-files.js';
import { readChanges } from './git-changes.js';

/** The root suites of the runs from which a file was left out. */
const narrowedRuns = new WeakSet<Suite>();

export const changed: AddOn = {
  options: {
    // Git would take a value that starts with a hyphen for an option.
    changed: { form: { pattern: /^[^-]/, example: 'a branch or a commit, such as --changed=origin/main' } },
    'changed-ignore': { form: { pattern: /\S/, example: 'a pattern, such as --changed-ignore="docs/**"' } },
  },

  chooseFiles(files, run) {
    const ref = run.options['changed'];
    if (ref === undefined) return files;
    requirePlugin();
    const choice = withoutFakes(() => chooseAffectedFiles(files, readChanges(ref, run.folder), run));
    warn(`--changed=${ref} ${describeChoice(choice, files.length)}`);
    if (choice.files.length < files.length) {
      narrowedRuns.add(run.root);
      // It is no mistake that a change affects no test, so Mocha's --fail-zero must not fail the run.
      Object.assign(run.mochaOptions, { failZero: false });
    }
    return choice.files;
  },

  attach(run) {
    if (run.options['changed'] === undefined) return undefined;
    requirePlugin();
    if (!narrowedRuns.has(run.root)) return undefined;
    run.omissions.add({ kind: 'files', applies: () => true });
    let hasSeenTest = false;
    return {
      runStarted(runner) {
        runner.on('test end', () => {
          hasSeenTest = true;
        });
      },
      runEnded(runner) {
        const hasOnlyUnselectedTests = run.files.length > 0 && !hasSeenTest && runner.failures === 0;
        if (hasOnlyUnselectedTests) warn('No test ran, because the files that --changed chose have no selected test.');
      },
    };
  },
};

function requirePlugin(): void {
  if (settings.hasPlugin) return;
  throw misuse('--changed needs --require blockspec/plugin, so that it can choose the spec files before they load.');
}

function describeChoice({ files, whyAll, alwaysChosen }: Choice, total: number): string {
  const allFiles = pluralize(total, 'spec file');
  if (whyAll !== undefined) return `chose all of ${allFiles}, because ${whyAll}.`;
  if (files.length === 0) return `chose none of ${allFiles}, so no test runs.`;
  const summary = `chose ${formatNumber(files.length)} of ${allFiles}.`;
  if (!alwaysChosen) return summary;
  return `${summary} It always chooses ${formatNumber(alwaysChosen.count)}, for example because ${alwaysChosen.example}.`;
}

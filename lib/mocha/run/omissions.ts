// An omission is a reason why a run leaves tests out. Some add-ons may act only if a claim such as "every test can run"
// holds, and this file says which omissions break which claim.

import { isInterrupted } from '../../context/interruption.js';
import { hasOnly } from '../internals/suite-tree.js';
import type { MochaOptions, Runner, Suite } from '../mocha-types.js';

export type OmissionKind =
  /** `--grep` or `--fgrep`. The other tests stay in their suites. */
  | 'pattern'
  /** `.only` or `--at`. The other tests are taken out of their suites. */
  | 'focus'
  /** Only what failed in an earlier run is to run. */
  | 'history'
  /** An add-on has left out whole spec files. The other files run as if only they had been named. */
  | 'files'
  | 'dry run'
  /** `--bail`, after a failure. */
  | 'bail'
  /** Mocha has passed over a feature without a word, as after `this.bail(true)` in a suite. Only a report looks for this. */
  | 'dropped'
  /** A signal has ended the run early. */
  | 'interruption'
  /** Tags are in force, whether or not they leave out a test of this run. */
  | 'tags'
  | 'left out by tags'
  | 'shard';

/** For each claim about a run, the omissions that make it untrue. */
const CLAIMS = {
  /**
   * If this holds, a stored thing that no test asked for, such as a snapshot, is obsolete. `'bail'` is not listed,
   * because the claim still holds for the files that ran to their end. The caller must check which files did.
   */
  'every test can run': ['pattern', 'focus', 'history', 'dry run', 'interruption', 'tags', 'shard'],
  /**
   * If this holds, the report need not be marked as partial. `'shard'` is not listed, because the reports of the other
   * shards have the other tests.
   */
  'every test is reported': [
    'pattern',
    'focus',
    'history',
    'files',
    'dry run',
    'left out by tags',
    'bail',
    'dropped',
    'interruption',
  ],
  /**
   * If this holds, a test that is missing from its suite has been deleted or renamed. `'history'` is not listed,
   * because a rerun looks for missing tests before it takes any test out.
   */
  'every test is declared': ['focus', 'tags', 'shard'],
  /**
   * If this holds, the run makes up for an earlier run that ended early. `'history'` is not listed, because after a run
   * that ended early, a rerun runs all tests.
   */
  'every test had its turn': ['pattern', 'focus', 'bail', 'interruption', 'tags', 'shard'],
} as const satisfies Record<string, readonly OmissionKind[]>;

export type Claim = keyof typeof CLAIMS;

/** With the same value, such as `--shard=2/4`, these omissions leave out the same tests in every run. */
const REPEATABLE_KINDS: readonly OmissionKind[] = ['tags', 'shard'];

export interface Omission {
  readonly kind: OmissionKind;
  applies(): boolean;
  /** For tags or a shard: the value that was asked for. */
  value?(): string | undefined;
  /** The error for a run that has no test, if this omission is the cause. */
  explainEmptyRun?(): Error | undefined;
}

/** The part of `RunContext` that is needed here. Importing that type would make a circle. */
interface Run {
  readonly root: Suite;
  readonly mochaOptions: MochaOptions;
  readonly progress: { readonly runner: Runner } | undefined;
}

export class Omissions {
  readonly #all: Omission[];

  constructor(run: Run) {
    const options = run.mochaOptions;
    this.#all = [
      { kind: 'pattern', applies: () => Boolean(options['grep'] ?? options['fgrep']) },
      { kind: 'focus', applies: () => hasOnly(run.root) },
      { kind: 'dry run', applies: () => Boolean(options['dryRun']) },
      { kind: 'bail', applies: () => Boolean(options['bail'] && run.progress?.runner.failures) },
      { kind: 'interruption', applies: isInterrupted },
    ];
  }

  add(omission: Omission): void {
    this.#all.push(omission);
  }

  has(kind: OmissionKind): boolean {
    return this.#all.some((omission) => omission.kind === kind && omission.applies());
  }

  /** Names the tags and the shard of this run. It is empty if there are none. */
  get selection(): string {
    const values = this.#all.map((omission) => omission.value?.()).filter((value) => value !== undefined);
    return values.length > 0 ? JSON.stringify(values) : '';
  }

  /**
   * Whether no omission of this run breaks the claim.
   *
   * With `earlierSelection`, the claim is only about the tests of an earlier run that had this `selection`. For
   * example, `--tags=smoke` does not break the claim if the earlier run had `--tags=smoke` too.
   */
  holds(claim: Claim, earlierSelection?: string): boolean {
    const hasSameSelection = earlierSelection === this.selection;
    const isExcused = (kind: OmissionKind): boolean => hasSameSelection && REPEATABLE_KINDS.includes(kind);
    return !CLAIMS[claim].some((kind) => this.has(kind) && !isExcused(kind));
  }

  /** The error for a run that has no test, if an omission is to blame. It is no error for a shard to have no test. */
  explainEmptyRun(): Error | undefined {
    if (this.has('shard')) return undefined;
    // The tests that have the tags may all be in the files that were left out.
    const suspects = this.has('files') ? this.#all.filter(({ kind }) => kind !== 'tags') : this.#all;
    return suspects.map((omission) => omission.explainEmptyRun?.()).find(Boolean);
  }
}

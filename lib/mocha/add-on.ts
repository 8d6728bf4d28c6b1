// The seam between the core and the optional parts in addons/. It is internal: the public `Extension` sees neither Mocha's
// runner nor the workers.

import type { FeatureModel, GeneratedTable, RowModel, Table } from '../model/feature-model.js';
import type { Modifier } from '../model/modifiers.js';
import type { ResourceModel } from '../model/resource-model.js';
import type { SpecModel } from '../model/spec-model.js';
import type { Failure } from '../runner/failures/failure.js';
import type { Plan } from '../runner/iteration/plan.js';
import type { Pool } from '../runner/lifetimes/resources.js';
import type { FeatureHooks } from '../runner/rows/feature-hooks.js';
import type { TestCase } from '../runner/rows/test-cases.js';
import type { ChosenReporter } from './internals/command-options.js';
import type { MochaInstance, MochaOptions, Runner, Suite, Test } from './mocha-types.js';
import type { Omissions } from './run/omissions.js';
import type { Progress } from './run/progress.js';
import type { TestBody, TestResult } from './tests/test-body.js';
import type { Requests } from './workers/link.js';

export interface AddOn {
  /**
   * The add-on's options, keyed by name. Each can be given as `--name=value`, in a .mocharc, or as `BLOCKSPEC_NAME`.
   */
  readonly options?: Readonly<Record<string, OptionRule>>;
  /** The methods that the add-on adds to features and specs, keyed by name. */
  readonly modifiers?: Readonly<Record<string, Modifier>>;
  /**
   * Mocha's own command has read its options, and has not yet looked for spec files. It is called only if blockspec is loaded by then,
   * and never in a worker. It may be called more than once before a run.
   */
  commandStarting?(command: StartingCommand): void;
  /**
   * Mocha's own command has found the spec files of a run, and has loaded none. Returns those that are to load, in their
   * order. It is called only if blockspec is loaded by then, and never in a worker. An error from here stops the run.
   */
  chooseFiles?(files: readonly string[], run: UpcomingRun): readonly string[];
  /**
   * Returns the add-on's hooks for `run`, or nothing if the run does not use the add-on. `attach` is called as the
   * first spec file begins to load. If blockspec is not loaded until a spec file imports it, the call comes after that
   * file. Under `--parallel`, `attach` is called once in the main process, and once for each file in a worker.
   */
  attach?(run: RunContext): RunHooks | undefined;
}

export interface StartingCommand extends ChosenReporter {
  /** The folder in which the run starts. */
  readonly folder: string;
}

/** What is known of a run before its first spec file loads. */
export interface UpcomingRun extends Pick<RunContext, 'root' | 'options' | 'mochaOptions'> {
  /** The folder in which the run starts. */
  readonly folder: string;
}

export interface OptionRule {
  /** What a value must look like. `example` completes "Write …" in the error for another value. */
  readonly form?: { readonly pattern: RegExp; readonly example: string };
  /** Set it if the command that reruns one failing test needs this option too. */
  readonly isKeptForRerun?: true;
}

/** Under `--parallel`, the main process hands out files and runs no test itself. */
export type Role = 'serial' | 'main' | 'worker';

/** What is known of the run of one root suite. That suite holds all the spec files, or in a worker only one file. */
export interface RunContext {
  readonly root: Suite;
  readonly role: Role;
  /** The checked values of the options that add-ons declare, keyed by name. */
  readonly options: Readonly<Record<string, string | undefined>>;
  /**
   * All of Mocha's options. They include the options from the command line and the .mocharc that Mocha does not know.
   */
  readonly mochaOptions: MochaOptions;
  /** The spec files that this process is to run, or in the main process to hand out. It is set when the run starts. */
  readonly files: string[];
  /** The reasons why some tests do not run. */
  readonly omissions: Omissions;
  /** The features and specs that have been compiled, keyed by their suites. */
  readonly models: Map<Suite, FeatureModel | SpecModel>;
  readonly hooks: RunHooks[];
  /** The spec file that began to load last, if that is known. */
  loadingFile: string | undefined;
  /** Set when Mocha starts to run the suite, and cleared if it loads more files. */
  progress: Progress | undefined;
}

/** A feature with its Mocha suite. */
export interface CompiledFeature {
  readonly model: FeatureModel;
  readonly plan: Plan;
  readonly suite: Suite;
  /** All its rows, selected or not. It is `undefined` for generated rows, which are not known beforehand. */
  readonly rows: readonly RowModel[] | undefined;
  /** How many rows the feature has if none is left out. For generated rows, their add-on sets this count. */
  rowCount: number;
}

/** A feature's test that has ended, for the add-ons. */
export interface EndedTest extends TestResult {
  readonly test: Test;
  readonly feature: CompiledFeature;
  /** False if Mocha is going to run the test again. */
  readonly isFinal: boolean;
  /** An add-on may add paragraphs to the message of a failure here. */
  readonly remarks: string[];
}

/** The hooks are in the order in which a run calls them. Add-ons are called in the order of their list. */
export interface RunHooks {
  fileLoaded?(file: string): void;
  /** Mocha has not yet made its runner or its reporter. An error from here stops the run. */
  beforeStart?(mocha: MochaInstance): void;

  /** May take suites and plain tests out of the root suite. The features have no tests yet. */
  chooseSuites?(): void;
  /** Whether a feature or a row with these tags is to run. */
  selectsTags?(tags: readonly string[]): boolean;
  /** A feature's table has been read, and none of its rows has run. For an async source, this comes during the run. */
  rowsRead?(feature: CompiledFeature, table: Table): void;
  /** Returns the rows that are to run, in their order. */
  chooseRows?(feature: CompiledFeature, rows: readonly TestCase[]): readonly TestCase[];
  /** May return one test for all the rows of a feature. An error from here becomes the feature's failing test. */
  createBody?(feature: CompiledFeature, rows: readonly TestCase[] | GeneratedTable): TestBody | undefined;
  featuresCompiled?(): void;

  /** Mocha's runner has emitted no event yet. In the main process, this is the place to add to the briefing. */
  runStarted?(runner: Runner): void;
  /** In the main process, the answers to what a worker asks with `askMain`, keyed by the name of the request. */
  readonly requests?: Requests;
  /**
   * Before a spec's listeners and `setupSpec`. Waiting for the promise uses up no timeout, and the failures that it
   * returns fail each test in the spec.
   */
  specOpening?(spec: SpecModel): Promise<Failure[]> | undefined;
  /** Before the first test of a feature. The hooks that it returns see that feature's rows. */
  featureStarting?(feature: CompiledFeature): FeatureHooks | undefined;
  /** The seeds with which a test is to generate its rows. The first add-on that returns any seeds decides. */
  chooseSeeds?(test: Test): readonly number[];
  /** The pool that is to hold a resource of the scope `'run'` or `'worker'`, in place of this run's own. */
  poolFor?(resource: ResourceModel): Pool | undefined;
  /** A feature's test has its verdict, and Mocha is about to get it. */
  testEnded?(ended: EndedTest): void;
  /** After the last test of a spec. It is also called for a feature that had a resource to stop or a listener to call. */
  suiteClosed?(model: SpecModel | FeatureModel, failures: readonly Failure[]): void;

  /** After Mocha's last hook, in a process that runs tests. The failures that it returns fail the run. */
  lastFailures?(): readonly Failure[];
  /** After Mocha's last event. In a worker, that is after each file. */
  runEnded?(runner: Runner): Promise<void> | void;
  /** After the reporters and the global teardown, as Mocha returns its result. It is not called in a worker, or after an interruption. */
  runOver?(): void;
}

let installed: readonly AddOn[] = [];

/** The entry points call this, so that the core need not import any add-on. */
export function installAddOns(addOns: readonly AddOn[]): void {
  installed = addOns;
}

export function installedAddOns(): readonly AddOn[] {
  return installed;
}

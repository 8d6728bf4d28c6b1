// A fixture file is a real spec file that our own Mocha never loads, mostly because its features must fail. A typed
// feature runs it under a Mocha of its own, and looks at the result:
//
//   const fixture = new FixtureFile('runner/fixtures/blocks.ts');
//   const run = await fixture.runFeature('a given that throws');

import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, PARALLEL, runMocha } from './run-mocha.js';
import { repository } from './workspace.js';

/** These are the loaders that `blockspec init` sets up, apart from the plugin. */
const TYPESCRIPT = ['--require', 'tsx', '--require', 'blockspec/esm'];

/** The one file of ours that a fixture file may import. */
const LOG_MODULE = 'support/log.ts';

/** A line on which a block starts, such as "  .then(". */
const START_OF_BLOCK = /^ *\.(?:given|when|then|expect|and|cleanup)\(/;

/** Rows for a feature that runs its fixture file both ways. `npm test` leaves out a title that has "@workers". */
export const SERIAL_AND_PARALLEL = [
  { mode: 'serially', args: [] },
  { mode: 'in parallel @workers', args: PARALLEL },
];

export type State = 'passed' | 'failed' | 'pending';

export interface RunOptions {
  /** More arguments for Mocha. */
  readonly args?: readonly string[];
  readonly env?: Record<string, string>;
  /** With another reporter, the run has its output but lists no tests. */
  readonly reporter?: string;
  /** Says that the run changes its process for good, as the global `listen()` does. */
  readonly needsOwnProcess?: boolean;
}

/** The error that Mocha got for a failed test. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  /** The message up to its trail of blocks. */
  readonly cause: string;
  readonly stack: string;
}

export interface TestResult {
  readonly title: string;
  /** The titles of the suites around the test, and then its own. */
  readonly path: readonly string[];
  readonly file: string;
  readonly state: State;
}

export interface FixtureRun {
  /** Mocha exits with the number of failures. */
  readonly exitCode: number;
  readonly tests: readonly TestResult[];
  readonly titles: readonly string[];
  readonly states: readonly State[];
  readonly failures: readonly Failure[];
  /** The run's only failure. Reading it throws unless there is exactly one. */
  readonly failure: Failure;
  /** What the fixture file passed to `log()`, in order. */
  readonly log: readonly unknown[];
  readonly stdout: string;
  readonly stderr: string;
}

export class FixtureFile {
  readonly #source: string;
  /** Its path in the workspace of a run, where its name ends in .spec.ts as a user's would. */
  readonly #specPath: string;

  /** `path` starts from the folder spec/. */
  constructor(path: string) {
    this.#source = readFromSpecFolder(path);
    this.#specPath = path.replace(/\.ts$/, '.spec.ts');
  }

  /** Runs a copy of the whole file in a workspace. Throws if blockspec has a doubt about it. */
  async run(options: RunOptions = {}): Promise<FixtureRun> {
    const files = {
      'package.json': '{ "type": "module" }',
      [LOG_MODULE]: readFromSpecFolder(LOG_MODULE),
      [this.#specPath]: this.#source,
    };
    const args = [...TYPESCRIPT, ...(options.args ?? [])];
    const run = await runMocha(files, { ...options, args });
    run.expectDoubts();
    return toFixtureRun(run);
  }

  /** Runs only the feature, spec or `describe` of this name. Throws if nothing ran, or if a failure was in no test. */
  async runFeature(name: string, options: RunOptions = {}): Promise<FixtureRun> {
    const run = await this.run({ ...options, args: ['--fgrep', `${name} `, ...(options.args ?? [])] });

    const suiteNames = new Set(run.tests.map(({ path }) => path[0]));
    assert.deepEqual([...suiteNames], [name], `Only "${name}" should have run. ${run.stderr}`);
    const failedTests = run.states.filter((state) => state === 'failed');
    assert.equal(run.exitCode, failedTests.length, `The exit code should count the failed tests. ${run.stderr}`);
    return run;
  }

  /** The place that a message names for the block with this code, such as "mocks/fixtures/counts.spec.ts:12". */
  placeOfBlock(code: string): string {
    const linesUpToCode = this.#source.split('\n').slice(0, this.lineOf(code));
    const lineNumber = linesUpToCode.findLastIndex((line) => START_OF_BLOCK.test(line)) + 1;
    return `${this.#specPath}:${lineNumber}`;
  }

  /** The number of the only line with this code. */
  lineOf(code: string): number {
    const lines = this.#source.split('\n');
    const matchingLines = lines.filter((line) => line.includes(code));
    assert.equal(matchingLines.length, 1, `Exactly one line of ${this.#specPath} should have: ${code}`);
    return lines.findIndex((line) => line.includes(code)) + 1;
  }
}

function readFromSpecFolder(path: string): string {
  return readFileSync(join(repository, 'spec', path), 'utf8');
}

function toFixtureRun(run: Awaited<ReturnType<typeof runMocha>>): FixtureRun {
  const errors: Omit<Failure, 'cause'>[] = run.errors;
  const failures = errors.map(({ name, message, stack }) => ({ name, message, cause: causeOf(message), stack }));
  return {
    exitCode: run.code,
    tests: run.tests,
    titles: run.titles,
    states: run.states,
    failures,
    get failure() {
      const [failure, ...others] = failures;
      assert(failure && others.length === 0, `There should be one failure, not ${failures.length}. ${run.stderr}`);
      return failure;
    },
    log: run.log,
    stdout: run.stdout,
    stderr: run.stderr,
  };
}

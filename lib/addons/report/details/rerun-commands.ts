// Adds to each failure in a report the command that runs it again, such as
// `npx mocha cart.spec.ts --at=cart.spec.ts:12#3`.

import type { RunContext } from '../../../mocha/add-on.js';
import { asFileArgument, baseCommandOf, shellQuote } from '../../../mocha/run/command-line.js';
import { fileKey } from '../../../mocha/test-tree.js';
import type { Group, IterationReport, SuiteReport, TestReport } from '../../../model/report.js';
import { groupBy } from '../../../support/collections.js';
import { unicodeEscape } from '../../../support/words.js';
import type { SuiteNote } from '../notes/suite-note.js';
import { finalAttempts, hasCells } from '../queries.js';

/** The suites around a test, outermost first. */
type SuitePath = readonly SuiteReport[];

export class RerunCommands {
  readonly #run: RunContext | undefined;
  readonly #notes: ReadonlyMap<SuiteReport, SuiteNote>;
  /** The specs or features that start on each line. A shared function or a loop can declare several on one line. */
  readonly #notesByStart: Map<string, SuiteNote[]>;

  constructor(run: RunContext | undefined, notes: ReadonlyMap<SuiteReport, SuiteNote>) {
    this.#run = run;
    this.#notes = notes;
    this.#notesByStart = groupBy(notes.values(), startKeyOf);
  }

  addTo({ tests, suites }: Group, path: SuitePath = []): void {
    for (const test of tests) {
      if (test.status === 'failed') this.#addToTest(test, path);
    }
    for (const suite of suites) this.addTo(suite, [...path, suite]);
  }

  #addToTest(test: TestReport, path: SuitePath): void {
    const rows = finalAttempts(test);
    const failedRows = rows.filter(({ status }) => status === 'failed');
    // A test of generated rows has its command already, with the seed.
    test.rerun ??= this.#commandFor(test, path, failedRows[0]);
    const isRollup = rows.length > 1;
    if (!isRollup) return;
    for (const row of failedRows) row.rerun = this.#commandFor(test, path, row);
  }

  #commandFor(test: TestReport, path: SuitePath, row: IterationReport | undefined): string | undefined {
    // There is no command if the run was not started from Mocha's command line.
    const baseWords = this.#run && baseCommandOf(this.#run);
    if (!test.file || !baseWords) return undefined;
    return joinForShell([...baseWords, asFileArgument(test.file), ...this.#selectionFor(test, path, row)]);
  }

  /** Returns the arguments that select the test within its file. */
  #selectionFor(test: TestReport, path: SuitePath, row: IterationReport | undefined): string[] {
    // Under `.stepwise()`, a test depends on the tests before it. So all of the outermost stepwise spec or feature is
    // rerun.
    const stepwiseIndex = path.findIndex((suite) => this.#notes.get(suite)?.isStepwise);
    if (stepwiseIndex !== -1) return this.#selectSuite(path.slice(0, stepwiseIndex + 1));

    const note = this.#noteOfInnermost(path);
    const isPlainTest = test.kind === 'test' && !note;
    if (isPlainTest) return grepForTest(path, test);
    // A `.failing()` table fails if none of its rows does, and only a run of all the rows can show that.
    const canRunAlone = hasCells(row) && !note?.isFailing;
    return this.#selectSuite(path, canRunAlone ? row?.index : undefined);
  }

  /** Selects the innermost suite of `path`, or only one of its rows. */
  #selectSuite(path: SuitePath, rowIndex?: number): string[] {
    const note = this.#noteOfInnermost(path);
    if (note?.line === undefined) return grepForSuite(path);
    const rowSuffix = rowIndex === undefined ? '' : `#${rowIndex}`;
    const atArgument = `--at=${placeOf(note)}${rowSuffix}`;
    // `--at` selects everything that starts on the line. If several suites do, `--grep` picks this one by its name.
    const isAloneOnLine = this.#notesByStart.get(startKeyOf(note))?.length === 1;
    return isAloneOnLine ? [atArgument] : [...grepForSuite(path), atArgument];
  }

  /** Returns `undefined` for a plain `describe`, and at the top level. */
  #noteOfInnermost(path: SuitePath): SuiteNote | undefined {
    const suite = path.at(-1);
    return suite && this.#notes.get(suite);
  }
}

function placeOf({ chainFile, line }: SuiteNote): string {
  return `${fileKey(chainFile)}:${line}`;
}

function startKeyOf(note: SuiteNote): string {
  return `${note.kind} ${placeOf(note)}`;
}

function joinForShell(words: readonly string[]): string {
  return words.map(shellQuote).join(' ');
}

function grepForTest(path: SuitePath, test: TestReport): string[] {
  const fullTitle = titlePrefixOf(path) + test.title;
  return ['--grep', `^${escapeForGrep(fullTitle)}$`];
}

function grepForSuite(path: SuitePath): string[] {
  if (path.length === 0) return [];
  return ['--grep', `^${escapeForGrep(titlePrefixOf(path))}`];
}

/** Mocha matches --grep against a test's full title. That starts with the name of each suite, followed by a space. */
function titlePrefixOf(path: SuitePath): string {
  return path.map(({ name }) => `${name} `).join('');
}

const CONTROL_CHARACTER = /[^ -~\u00a0-\uffff]/;
/**
 * Each of these signs is changed by at least one shell, even in quotes. U+2018 to U+201E are curly quotes. The slash is
 * here because Mocha reads a pattern such as `/a/` as a RegExp literal.
 */
const UNSAFE_SIGN = /[/\\^$|&<>%!"'`\u2018-\u201e]/;
const REGEXP_SIGN = /[.*+?()[\]{}]/;

/**
 * Returns a pattern that matches `text` literally, and that any shell passes on unchanged. `a.b$` becomes `a\.b\x24`.
 */
function escapeForGrep(text: string): string {
  return text.split('').map(escapeCharacter).join('');
}

function escapeCharacter(character: string): string {
  if (REGEXP_SIGN.test(character)) return `\\${character}`;
  const needsCode = CONTROL_CHARACTER.test(character) || UNSAFE_SIGN.test(character);
  if (!needsCode) return character;
  const code = character.charCodeAt(0);
  if (code > 0xff) return unicodeEscape(character);
  const hexDigits = code.toString(16).padStart(2, '0');
  return `\\x${hexDigits}`;
}

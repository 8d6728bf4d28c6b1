// What a report gains once the run is over: a command for each failure, and code from the spec files.

import { chainsIn } from '../../conditions/source/chains.js';
import { linesOf } from '../../context/source-files.js';
import { asFileArgument, shellQuote } from '../../mocha/run/command-line.js';
import { fileKey } from '../../mocha/test-tree.js';
import type { ErrorReport, Group, SourceReport, SuiteReport, TestReport } from '../../model/report.js';
import { groupBy } from '../../support/collections.js';
import { tryOr } from '../../support/functions.js';
import { speltOut } from '../../support/words.js';
import { clip } from '../../values/printing/print.js';
import type { SuiteNote } from './notes.js';
import { finalAttempts } from './queries.js';

const LINES_AROUND = 3;
const LONGEST_LINE = 200;
const LONGEST_CODE = 1000;

export class Debugging {
  readonly #command: string | undefined;
  readonly #notes: ReadonlyMap<SuiteReport, SuiteNote>;
  readonly #hasFiles: boolean;

  /** The features and specs that start at each place. A helper or a loop makes several. */
  readonly #starts: Map<string, SuiteNote[]>;

  constructor(command: string | undefined, notes: ReadonlyMap<SuiteReport, SuiteNote>, hasFiles: boolean) {
    this.#command = command;
    this.#notes = notes;
    this.#hasFiles = hasFiles;
    this.#starts = groupBy(notes.values(), (note) => `${note.kind} ${placeOf(note)}`);
  }

  addTo({ tests, suites }: Group, path: readonly SuiteReport[] = []): void {
    for (const { failure } of this.#hasFiles ? tests.flatMap(({ iterations }) => iterations) : [])
      if (failure) failure.source ??= this.#sourceOf(failure);
    for (const test of tests.filter(({ status }) => status === 'failed')) {
      const failed = finalAttempts(test).filter(({ status }) => status === 'failed');
      const rowOf = (one: (typeof failed)[number] | undefined): number | undefined =>
        one?.data.length ? one.index : undefined;
      test.rerun ??= this.#rerun(test, path, rowOf(failed[0]));
      if (finalAttempts(test).length > 1) for (const one of failed) one.rerun = this.#rerun(test, path, rowOf(one));
      if (test.error && this.#hasFiles) test.error.source = this.#sourceOf(test.error);
    }
    for (const suite of suites) {
      this.#addCode(suite);
      this.addTo(suite, [...path, suite]);
    }
  }

  #rerun({ file, title, kind }: TestReport, path: readonly SuiteReport[], row: number | undefined): string | undefined {
    if (!file || this.#command === undefined) return undefined;
    // A step needs those before it.
    const stepwise = path.findIndex((suite) => this.#notes.get(suite)?.isStepwise);
    const suites = stepwise === -1 ? path : path.slice(0, stepwise + 1);
    const note = this.#notes.get(suites.at(-1) as SuiteReport);
    const titles = suites.map(({ name }) => name);
    const isPlainTest = !note && kind === 'test';
    const pattern = `^${escaped([...titles, isPlainTest ? title : ''].join(' '))}${isPlainTest ? '$' : ''}`;
    const needsGrep = note?.line === undefined || this.#starts.get(`${note.kind} ${placeOf(note)}`)?.length !== 1;
    const at =
      note?.line !== undefined && `--at=${placeOf(note)}${stepwise === -1 && row !== undefined ? `#${row}` : ''}`;
    const words = [
      asFileArgument(file),
      ...(needsGrep && pattern !== '^' ? ['--grep', pattern] : []),
      ...(at ? [at] : []),
    ];
    return `${this.#command} ${words.map(shellQuote).join(' ')}`;
  }

  /** Around the first frame of the stack that is in the user's own code. */
  #sourceOf({ stack = '' }: ErrorReport): SourceReport | undefined {
    for (const frame of stack.split('\n')) {
      const [, path = '', number] = /^at (?:.*? \()?(?:async )?(.+?):(\d+):\d+\)?$/.exec(frame) ?? [];
      const file = [path, tryOr(() => decodeURIComponent(path), path)].find((one) => linesOf(one));
      const [lines, line] = [file && !file.includes('node_modules') ? linesOf(file) : undefined, Number(number)];
      if (!file || !lines || line > lines.length) continue;
      const firstLine = Math.max(line - LINES_AROUND, 1);
      return {
        file,
        line,
        firstLine,
        lines: lines.slice(firstLine - 1, line + LINES_AROUND).map((one) => clip(one, LONGEST_LINE)),
      };
    }
    return undefined;
  }

  #addCode(suite: SuiteReport): void {
    const { places } = this.#notes.get(suite) ?? {};
    if (!places) return;
    suite.lastLine = places.at(-1)?.line;
    const code = places.slice(0, -1).map((place) => {
      if (!place) return '';
      const onLine = chainsIn(place.file)?.flatMap(({ links }) => links.filter(({ line }) => line === place.line));
      const [nearest] = (onLine ?? [])
        .filter(({ name }) => /^(?:given|when|then|expect|and|cleanup)$/.test(name))
        .toSorted((a, b) => Math.abs(a.column - place.column) - Math.abs(b.column - place.column));
      return clip(withoutMargin(nearest?.code ?? ''), LONGEST_CODE);
    });
    if (code.some(Boolean)) suite.code = code;
  }
}

function placeOf({ siteFile, line }: SuiteNote): string {
  return `${fileKey(siteFile)}:${line}`;
}

/** For Mocha's --grep, which also takes slashes at its ends for a RegExp's. What some shell would not pass on is spelt by its code. */
function escaped(text: string): string {
  return text.replace(/[.*+?()[\]{}]|[^ -~\u00a0-\uffff]|[/\\^$|&<>%!"'`\u2018-\u201e]/g, (one) => {
    if (/[.*+?()[\]{}]/.test(one)) return `\\${one}`;
    return one > '\xff' ? speltOut(one) : `\\x${one.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

function withoutMargin(code: string): string {
  const [first = '', ...rest] = code.split(/\r?\n/);
  const margin = Math.min(...rest.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return [first, ...rest.map((line) => line.slice(margin))].join('\n');
}

// Keeps all the outputs of a run in agreement with its one record. A file is written again whenever the record gains a failure.
// A stream cannot be, so it is written once, at the end.

import type { Report } from '../../../model/report.js';
import type { JunitOptions } from './junit.js';
import { discardResults, type Output, showsResults, writeReport } from './write.js';

/** Where the reports come from. */
export interface ReportSource {
  report(): Report;
  /** Gets the message for an output that could not be written. Each later report must show it as a failure. */
  addProblem(message: string): void;
}

export class ReportWriter {
  readonly #source: ReportSource;
  readonly #junitOptions: JunitOptions;
  /** The outputs that may still be written. One that has failed is not tried again. */
  readonly #open: Set<Output>;

  constructor(outputs: readonly Output[], junitOptions: JunitOptions, source: ReportSource) {
    this.#source = source;
    this.#junitOptions = junitOptions;
    this.#open = new Set(outputs);
  }

  /** Writes the Markdown document. Call this first, so that the other outputs can show if it fails. */
  writeDocument(): void {
    this.#writeOnce((output) => !showsResults(output));
  }

  /** Writes the files that show results. It may be called again. */
  writeFiles(): void {
    const files = [...this.#open].filter((output) => showsResults(output) && !output.destination.isStream);
    if (files.length === 0) return;
    const report = this.#source.report();
    const hasWrittenAll = files.every((file) => this.#write(report, file));
    // The files that have been written do not show the new failure yet.
    if (!hasWrittenAll) this.writeFiles();
  }

  /** Call this when no more failures can come. A second call writes nothing. */
  writeStreams(): void {
    const hasWrittenAll = this.#writeOnce((output) => showsResults(output) && output.destination.isStream);
    if (!hasWrittenAll) this.writeFiles();
  }

  #writeOnce(isDue: (output: Output) => boolean): boolean {
    let hasWrittenAll = true;
    for (const output of [...this.#open].filter(isDue)) {
      this.#open.delete(output);
      if (!this.#write(this.#source.report(), output)) hasWrittenAll = false;
    }
    return hasWrittenAll;
  }

  #write(report: Report, output: Output): boolean {
    const problem = writeReport(report, output, this.#junitOptions);
    if (problem === undefined) return true;
    this.#open.delete(output);
    // The file may still have an earlier report, which lacks a failure.
    discardResults([output]);
    this.#source.addProblem(problem);
    return false;
  }
}

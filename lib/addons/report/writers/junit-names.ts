// GitLab keeps only one of the test cases that have the same `classname` and `name`. So this file makes each such pair
// unique.

import type { TestReport } from '../../../model/report.js';
import { getOrCreate } from '../../../support/collections.js';

/** A suite with only the tests that are directly in it. Its name is its whole path, such as `Carts › adding`. */
export interface FlatSuite {
  readonly name: string;
  readonly tests: readonly TestReport[];
}

export interface CaseName {
  readonly name: string;
  readonly classname: string;
}

/** The character "one dot leader", which looks like a dot. */
const DOT_LOOKALIKE = '\u2024';

export class CaseNamer {
  readonly #lacksShards: boolean;
  readonly #filesBySuiteName = new Map<string, Set<string | undefined>>();
  /** How many cases so far have had each pair of class name and title. */
  readonly #useCounts = new Map<string, number>();

  constructor(suites: readonly FlatSuite[], { lacksShards }: { lacksShards: boolean }) {
    this.#lacksShards = lacksShards;
    for (const { name, tests } of suites) {
      const files = getOrCreate(this.#filesBySuiteName, name, () => new Set());
      for (const test of tests) files.add(test.file);
    }
  }

  /** Call this once for each test. A title that comes again in the same class gets a number, as in `adds (2)`. */
  nameCase(suiteName: string, { title, file }: TestReport): CaseName {
    const classname = this.#classNameOf(suiteName, file);
    const key = `${classname}\n${title}`;
    const count = (this.#useCounts.get(key) ?? 0) + 1;
    this.#useCounts.set(key, count);
    return { classname, name: count > 1 ? `${title} (${count})` : title };
  }

  #classNameOf(suiteName: string, file: string | undefined): string {
    const fileCount = this.#filesBySuiteName.get(suiteName)?.size ?? 0;
    // The file's name is added if several files have a suite of this name. A report that lacks some shards cannot know
    // that, so it always adds the file's name.
    const mayBeAmbiguous = fileCount > 1 || this.#lacksShards;
    const name = file && mayBeAmbiguous ? `${suiteName} (${file})` : suiteName;
    // Jenkins would read everything before the last dot as the name of a Java package.
    return name.replaceAll('.', DOT_LOOKALIKE);
  }
}

import { fileURLToPath } from 'node:url';
import type { RunContext } from '../../mocha/add-on.js';
import { recount } from '../../mocha/internals/runner.js';
import { keepChildren } from '../../mocha/internals/suite-tree.js';
import type { Runnable, Runner, Suite } from '../../mocha/mocha-types.js';
import { misuse } from '../../model/errors.js';
import { isFeature } from '../../model/feature-model.js';
import type { TestCase } from '../../runner/rows/test-cases.js';
import { exists, realPath } from '../../support/files/file-system.js';
import { declaredAt } from './at-line.js';

/** Matches `cart.spec.ts:12`, `cart.spec.ts:12:5` and `cart.spec.ts:12#0`. It captures the file, the line and the row. */
export const PLACE = /^(.+?):([1-9]\d*)(?::\d+)?(?:#(\d+))?$/;
export const PLACE_EXAMPLE = '--at=FILE:LINE or --at=FILE:LINE#ROW, such as --at=test/cart.spec.ts:12#0';

/** Narrows a run to what `--at` names. */
export class ChosenPlace {
  readonly #run: RunContext;
  readonly #file: string;
  readonly #line: number;
  readonly #row: number | undefined;

  constructor(text: string, run: RunContext) {
    const [, path = '', line, row] = PLACE.exec(text) ?? [];
    const file = path.startsWith('file:') ? fileURLToPath(path) : path;
    if (!exists(file)) throw misuse(`--at names ${file}, which does not exist. Write ${PLACE_EXAMPLE}.`);
    this.#run = run;
    this.#file = realPath(file);
    this.#line = Number(line);
    this.#row = row === undefined ? undefined : Number(row);

    const aboutRow = row === undefined ? '' : ', and the index of one of its rows, from 0';
    const advice = `Name a line of a feature or spec in one of the run's files${aboutRow}.`;
    const explainEmptyRun = (): Error => misuse(`--at=${text} selects no test. ${advice}`);
    run.omissions.add({ kind: 'focus', applies: () => true, explainEmptyRun });
  }

  chooseRows(rows: readonly TestCase[]): readonly TestCase[] {
    return this.#row === undefined ? rows : rows.filter(({ row }) => row.index === this.#row);
  }

  applyTo(runner: Runner): void {
    const { role, root, models } = this.#run;
    if (role === 'main') return;
    // Under --delay, the tests are there only when the run starts.
    runner.prependListener('start', () => {
      const declared = declaredAt(this.#file, this.#line, root, models);
      // Only a feature has rows.
      const features = declared.filter((runnable) => isFeature(models.get(runnable as Suite)));
      const wanted = this.#row === undefined ? declared : features;
      this.#keepOnly(wanted, root);
      recount(runner);
    });
  }

  #keepOnly(wanted: readonly Runnable[], suite: Suite): void {
    keepChildren(suite, (child) => wanted.some((runnable) => isWithin(runnable, child)));
    for (const child of suite.suites) {
      const isKeptWhole = wanted.includes(child) || isFeature(this.#run.models.get(child));
      if (!isKeptWhole) this.#keepOnly(wanted, child);
    }
  }
}

function isWithin(inner: Runnable | undefined, outer: Runnable): boolean {
  return inner !== undefined && (inner === outer || isWithin(inner.parent, outer));
}

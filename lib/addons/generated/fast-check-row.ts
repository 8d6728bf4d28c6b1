// A row from fast-check. It remembers how its values looked at the start, since a block may change them.

import { inspect } from '../../support/built-ins.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { safeGet } from '../../support/objects.js';
import { type Dictionary, isObject, isPlainObject } from '../../support/type-guards.js';
import { ChangeWatch } from '../../values/change-watch.js';
import { copyOfData } from '../../values/describing/copier.js';
import { clip, escapeControls, showInFull } from '../../values/printing/print.js';
import type { GeneratedRow } from './generated-rows.js';
import type { FastCheckModule } from './load-fast-check.js';

/** Returns the text of one value. Most rows pass and are never printed, so printing is put off until it is needed. */
type Printer = () => string;

/** A value with more members than this is printed at once instead of copied. */
const MAX_COPIED_MEMBERS = 100_000;

export class FastCheckRow implements GeneratedRow {
  readonly values: Dictionary;
  readonly seed: number;
  readonly again: () => GeneratedRow;
  readonly #fc: FastCheckModule;
  /** One printer for each column. */
  readonly #printers: Printer[];
  #changeWatch: ChangeWatch | undefined;

  constructor(fc: FastCheckModule, values: Dictionary, seed: number, again: () => GeneratedRow) {
    this.seed = seed;
    this.values = values;
    this.again = again;
    this.#fc = fc;
    this.#printers = Object.values(values).map((value) => createPrinter(fc, value));
  }

  watchForChanges(): void {
    this.#changeWatch = excludedFromTimeout(() => new ChangeWatch(this.#objectValues()));
  }

  /** Whether the error is the one that `fc.pre()` throws. */
  isDiscardedBy(error: unknown): boolean {
    return safeGet(error, 'footprint') === Symbol.for('fast-check/PreconditionFailure');
  }

  hasSameValuesAs(earlier: GeneratedRow): boolean {
    const isFastCheckRow = #printers in earlier;
    if (!isFastCheckRow) return false;
    return this.#printsLike(earlier) && !this.#sharesChangedObjectWith(earlier);
  }

  #printsLike(earlier: FastCheckRow): boolean {
    return Object.values(this.values).every((value, index) => {
      // A value with a clone method prints how it was used, as `createPrinter` explains. So its text cannot be
      // compared.
      if (this.#fc.hasCloneMethod(value)) return true;
      return this.#printers[index]?.() === earlier.#printers[index]?.();
    });
  }

  /** Two rows share an object only if it is a constant or an example, which cannot be generated again. */
  #sharesChangedObjectWith(earlier: FastCheckRow): boolean {
    const earlierWatch = earlier.#changeWatch;
    if (!earlierWatch) return false;
    return excludedFromTimeout(() => earlierWatch.hasChangedAnyOf(new ChangeWatch(this.#objectValues())));
  }

  #objectValues(): object[] {
    return Object.values(this.values).filter(isObject);
  }

  describe(maxValueLength: number = Infinity): string {
    const cells = Object.keys(this.values).map((column, index) => {
      const fullText = this.#printers[index]?.() ?? '';
      const text = maxValueLength === Infinity ? fullText : escapeControls(clip(fullText, maxValueLength));
      return `${column}: ${text}`;
    });
    return cells.join(', ');
  }
}

/**
 * The values of fast-check that have a clone method, such as its functions and commands, record how they are used. They
 * are printed in the state that they have after the test, to show that record. Any other value is printed in the state
 * that it has now, before the test.
 */
function createPrinter(fc: FastCheckModule, value: unknown): Printer {
  if (!fc.hasCloneMethod(value)) return printerOfCurrentState(value);
  if (!Array.isArray(value) && !isPlainObject(value)) return () => fc.stringify(value);

  // An array or a record has a clone method if one of its members has such a method. So each member gets a printer of
  // its own.
  const toPrintable = (member: unknown): object => ({ [inspect.custom]: createPrinter(fc, member) });
  const entries = Object.entries(value).map(([key, member]) => [key, toPrintable(member)] as const);
  if (Array.isArray(value)) return () => showInFull(entries.map(([, printable]) => printable));
  return () => showInFull(Object.fromEntries(entries));
}

/** Plain data is copied now and printed later, since copying is many times faster than printing. */
function printerOfCurrentState(value: unknown): Printer {
  const copies = copyOfData(value, MAX_COPIED_MEMBERS);
  if (!copies) {
    const text = showInFull(value);
    return () => text;
  }

  // fast-check generates some records with no prototype, which is not worth showing.
  for (const copy of copies.values()) {
    if (!Object.getPrototypeOf(copy)) Object.setPrototypeOf(copy, Object.prototype);
  }
  // A primitive has no copy.
  const savedValue = copies.get(value as object) ?? value;
  return () => showInFull(savedValue);
}

import { KnownBug } from '../../addons/failing/known-bug.js';
import type { FeatureModel, RowModel } from '../../model/feature-model.js';
import type { GeneratedRow } from '../../model/generated-rows.js';
import { isCondition } from '../../model/grammar.js';
import { nearest, type Reasoned } from '../../model/modifiers.js';
import type { Template } from '../../values/printing/template.js';

/** A row, or the single run of a plain feature, with its title. */
export interface TestCase {
  readonly row: RowModel;
  readonly name: string;
  readonly skip: Reasoned | undefined;
  readonly bug: KnownBug | undefined;
  /** For a generated row, which gives each attempt new values; `undefined` if it cannot be made as it was. */
  readonly again?: () => TestCase | undefined;
}

export class GeneratedCase implements TestCase {
  readonly row: RowModel;
  readonly skip = undefined;
  readonly bug: KnownBug | undefined;
  readonly again: () => TestCase | undefined;
  #name: string | undefined;

  /** `title` is the feature's name. */
  constructor(
    generated: GeneratedRow,
    index: number,
    title: Template,
    bug: KnownBug | undefined,
    again: () => TestCase | undefined,
  ) {
    const { values } = generated;
    this.row = { index, values, marks: undefined, generated };
    this.bug = bug;
    this.again = again;
    if (title.mentionsAny(Object.keys(values))) this.#name = title.fill(values, index);
  }

  /** Printing a row takes about as long as running it, and most runs never ask. */
  get name(): string {
    return (this.#name ??= `[${this.row.generated?.describe(80)}, #${this.row.index}]`);
  }
}

export const NO_ROW: RowModel = { index: 0, values: Object.freeze({}), marks: undefined };

/** Why no row of the feature is to run, if that is so. */
export function whySkipped(feature: FeatureModel): Reasoned | undefined {
  const { blocks } = feature;
  const isBare = blocks.some(({ kind, body, clause }) => isCondition(kind) && !body && !clause);
  const unwritten = blocks.length === 0 ? 'It has no blocks yet.' : isBare && 'A condition has no body yet.';
  return nearest(feature, 'skip') ?? (unwritten ? { reason: unwritten } : undefined);
}

/** `titles` go by the rows' own indexes. `isWhole` is false if some rows were left out. */
export function testCasesOf(
  feature: FeatureModel,
  rows: readonly RowModel[],
  titles: readonly string[],
  skip: Reasoned | undefined,
  isWhole: boolean = true,
): TestCase[] {
  const failing = nearest(feature, 'failing');
  const sharedBug =
    failing &&
    new KnownBug(failing, isWhole ? rows.filter(({ marks }) => !marks?.skip && !marks?.failing).length : Infinity);
  return rows.map((row) => {
    const ownBug = reasoned(row.marks?.failing);
    return {
      row,
      name: titles[row.index] ?? '',
      skip: skip ?? reasoned(row.marks?.skip),
      bug: ownBug ? new KnownBug(ownBug, 1) : row.marks?.skip ? undefined : sharedBug,
    };
  });
}

function reasoned(mark: boolean | string | undefined): Reasoned | undefined {
  return mark ? { reason: mark === true ? undefined : mark } : undefined;
}

import { badTablesCheckpoint, claimBadTable, claimDoubts } from '../context/bad-tables.js';
import { createDataDoubtRaiser } from '../data/data-doubts.js';
import { doubtArbitraries, generatedTableFactoryOf } from '../data/generated-source.js';
import { checkSource, loadRows, readRows } from '../data/source.js';
import { isTemplateStrings, parseTemplateTable } from '../data/text/text-table.js';
import { misuse } from '../model/errors.js';
import type { FeatureInfo } from '../model/events.js';
import { type FeatureModel, siteInFeature, type WhereModel } from '../model/feature-model.js';
import type { Registrar, Registration } from '../model/registrar.js';
import type { SpecModel } from '../model/spec-model.js';
import { Site } from '../support/site.js';
import { isFunction, isIterable } from '../support/type-guards.js';
import { BOOLEAN, checkOptions, checkValue, NAME } from '../values/check-options.js';
import { Builder } from './builder.js';
import { Chain } from './chain.js';
import type { WhereOptions } from './types/where-types.js';
import { visitFeature } from './visit.js';

const AWAITED_MESSAGE =
  'A feature was awaited or returned to a promise, or .then() was given two functions. A feature has a then(), but is ' +
  "no promise: declare it as a statement, with no await or return, and write a block as .then('label', (vars) => ...).";

/** The object that `feature()` returns. It turns the calls into a plain model. Users see it as the types in stages.ts. */
export class FeatureBuilder extends Builder {
  readonly info: FeatureInfo;
  readonly outer: SpecModel | undefined;
  protected readonly registration: Registration;
  readonly #chain = new Chain();
  /**
   * `table()` does not throw its mistakes and doubts, but keeps them in a list for a feature to report. This mark is where
   * the list ended when the feature began, so any entry after the mark comes from this feature's own calls.
   */
  readonly #badTablesMark = badTablesCheckpoint();
  #where: WhereModel | undefined;

  constructor(registrar: Registrar, name: string, site: Site, outer?: SpecModel) {
    super();
    checkValue('feature()', name, NAME);
    this.outer = outer;
    this.registration = registrar.addFeature(name, site, () => this.#buildModel(site));
    this.info = this.createInfo(name, site, { spec: outer?.info });
  }

  static {
    for (const keyword of ['given', 'when', 'expect', 'and', 'cleanup'] as const) {
      this.addMethod(keyword, (builder, args, getSite) => builder.#chain.addBlock(keyword, args, getSite()));
    }
    this.addMethod('include', (builder, args, getSite) => builder.#chain.include(args, getSite()));
    this.addMethod('as', (builder, [name]) => builder.#chain.setAlias(name));
  }

  /** This method makes a feature look like a promise, so an `await` calls it too, as `then(resolve, reject)`. */
  // oxlint-disable-next-line unicorn/no-thenable
  then(...args: unknown[]): this {
    const [resolve, reject] = args;
    const isAwaited = isFunction(resolve) && isFunction(reject);
    if (!isAwaited) return this.applyCall(this.then, (getSite) => this.#chain.addBlock('then', args, getSite()));

    const error = misuse(AWAITED_MESSAGE);
    this.problem ??= { error, site: this.#siteOfLastBlock() ?? new Site(this.then) };
    try {
      // Without this call, the `await` would never end.
      reject(error);
    } catch {
      // This was no `await`: the user passed two bodies, and the second has thrown. `problem` already reports the mistake.
    }
    return this;
  }

  where(...args: unknown[]): this {
    return this.applyCall(this.where, (getSite) => {
      const site = getSite();
      const [rows] = args;
      this.#chain.addWhere();
      // A `table()` with a mistake returns no rows, and then that mistake is the one to report.
      const hasNoRows = Array.isArray(rows) && rows.length === 0;
      this.problem = claimBadTable(this.#badTablesMark, hasNoRows, site);
      if (this.problem) return;
      const where = parseWhereArguments(args, site);
      this.#where = { ...where, doubts: claimDoubts(this.#badTablesMark, rows) };
    });
  }

  /** The adapter calls this when all spec files have loaded. */
  #buildModel(site: Site): FeatureModel {
    this.#keepErrorAsProblem(this.#siteOfLastBlock() ?? site, () => this.#chain.checkComplete());
    this.#keepErrorAsProblem(site, () => visitFeature(this, this.info));
    this.isFinished = true;
    const { info, outer, modifiers, problem } = this;
    return { info, site, outer, blocks: this.#chain.blocks, where: this.#where, modifiers, problem };
  }

  /** Only the first problem is reported, so `action` is skipped if there already is one. */
  #keepErrorAsProblem(site: Site, action: () => void): void {
    if (this.problem) return;
    try {
      action();
    } catch (error) {
      this.problem = { error, site };
    }
  }

  #siteOfLastBlock(): Site | undefined {
    return siteInFeature(this.#chain.blocks.at(-1));
  }
}

/** `.where()` is either the tag of a template, or is called with a source of rows and options. */
function parseWhereArguments([first, ...rest]: readonly unknown[], site: Site): Omit<WhereModel, 'doubts'> {
  const isTemplate = isTemplateStrings(first);
  const options = isTemplate ? undefined : (rest[0] as WhereOptions | undefined);
  const { allowEmpty = false } = checkOptions('where()', options, { allowEmpty: BOOLEAN });
  const source = isTemplate ? parseTemplateTable(first, rest, createDataDoubtRaiser('ambiguous-table', site)) : first;
  if (isIterable(source)) {
    // The rows are copied at once, so that a later change to them has no effect.
    const rows = doubtArbitraries(readRows(source), site);
    return { rows, allowEmpty, site };
  }
  // Any other source is only checked here. Its rows are loaded later.
  checkSource(source);
  const isGenerated = generatedTableFactoryOf(source) !== undefined;
  return { rows: (feature) => loadRows(source, feature), isGenerated, allowEmpty, site };
}

import { badTablesSoFar, claimBadTable, claimDoubts } from '../context/bad-tables.js';
import { doubtsAt } from '../data/data-doubts.js';
import { doubtArbitraries } from '../data/generated-source.js';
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
import { visitFeature } from './visit.js';

const AWAITED =
  'A feature was awaited or returned to a promise, or .then() was given two functions. A feature has a then(), but is ' +
  "no promise: declare it as a statement, with no await or return, and write a block as .then('label', (vars) => ...).";

/** Turns the calls of a chain into a plain model. Its public face is `FeatureStart` and the stages after it. */
export class FeatureBuilder extends Builder {
  readonly info: FeatureInfo;
  readonly outer: SpecModel | undefined;
  protected readonly registration: Registration;
  readonly #chain = new Chain();
  readonly #badTablesBefore = badTablesSoFar();
  #where: WhereModel | undefined;

  constructor(registrar: Registrar, name: string, site: Site, outer?: SpecModel) {
    super();
    this.outer = outer;
    this.registration = registrar.addFeature(checkValue('feature()', name, NAME), site, () => this.#finish(site));
    this.info = this.described(name, site, { spec: outer?.info });
  }

  static {
    for (const keyword of ['given', 'when', 'expect', 'and', 'cleanup'] as const)
      this.addMethod(keyword, (builder, args, site) => builder.#chain.add(keyword, args, site()));
    this.addMethod('include', (builder, args, site) => builder.#chain.include(args, site()));
    this.addMethod('as', (builder, [name]) => builder.#chain.alias(name));
  }

  // oxlint-disable-next-line unicorn/no-thenable
  then(...args: unknown[]): this {
    const [first, reject] = args;
    if (!isFunction(first) || !isFunction(reject))
      return this.record(this.then, (site) => this.#chain.add('then', args, site()));
    const error = misuse(AWAITED);
    this.problem ??= { error, site: siteInFeature(this.#chain.blocks.at(-1)) ?? new Site(this.then) };
    try {
      reject(error);
    } catch {
      // The second function was meant as a body. The failing test explains that.
    }
    return this;
  }

  where(...args: unknown[]): this {
    return this.record(this.where, (here) => {
      const site = here();
      this.#chain.addWhere();
      this.problem = claimBadTable(this.#badTablesBefore, Array.isArray(args[0]) && args[0].length === 0, site);
      if (!this.problem) this.#where = { ...whereOf(args, site), doubts: claimDoubts(this.#badTablesBefore, args[0]) };
    });
  }

  #finish(site: Site): FeatureModel {
    const { blocks } = this.#chain;
    const check = (place: Site, action: () => void): void => {
      try {
        if (!this.problem) action();
      } catch (error) {
        this.problem = { error, site: place };
      }
    };
    check(siteInFeature(blocks.at(-1)) ?? site, () => this.#chain.end());
    check(site, () => visitFeature(this, this.info));
    this.isFinished = true;
    const { info, outer, modifiers, problem } = this;
    return { info, site, outer, blocks, where: this.#where, modifiers, problem };
  }
}

/** Rows that are at hand are copied at once, so that a later change to them has no effect. */
export function whereOf([first, ...rest]: readonly unknown[], site: Site): Omit<WhereModel, 'doubts'> {
  const isText = isTemplateStrings(first);
  const options = isText ? undefined : (rest[0] as { allowEmpty?: boolean } | undefined);
  const { allowEmpty = false } = checkOptions('where()', options, { allowEmpty: BOOLEAN });
  const source = isText ? parseTemplateTable(first, rest, doubtsAt('ambiguous-table', site)) : first;
  if (isIterable(source)) return { rows: doubtArbitraries(readRows(source), site), allowEmpty, site };
  checkSource(source);
  return { rows: (feature) => loadRows(source, feature), allowEmpty, site };
}

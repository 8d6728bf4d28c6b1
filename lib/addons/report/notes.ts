// A note is what a report can learn of a suite or a test beyond what Mocha tells it. It also survives the way from a worker.

import { plainText } from '../../conditions/explain.js';
import { type ReportedDoubt, takeDoubts } from '../../context/doubts.js';
import { wrap } from '../../context/patches.js';
import type { RunContext } from '../../mocha/add-on.js';
import { isSelectedBy } from '../../mocha/internals/runner.js';
import { originalOf } from '../../mocha/internals/running-test.js';
import { everyTestIn } from '../../mocha/internals/suite-tree.js';
import type { Runnable, Runner, Suite, Test } from '../../mocha/mocha-types.js';
import { titlesOf } from '../../mocha/test-tree.js';
import { briefing } from '../../mocha/workers/briefing.js';
import type { FeatureInfo } from '../../model/events.js';
import { type BlockModel, type FeatureModel, isFeature, siteInFeature } from '../../model/feature-model.js';
import type { SuiteReport } from '../../model/report.js';
import type { SpecModel } from '../../model/spec-model.js';
import type { Site } from '../../support/site.js';

declare module '../../mocha/workers/briefing.js' {
  interface Briefing {
    /** Set if a report is made. It is `'console'` if blockspec's reporter only prints. */
    reporter?: 'console' | 'files';
  }
}

const SERIALIZED = 'blockspecNote';
const notes = new WeakMap<object, () => unknown>();

/** `read` is called as late as can be. A worker drops custom properties, so there the note is added to what Mocha sends. */
export function putNote(target: Runnable, read: () => unknown): void {
  if (!notes.has(target)) {
    wrap<() => object>('notes', target, (serialize) => () => {
      const sent = Reflect.apply(serialize, target, []);
      return { ...sent, [SERIALIZED]: JSON.stringify(noteOf(target)) };
    });
  }
  notes.set(target, read);
}

export function noteOf(target: object): unknown {
  const text = (target as { [SERIALIZED]?: string })[SERIALIZED];
  return text === undefined ? notes.get(target)?.() : JSON.parse(text);
}

/** The position of each suite as it was declared, which a shard or a random order would lose. */
export const declaredOrders = new WeakMap<object, number>();

/** It is called once `file` has loaded, and before anything is shuffled or taken out. */
export function noteOrder(root: Suite, file: string): void {
  const number = (suites: readonly Suite[]): void => {
    for (const [order, suite] of suites.entries()) {
      declaredOrders.set(suite, order);
      if (briefing().reporter) putNote(suite, () => ({ order }));
      number(suite.suites);
    }
  };
  const firstOfFile = root.suites.findLastIndex((suite) => suite.file !== file) + 1;
  number(root.suites.slice(firstOfFile));
}

export interface SuiteNote extends Pick<FeatureInfo, 'line' | 'tags' | 'links'> {
  readonly kind: 'spec' | 'feature';
  readonly narrative: string | undefined;
  /** The file in which the chain starts, which for a shared helper is not the spec file. */
  readonly siteFile: string | undefined;
  readonly isStepwise: boolean;
  readonly order?: number | undefined;
  /** Only a report that is written to a file has this. */
  readonly outline?: SuiteReport['outline'];
  /**
   * Where each block with no label stands, by its index. The last item is where the feature ends. Only a report that is written
   * to a file has this.
   */
  readonly places?: readonly (Site['position'] | null)[] | undefined;
}

export function noteSuite(suite: Runnable, model: FeatureModel | SpecModel): void {
  putNote(suite, (): SuiteNote => {
    const { info, site, modifiers } = model;
    const hasDetails = isFeature(model) && briefing().reporter === 'files';
    return {
      kind: isFeature(model) ? 'feature' : 'spec',
      line: info.line,
      siteFile: site.position?.file,
      narrative: isFeature(model) ? undefined : model.info.narrative,
      tags: info.tags,
      links: info.links,
      isStepwise: modifiers.stepwise === true,
      order: declaredOrders.get(suite),
      outline: hasDetails ? model.blocks.map(outlineOf) : undefined,
      places: hasDetails ? placesIn(model) : undefined,
    };
  });
}

function outlineOf({ keyword, label }: BlockModel): NonNullable<SuiteReport['outline']>[number] {
  return typeof label === 'string' ? { keyword, label } : { keyword, label: plainText(label), isCode: true };
}

function placesIn({ blocks, where }: FeatureModel): SuiteNote['places'] {
  const end = where?.site ?? siteInFeature(blocks.at(-1));
  return [...blocks.map((block) => (block.label ? null : block.site.position)), end?.position];
}

/** What a worker's root suite tells a report about its file. */
export interface RootNote {
  readonly doubts: ReportedDoubt[];
  readonly isPartial: boolean;
}

export function noteRoot({ root, omissions }: RunContext): void {
  putNote(root, (): RootNote => ({ doubts: takeDoubts(), isPartial: !omissions.holds('every test is reported') }));
}

/** Mocha says nothing of the tests that a failed hook holds up. This notes their titles on the hook. */
export function noteUnrunTests(runner: Runner): void {
  const accountedFor = new WeakSet<Test>();

  function claimUnrunTests(suite: Suite): string[] {
    const unrun = everyTestIn(suite).filter((test) => !accountedFor.has(test) && isSelectedBy(runner, test));
    for (const test of unrun) accountedFor.add(test);
    const depth = titlesOf(suite).length;
    return unrun.map((test) => titlesOf(test).slice(depth).join(' › '));
  }

  runner.prependListener('test end', (test) => accountedFor.add(originalOf(test)));
  runner.prependListener('fail', (hook) => {
    const { parent, type } = hook;
    if (type !== 'hook' || !parent) return;
    // The note is read only when the file or the run has ended, and may be read again.
    let titles: string[] | undefined;
    putNote(hook, () => {
      titles ??= claimUnrunTests(parent);
      return titles;
    });
  });
}

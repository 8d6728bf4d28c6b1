// `.stepwise()` skips the remaining rows of a feature, or the remaining features and specs of a spec, after a failure.

import { perRun } from '../../context/run.js';
import type { AddOn, RunContext } from '../../mocha/add-on.js';
import { type FeatureModel, isFeature } from '../../model/feature-model.js';
import { type Mark, nearest } from '../../model/modifiers.js';
import { type SpecModel, specsAround } from '../../model/spec-model.js';
import { isFailure } from '../../runner/rows/row-verdict.js';
import { getOrCreate } from '../../support/collections.js';

type Model = SpecModel | FeatureModel;

export const stepwise: AddOn = {
  modifiers: {
    stepwise(modifiers) {
      modifiers.stepwise = true;
    },
  },

  attach: (run) => ({
    featureStarting({ model }) {
      if (!nearest(model, 'stepwise')) return undefined;
      return {
        skipRow({ row }) {
          startRow(model, row.index);
          return reasonToSkip(model);
        },
        // `skipRow` is not called for a row that has a skip mark. Without this listener, that row would seem to be left out.
        listener: { iterationFinished: ({ iteration }) => noteRowReached(model, iteration.index) },
        rowEnded({ row, name }, verdict) {
          if (isFailure(verdict)) stateOf(model).failedRow ??= { index: row.index, name };
        },
      };
    },

    testEnded({ feature: { model }, verdict, isFinal, remarks }) {
      if (!isFailure(verdict) || !nearest(model, 'stepwise')) return;
      noteReached(model);
      if (isFinal) noteFailure(model);
      const omission = describeOmission(model, run);
      if (omission) remarks.push(omission);
    },

    suiteClosed(model, failures) {
      if (failures.length > 0) noteFailure(model);
    },
  }),
};

/** How far a feature or spec has come in this run. */
interface State {
  /** Whether the run has reached a test in the feature or spec, even a test that was skipped. */
  isReached: boolean;
  /** For a spec: the first feature or spec directly in it that failed. */
  failedChild?: Model;
  failedRow?: { readonly index: number; readonly name: string } | undefined;
  /** For a feature: the index of the row that is expected next. A higher index shows that a row was left out. */
  nextRow: number;
  /** Whether the selection of tests has left out an earlier row. */
  lacksRows: boolean;
}

const states = perRun(() => new WeakMap<Model, State>());

function stateOf(model: Model): State {
  return getOrCreate(states(), model, () => ({ isReached: false, nextRow: 0, lacksRows: false }));
}

function startRow(feature: FeatureModel, index: number): void {
  const state = stateOf(feature);
  // When Mocha retries a test, the row that failed comes again, and in a rollup so do the rows before it.
  if (state.failedRow && index <= state.failedRow.index) state.failedRow = undefined;
  noteRowReached(feature, index);
}

function noteRowReached(feature: FeatureModel, index: number): void {
  const state = stateOf(feature);
  if (index > state.nextRow) state.lacksRows = true;
  state.nextRow = index + 1;
  noteReached(feature);
}

function noteReached(model: Model): void {
  for (const reached of [...specsAround(model.outer), model]) stateOf(reached).isReached = true;
}

function noteFailure(model: Model): void {
  for (const { spec, child } of pathOutwards(model)) stateOf(spec).failedChild ??= child;
}

/**
 * Each spec around `model`, innermost first. `child` is what lies directly in that spec: `model` itself, or a spec
 * around `model`.
 */
function pathOutwards(model: Model): { spec: SpecModel; child: Model }[] {
  return model.outer ? [{ spec: model.outer, child: model }, ...pathOutwards(model.outer)] : [];
}

function reasonToSkip(feature: FeatureModel): Mark | undefined {
  const after = (name: string): Mark => ({ reason: `An earlier step failed: ${name}` });
  const { failedRow } = stateOf(feature);
  if (failedRow && feature.modifiers.stepwise) return after(failedRow.name);
  for (const { spec, child } of pathOutwards(feature)) {
    const { failedChild } = stateOf(spec);
    if (spec.modifiers.stepwise && failedChild && failedChild !== child) return after(failedChild.info.name);
  }
  return undefined;
}

/** For a failure's message: the earlier step that the selection of tests left out, if there is one. */
function describeOmission(feature: FeatureModel, run: RunContext): string | undefined {
  const describe = (omitted: string, { info }: Model): string =>
    `"${info.name}" is stepwise, but this run left out ${omitted}. If this step needs it, run all of "${info.name}".`;
  for (const { spec, child } of pathOutwards(feature)) {
    if (!spec.modifiers.stepwise) continue;
    const children = childrenWithTests(spec, run);
    const omitted = children.slice(0, children.indexOf(child)).find((earlier) => !stateOf(earlier).isReached);
    if (omitted) return describe(`its earlier step "${omitted.info.name}"`, spec);
  }
  return feature.modifiers.stepwise && stateOf(feature).lacksRows ? describe('an earlier row', feature) : undefined;
}

/** The features directly in `spec`, and its specs that have a feature, in the order of their declaration. */
function childrenWithTests(spec: SpecModel, run: RunContext): Model[] {
  const paths = [...run.models.values()].filter(isFeature).flatMap(pathOutwards);
  return [...new Set(paths.filter((link) => link.spec === spec).map(({ child }) => child))];
}

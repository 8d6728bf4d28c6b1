// The entry point for `import { feature } from 'blockspec'`.

import { Builder } from '../builder/builder.js';
import { observeMocha } from '../mocha/run/observe.js';
import { ADD_ONS } from './add-ons.js';

observeMocha();
for (const { modifiers = {} } of ADD_ONS) Builder.addModifiers(modifiers);

export { eventually } from '../conditions/helpers/eventually.js';
export { matches } from '../conditions/helpers/matches.js';
export { verifyAll, verifyEach } from '../conditions/helpers/verify.js';
export { combine, zip } from '../data/columns.js';
export { fromFile } from '../addons/data-files/from-file.js';
export { fromFixtures } from '../data/source.js';
export { row } from '../data/row.js';
export { table } from '../data/table.js';
export { changes, interactions, notThrown, thrown } from '../builder/clauses.js';
export { configure } from '../builder/configure.js';
export { feature } from './feature-and-spec.js';
export { label } from '../builder/label.js';
export { blocks } from '../builder/shared-blocks.js';
export { step } from '../runner/blocks/step.js';
export { currentIteration } from '../context/current.js';
export { resource } from '../builder/resource.js';
export { spec } from './feature-and-spec.js';
export { listen, use } from '../builder/subscribers.js';
export { captureOutput } from '../addons/built-ins/capture-output.js';
export { restoreEnv } from '../addons/built-ins/restore-env.js';
export { tempDir } from '../addons/built-ins/temp-dir.js';
export { fakeClock } from '../addons/fake-clock/fake-clock.js';
export { noOtherCalls, on, onAnyCall, onCall, onGet, onSet } from '../mocks/declare.js';
export { onEvent } from '../mocks/events/on-event.js';
export { _, anyArgs, not, same, that } from '../mocks/matchers.js';
export { capture } from '../mocks/capture.js';
export { closeTo } from '../mocks/close-to.js';
export { containing } from '../mocks/containing.js';
export { matching } from '../mocks/matching.js';
export { inAnyOrder, like } from '../mocks/structural-matchers.js';
export { mock } from '../mocks/doubles/mock.js';
export { spy } from '../mocks/doubles/spy.js';
export { matchesSnapshot } from '../addons/snapshots/matches-snapshot.js';

export type { Blocks } from '../builder/types/blocks-types.js';
export type { Spec } from '../builder/types/spec-types.js';
export type { Types } from '../model/closed-types.js';
export type { Extension, VisitedFeature } from '../model/extension.js';
export type { Resource } from '../model/resource-model.js';
export type { Capture } from '../mocks/capture.js';
export type { Double, Interaction } from '../mocks/double-types.js';
export type { Matcher } from '../values/matcher-types.js';
export type {
  Attachment,
  Block,
  BlockResult,
  FeatureInfo,
  Iteration,
  IterationResult,
  Listener,
  RunInfo,
  SpecInfo,
  Step,
  StepResult,
} from '../model/events.js';
export type { Report } from '../model/report.js';
export type { Status } from '../model/status.js';

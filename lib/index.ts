import { observeMocha } from './mocha/observe.js';
import { recordRunsWith } from './mocha/reporting/report-ready.js';
import { briefing, whenBriefed } from './mocha/workers/briefing.js';
import { recordIterations } from './report/recorder.js';
import { recordForListeners } from './report/run-record.js';

observeMocha();
recordRunsWith(recordForListeners);
whenBriefed(() => briefing().reporter && recordIterations());

export { eventually } from './conditions/eventually.js';
export { matches } from './conditions/matches.js';
export { verifyAll, verifyEach } from './conditions/verify.js';
export { combine, zip } from './data/columns.js';
export { fromFile } from './data/files/from-file.js';
export { fromFixtures } from './data/from-fixtures.js';
export { row } from './data/row.js';
export { table } from './data/table.js';
export { changes, interactions, notThrown, thrown } from './dsl/clauses.js';
export { configure } from './dsl/configure.js';
export { feature } from './api/feature.js';
export { label } from './dsl/label.js';
export { blocks } from './dsl/shared-blocks.js';
export { step } from './run/blocks/step.js';
export { currentIteration } from './context/current.js';
export { resource } from './dsl/resource.js';
export { spec } from './api/spec.js';
export { listen, use } from './dsl/subscribers.js';
export { captureOutput } from './extensions/capture-output.js';
export { restoreEnv } from './extensions/restore-env.js';
export { tempDir } from './extensions/temp-dir.js';
export { noOtherCalls, on, onAnyCall, onCall, onGet, onSet } from './interactions/declare.js';
export { _, anyArgs, not, same, that } from './interactions/matchers.js';
export { capture } from './interactions/capture.js';
export { inAnyOrder, like } from './interactions/structural-matchers.js';
export { mock } from './interactions/doubles/mock.js';
export { spy } from './interactions/doubles/spy.js';
export { matchesSnapshot } from './snapshots/matches-snapshot.js';

export type { Blocks } from './dsl/types/blocks-types.js';
export type { Spec } from './dsl/types/spec-types.js';
export type { Extension, VisitedFeature } from './model/extension.js';
export type { Resource } from './model/resource-model.js';
export type { Capture } from './interactions/capture.js';
export type { Double, Interaction } from './interactions/double-types.js';
export type { Matcher } from './values/matcher-types.js';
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
} from './model/events.js';
export type { Report } from './model/report.js';
export type { Status } from './model/status.js';

// All that a test needs to run real Mocha on a spec that is written inline, as text or as a function.

export { PARALLEL, PLUGIN, runMocha, tagFor } from './runs/run.js';
export { causeOf } from './runs/run-result.js';
export { allGreen, doubted, green, red, scenarios, scenariosBothWays } from './runs/scenarios.js';
export { sourceOf, withPrelude } from './runs/spec-source.js';
export { text } from './text.js';

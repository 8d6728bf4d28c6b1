// The global fixtures and the root hook that the plugin exports, and that Mocha finds by their names.

import { isRecordingWanted } from '../../conditions/recording/load-hooks.js';
import { reportLeftoversAtExit } from '../ending/exit-code.js';
import { rootOf } from '../internals/insertion-point.js';
import type { Context, Suite } from '../mocha-types.js';
import { sessions } from '../tests/session.js';
import { closeMainProcess, openMainProcess } from '../workers/main-process.js';
import { contextOf, existingContextOf } from './run-context.js';
import { failIfNothingWasSelected } from './supervise.js';

/** Mocha calls a global fixture on its runner, or under --watch on an empty object. */
interface FixtureContext {
  isParallelMode?(): boolean;
  readonly suite?: Suite;
  readonly stats?: { readonly tests: number; readonly failures: number };
}

/** Mocha calls this once, in the main process. */
export async function mochaGlobalSetup(this: unknown): Promise<void> {
  // This throws for a bad setting, which stops the run before it starts.
  isRecordingWanted();
  reportLeftoversAtExit();
  const hasParallelFlag = process.argv.some((arg) => arg === '--parallel' || arg === '-p');
  const isParallel = (this as FixtureContext).isParallelMode?.() ?? hasParallelFlag;
  if (isParallel) await openMainProcess();
}

/** Mocha calls this once, in the main process, also after a worker has crashed. */
export async function mochaGlobalTeardown(this: unknown): Promise<void> {
  await closeMainProcess();
  const { stats, suite } = this as FixtureContext;
  const run = suite && existingContextOf(suite);
  if (run && stats?.tests === 0 && stats.failures === 0) failIfNothingWasSelected(run);
}

/** Lets the add-ons choose among the tests of files that declare no feature. */
export const mochaHooks = {
  beforeAll(this: unknown): void {
    const { parent } = (this as Context).test;
    const root = parent && rootOf(parent);
    if (!root || sessions.has(root)) return;
    for (const hooks of contextOf(root).hooks) hooks.chooseSuites?.();
  },
};

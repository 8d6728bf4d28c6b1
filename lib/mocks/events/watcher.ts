// What the two ways of watching events have in common.

import type { InPlaceSpy } from '../../context/current.js';

/** Gets each event of the target, before any listener does. It never throws. */
export type ReportEvent = (name: PropertyKey, args: readonly unknown[]) => void;

/** Watches one target, until it is restored. */
export interface Watcher extends InPlaceSpy {
  /** Starts to watch, if it has not yet. If an event of this name could be missed, it returns the reason and the fix. */
  watch(name: PropertyKey): string | undefined;
}

export const LOCKED_TARGET = 'it is frozen or sealed. Watch a target that can be changed.';

/** The advice for a target that cannot be watched. */
export const USE_A_LISTENER = 'Add a mock() to it as a listener, and declare the calls of that mock with on().';

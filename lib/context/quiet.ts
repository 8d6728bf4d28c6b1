import { processWide } from '../support/process-wide.js';

const state = processWide('quiet', () => ({ depth: 0 }));

/** Runs `action` without its calls on doubles counting as interactions. */
export function quietly<T>(action: () => T): T {
  state.depth++;
  try {
    return action();
  } finally {
    state.depth--;
  }
}

export function isQuiet(): boolean {
  return state.depth > 0;
}

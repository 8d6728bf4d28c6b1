import { listenTo } from './patches.js';

// `listenTo` takes the name of a patch in patch-list.ts, and looks the event up there.
const PATCH_FOR_EXIT_EVENT = 'exit';
const PATCH_FOR_NEW_LISTENER_EVENT = 'lastAtExit';

const actions = new Set<() => unknown>();
let isListening = false;

/** Runs `action` once as the process exits, after Mocha has set its exit code. Returns the function that cancels this. */
export function atExit(action: () => unknown): () => void {
  if (!isListening) startListening();
  actions.add(action);
  return () => actions.delete(action);
}

function runActions(): void {
  for (const action of actions) {
    actions.delete(action);
    action();
  }
}

function startListening(): void {
  isListening = true;
  // Our listener must not use up one of the ten that Node allows without a warning. A limit of 0 is no limit.
  const limit = process.getMaxListeners();
  if (limit > 0) process.setMaxListeners(limit + 1);
  listenTo(PATCH_FOR_EXIT_EVENT, runActions);
  listenTo(PATCH_FOR_NEW_LISTENER_EVENT, stayLastExitListener);
}

/**
 * Mocha sets its exit code from an `exit` listener that it adds at the end of the run, and `runActions` must come after
 * that listener. So this function hears of each listener that is added to the process.
 */
function stayLastExitListener(event: unknown, listener: unknown): void {
  if (event !== 'exit' || listener === runActions) return;
  // Node emits `newListener` before it adds the listener, so this waits a moment. Listening again moves `runActions` to
  // the end.
  queueMicrotask(() => listenTo(PATCH_FOR_EXIT_EVENT, runActions));
}

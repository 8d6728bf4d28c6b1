import { listenTo } from './patches.js';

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
  listenTo('exit', runActions);
  // The patch 'lastAtExit' listens to the event 'newListener'.
  listenTo('lastAtExit', stayLastExitListener);
}

/** Mocha sets its exit code from a listener that it adds at the end of the run. Ours must come after that one. */
function stayLastExitListener(event: unknown, listener: unknown): void {
  if (event !== 'exit' || listener === runActions) return;
  // Node adds the new listener only after this event. Listening again then moves ours to the end.
  queueMicrotask(() => listenTo('exit', runActions));
}

import { listenTo } from './patches.js';

const actions = new Set<() => unknown>();
let isListening = false;

/** Runs `action` once as the process exits, after Mocha has set its exit code. Gives the function that withdraws it. */
export function atExit(action: () => unknown): () => void {
  if (!isListening) listenLast();
  actions.add(action);
  return () => actions.delete(action);
}

function runActions(): void {
  for (const action of actions) if (actions.delete(action)) action();
}

function listenLast(): void {
  isListening = true;
  // Our listener must not use up one of the ten that Node allows without a warning.
  const most = process.getMaxListeners();
  if (most > 0) process.setMaxListeners(most + 1);
  listenTo('exit', runActions);
  // Mocha sets its exit code from a listener that it adds at the end of the run.
  listenTo('lastAtExit', (event: unknown, listener: unknown) => {
    if (event === 'exit' && listener !== runActions) queueMicrotask(() => listenTo('exit', runActions));
  });
}

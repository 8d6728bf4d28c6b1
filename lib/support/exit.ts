import { processWide } from './process-wide.js';

const actions = processWide('exitActions', () => ({ all: new Set<() => unknown>(), isListening: false }));

/** Runs `action` as the process exits, after Mocha has set its exit code. Gives the function that withdraws it. */
export function atExit(action: () => unknown): () => void {
  if (!actions.isListening) listenLast();
  actions.all.add(action);
  return () => actions.all.delete(action);
}

function runActions(): void {
  for (const action of actions.all) action();
}

function listenLast(): void {
  actions.isListening = true;
  // Our listener must not use up one of the ten that Node allows without a warning.
  const most = process.getMaxListeners();
  if (most > 0) process.setMaxListeners(most + 1);
  process.on('exit', runActions);
  // Mocha sets its exit code from a listener that it adds at the end of the run.
  process.on('newListener', (event, listener) => {
    if (event === 'exit' && listener !== runActions)
      queueMicrotask(() => process.off('exit', runActions).on('exit', runActions));
  });
}

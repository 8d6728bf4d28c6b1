import { misuse } from '../model/errors.js';
import type { Iteration, Listener } from '../model/events.js';
import { callingRun } from '../model/running.js';
import { EVENTS, subscribe } from '../run/audience.js';
import { isFunction, isPlainObject, isReference } from '../support/kinds.js';
import { show } from '../text/print.js';

/** A name that looks like an event's. Other members are the listener's own business. */
const EVENT_LIKE = /^(?:on)?(?:block|iteration|feature|spec|run)_?(?:enter|exit|start|finish|end|fail|pass)/i;

/** A listener with a misspelt method would stay silent for ever. */
export function checkListener(listener: unknown, caller: string): Listener {
  const events = `The events are: ${EVENTS.join(', ')}.`;
  if (!isReference(listener) || isFunction(listener)) {
    throw misuse(`${caller} needs an object, such as { blockEntered(block) { ... } }, but got ${show(listener)}.`);
  }
  const members = listener as Record<string, unknown>;
  const misspelt =
    isPlainObject(listener) &&
    Object.keys(listener).find(
      (key) => EVENT_LIKE.test(key) && isFunction(members[key]) && !EVENTS.includes(key as never),
    );
  if (misspelt) throw misuse(`${caller} was given ${misspelt}(), which is no event. ${events}`);
  const given = EVENTS.filter((event) => members[event] !== undefined);
  const broken = given.find((event) => !isFunction(members[event]));
  if (broken) throw misuse(`${caller} needs ${broken} to be a function, but it is ${show(members[broken])}.`);
  if (given.length === 0) throw misuse(`${caller} was given an object with no method for any event. ${events}`);
  return listener;
}

/**
 * Subscribes `listener` to every feature in the process, and gives the function that unsubscribes it.
 *
 * @example listen({ blockEntered: (block) => console.log(block.keyword, block.label) });
 */
export function listen(listener: Listener): () => void {
  return subscribe(checkListener(listener, 'listen()'));
}

/** The iteration that is running, for helpers that are not handed it. Throws outside one. */
export function currentIteration(): Iteration {
  const run = callingRun();
  if (run) return run.iteration;
  throw misuse(
    'currentIteration() was called while no iteration is running. Call it from a block, a fixture or a listener.',
  );
}

import { liveIteration, recordMisuse } from '../../context/current.js';
import { Site } from '../../support/site.js';
import { show } from '../../values/printing/print.js';
import { declare } from '../declare.js';
import { currentPlace } from '../iteration/declarations.js';
import { anyArgs } from '../matchers.js';
import { declaringAttempt } from '../plain-tests/attempt.js';
import { eventSourceOf } from './event-source.js';
import type { EventArguments, EventInteraction, EventName, EventTargetOrEmitter } from './event-types.js';

/**
 * Declares an event of an `EventEmitter` or an `EventTarget`, as `on()` declares a call. It expects the event once, unless
 * it is given a count. With no `args`, any arguments match.
 *
 * @example interactions(({ queue }) => onEvent(queue, 'dead', like({ job: 'mail' })))
 */
export function onEvent<
  Target extends EventTargetOrEmitter,
  Name extends EventName<Target>,
  const Passed extends readonly unknown[] = [],
>(target: Target, name: Name, ...args: EventArguments<Target, Name, Passed>): EventInteraction;
export function onEvent(target: unknown, name: unknown, ...args: readonly unknown[]): EventInteraction {
  const place = currentPlace('onEvent()');
  const run = liveIteration('onEvent()') ?? declaringAttempt();
  if (!run) {
    throw recordMisuse(
      'onEvent() was called outside an iteration, where nothing would check it. Call it in given, in interactions(...), or in the plain test itself.',
    );
  }
  const refusal = place?.origin.reasonToRefuseCount();
  if (refusal) throw recordMisuse(`onEvent() always has a count. ${refusal}`);
  if (typeof name !== 'string' && typeof name !== 'symbol') {
    throw recordMisuse(`onEvent() needs the name of an event, as in onEvent(queue, 'done'), but got ${show(name)}.`);
  }

  const source = eventSourceOf(target);
  source.startWatching(run);
  const expectedArgs = args.length > 0 ? args : [anyArgs];
  return declare(new Site(onEvent), source, name, 'event', expectedArgs);
}

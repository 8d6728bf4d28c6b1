// Watches one of Node's own EventTargets, and adds no listener to it.

import { getEventListeners } from 'node:events';
import { noop } from '../../support/functions.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { Replacements } from '../doubles/replacements.js';
import { LOCKED_TARGET, type ReportEvent, USE_A_LISTENER, type Watcher } from './watcher.js';

/** Node's `dispatchEvent` looks up this method on the target each time, also if it was bound, or called through `super`. */
const DISPATCH = Symbol.for('nodejs.internal.kHybridDispatch');

/** No listener waits for an event of this type. */
const UNUSED_TYPE = 'blockspec:unused';

export class EventTargetWatcher implements Watcher {
  readonly #target: object;
  readonly #report: ReportEvent;
  readonly #replacements: Replacements;
  #isStarted = false;
  #hasSeenAbort = false;
  #stopFollowingSignal: () => void = noop;

  constructor(target: object, report: ReportEvent) {
    this.#target = target;
    this.#report = report;
    this.#replacements = new Replacements(target);
  }

  watch(name: PropertyKey): string | undefined {
    if (typeof name !== 'string') return 'the events of an EventTarget have strings as their names. Pass a string.';
    if (this.#isStarted) return undefined;

    const target = this.#target;
    const dispatch: unknown = Reflect.get(target, DISPATCH);
    if (!isFunction(dispatch)) return `it is not one of Node's own EventTargets. ${USE_A_LISTENER}`;
    if (target instanceof MessagePort) {
      return `a MessagePort delivers nothing until it has a listener. ${USE_A_LISTENER}`;
    }
    const descriptor = { value: this.#wrap(dispatch), writable: true };
    if (!this.#replacements.tryReplace(DISPATCH, 'method', descriptor)) return LOCKED_TARGET;

    if (target instanceof AbortSignal) this.#followSignal(target);
    this.#isStarted = true;
    return undefined;
  }

  restore(isFinal: boolean): void {
    this.#stopFollowingSignal();
    this.#replacements.undoAll({ includeOverwritten: isFinal });
  }

  #wrap(dispatch: AnyFunction): AnyFunction {
    return (value: unknown, type: unknown, event: unknown): unknown => {
      if (type === 'abort') this.#hasSeenAbort = true;
      this.#setTargetOf(event);
      this.#report(String(type), [value]);
      return Reflect.apply(dispatch, this.#target, [value, type, event]);
    };
  }

  /** A matcher may read `event.target`, which only a dispatch sets. This dispatch reaches no listener. */
  #setTargetOf(event: unknown): void {
    const dispatch = Reflect.get(EventTarget.prototype, DISPATCH) as AnyFunction;
    Reflect.apply(dispatch, this.#target, [event, UNUSED_TYPE, event]);
  }

  /** Newer versions of Node dispatch nothing on a signal with no listener. A second signal that follows it shows the abort. */
  #followSignal(signal: AbortSignal): void {
    const follower = AbortSignal.any([signal]);
    const reportIfNotDispatched = (): void => {
      const isDispatched = this.#hasSeenAbort || getEventListeners(signal, 'abort').length > 0;
      if (isDispatched) return;
      const event = new Event('abort');
      this.#setTargetOf(event);
      this.#report('abort', [event]);
    };
    follower.addEventListener('abort', reportIfNotDispatched);
    this.#stopFollowingSignal = () => follower.removeEventListener('abort', reportIfNotDispatched);
  }
}

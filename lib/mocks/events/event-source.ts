import { recordMisuse, type RunningIteration } from '../../context/current.js';
import { getOrCreate } from '../../support/collections.js';
import { isFunction, isObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { doubles, isMock } from '../../values/describing/doubles.js';
import { show } from '../../values/printing/print.js';
import { DoubleState } from '../declaring/double-state.js';
import { findDescriptor } from '../doubles/real-members.js';
import { dispatchEvent } from '../iteration/dispatch.js';
import { EmitterWatcher } from './emitter-watcher.js';
import { EventTargetWatcher } from './event-target-watcher.js';
import type { Watcher } from './watcher.js';

/** An iteration, or an attempt at a plain test. */
type WatchingTest = Pick<RunningIteration, 'variableHolding' | 'restoreAtEnd'>;

/**
 * The events of one target. Counting sees it as a double whose members are the names of the events. It is apart from any spy
 * on the same target, so no rule about that spy's calls covers an event.
 */
class EventSource extends DoubleState {
  readonly kind = 'spy';
  override readonly isEventSource = true;
  readonly self: object;
  /** This is set from the first `onEvent()` of an iteration to the end of that iteration. */
  #watching: { readonly run: WatchingTest; readonly watcher: Watcher } | undefined;
  #variable: string | undefined;

  constructor(target: object) {
    super(target === process ? 'process' : className(target));
    this.self = target;
  }

  override get name(): string {
    // A `given` may declare an event before it returns the variable, so the variable is looked up only when it is needed.
    this.#variable ??= this.#watching?.run.variableHolding?.(this.self);
    return doubles.get(this.self)?.name ?? this.#variable ?? super.name;
  }

  startWatching(run: WatchingTest): void {
    if (this.#watching?.run === run) return;
    const report = (name: PropertyKey, args: readonly unknown[]): void => {
      dispatchEvent({ double: this, member: name, access: 'event', args, receiver: this.self, fallback: undefined });
    };
    const Kind =
      hasMethod(this.self, 'dispatchEvent') && !('_events' in this.self) ? EventTargetWatcher : EmitterWatcher;
    const watcher = new Kind(this.self, report);
    this.#watching = { run, watcher };
    this.#variable = undefined;

    const restore = (isFinal: boolean): void => {
      watcher.restore(isFinal);
      this.#watching = undefined;
    };
    run.restoreAtEnd({ restore });
  }

  watch(name: PropertyKey): DoubleState {
    const refusal = this.#watching?.watcher.watch(name);
    if (refusal)
      throw recordMisuse(`onEvent() could miss the ${show(name)} events of ${this.name}, because ${refusal}`);
    return this;
  }
}

/**
 * A target keeps its state from one iteration to the next, as a double that tests share does. So an event from code that an
 * earlier iteration left running is known as a leftover.
 */
const sources = new WeakMap<object, EventSource>();

export function eventSourceOf(target: unknown): EventSource {
  if (isMock(target)) {
    throw recordMisuse(
      `onEvent() needs a real target, but got ${show(target)}, which emits nothing. Use a real EventEmitter or ` +
        "EventTarget, or declare the call: on(emitter).emit('name', anyArgs).",
    );
  }
  const isTarget = isObject(target) && (hasMethod(target, 'emit') || hasMethod(target, 'dispatchEvent'));
  if (!isTarget) throw recordMisuse(`onEvent() needs an EventEmitter or an EventTarget, but got ${show(target)}.`);
  return getOrCreate(sources, target, () => new EventSource(target));
}

function hasMethod(target: object, name: string): boolean {
  return isFunction(findDescriptor(target, name)?.value);
}

// Watches an emitter of Node's, or of eventemitter3, and adds no listener to it.
//
// Replacing `emit` would miss the calls of an `emit` that was bound earlier. But every call of `emit` reads the emitter's table of
// listeners, `_events`. So that property becomes a getter. It gives `emit` a view of the table with one more listener, which is
// ours, and it gives all other code the real table.

import { EventEmitter } from 'node:events';
import { withoutCountingCalls } from '../../context/current.js';
import { tryOr } from '../../support/functions.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { findDescriptor } from '../doubles/real-members.js';
import { Replacements } from '../doubles/replacements.js';
import { callerOf } from './caller.js';
import { type EmitterLibrary, libraryOf, reasonEventNeedsListener } from './emitter-libraries.js';
import { LOCKED_TARGET, type ReportEvent, USE_A_LISTENER, type Watcher } from './watcher.js';

type ListenerTable = Record<PropertyKey, unknown>;

const TABLE = '_events';

/** The name of the event that shows where `emit` reads the table. Nothing else listens to it. */
const TRIAL_EVENT = Symbol('blockspec.trial');

export class EmitterWatcher implements Watcher {
  readonly #target: object;
  readonly #report: ReportEvent;
  readonly #names = new Set<PropertyKey>();
  readonly #replacements: Replacements[] = [];
  /** The places in the library's `emit` that read the table. */
  readonly #readsByEmit = new Set<string>();
  #table: ListenerTable | undefined;
  #trial: 'due' | 'running' | 'passed' = 'due';

  constructor(target: object, report: ReportEvent) {
    this.#target = target;
    this.#report = report;
  }

  watch(name: PropertyKey): string | undefined {
    const refusal = this.#trial === 'passed' ? undefined : this.#start();
    if (refusal) return refusal;
    this.#names.add(name);
    return this.#hasListener(name) ? undefined : reasonEventNeedsListener(this.#target, name);
  }

  restore(isFinal: boolean): void {
    // Code may have bound one of our wrappers. With no names, that wrapper only passes the call on.
    this.#names.clear();
    for (const replacements of this.#replacements) replacements.undoAll({ includeOverwritten: isFinal });
  }

  #start(): string | undefined {
    const library = libraryOf(this.#target);
    if (!library) return `its emit is neither Node's nor that of eventemitter3. ${USE_A_LISTENER}`;
    if (!this.#tryReplaceTable(library)) return LOCKED_TARGET;
    if (!this.#runTrial(library)) return `the emit of its library has been replaced. ${USE_A_LISTENER}`;

    this.#wrapEmit(library.prototype, { reportsOtherEvents: true });
    // An `emit` of its own is often a bound copy of the library's, or a spy on it.
    const inheritsFromLibrary = [...prototypesOf(this.#target)].includes(library.prototype);
    if (Object.hasOwn(this.#target, 'emit')) this.#wrapEmit(this.#target, { reportsOtherEvents: !inheritsFromLibrary });
    return undefined;
  }

  #tryReplaceTable(library: EmitterLibrary): boolean {
    const target = this.#target;
    const original = findDescriptor(target, TABLE);
    if (!original?.writable) return false;
    this.#table = original.value as ListenerTable | undefined;

    const view = new Proxy({}, { get: (_empty, name) => this.#listenersForEmit(name, library) });
    const get = (): unknown => {
      const caller = callerOf(get);
      if (this.#trial === 'running' && caller) this.#readsByEmit.add(caller);
      return caller && this.#readsByEmit.has(caller) ? view : this.#table;
    };
    const set = (table: ListenerTable): void => {
      this.#table = table;
    };
    // Removing the last listener gives the emitter a new table, which must stay.
    const keepNewTable = (): void => {
      if (this.#table !== original.value) Reflect.set(target, TABLE, this.#table);
    };
    // A spy on the target would wrap our getter, and so hide its caller. But a bound function looks native, and a spy skips those.
    const descriptor = { get: get.bind(undefined), set };
    return this.#replacementsOf(target).tryReplace(TABLE, 'property', descriptor, keepNewTable);
  }

  /** Emits an event of our own, to learn where `emit` reads the table. Returns whether that event was seen. */
  #runTrial({ prototype }: EmitterLibrary): boolean {
    this.#trial = 'running';
    const emit = (): unknown => Reflect.apply(prototype.emit, this.#target, [TRIAL_EVENT]);
    tryOr(() => withoutCountingCalls(emit), undefined);
    if (this.#trial === 'running') this.#trial = 'due';
    return this.#trial !== 'due';
  }

  #listenersForEmit(name: PropertyKey, library: EmitterLibrary): unknown {
    if (name === TRIAL_EVENT) return [library.toEntry(() => this.#passTrial())];
    const entries = this.#table?.[name];
    if (!this.#names.has(name)) return entries;

    const isUnhandledError = name === 'error' && entries === undefined && library.throwsUnhandledError;
    const listener = (...args: unknown[]): void => {
      this.#report(name, args);
      // Our listener has kept `emit` from throwing, so an emitter with no listener throws in its place.
      if (isUnhandledError) new EventEmitter().emit('error', ...args);
    };
    return [library.toEntry(listener), entries ?? []].flat();
  }

  #passTrial(): void {
    this.#trial = 'passed';
  }

  /**
   * `emit` returns whether there was a listener, and ours must not count. The wrapper also reports the events that nothing
   * declares, so that a message can list them. It is a Proxy, so that a spy on `emit` keeps its members.
   */
  #wrapEmit(holder: object, { reportsOtherEvents }: { reportsOtherEvents: boolean }): void {
    const original: unknown = Object.getOwnPropertyDescriptor(holder, 'emit')?.value;
    if (!isFunction(original)) return;

    const apply = (emit: AnyFunction, receiver: unknown, emitArgs: unknown[]): unknown => {
      const isWatched = receiver === this.#target && this.#names.size > 0;
      if (!isWatched) return Reflect.apply(emit, receiver, emitArgs);

      const [name, ...args] = emitArgs as [PropertyKey, ...unknown[]];
      const isDeclared = this.#names.has(name);
      if (!isDeclared && reportsOtherEvents) this.#report(name, args);
      const hasOnlyOurListener = isDeclared && !this.#hasListener(name);
      const result: unknown = Reflect.apply(emit, receiver, emitArgs);
      return hasOnlyOurListener && result === true ? false : result;
    };
    this.#replacementsOf(holder).tryReplace('emit', 'method', {
      value: new Proxy(original, { apply }),
      writable: true,
    });
  }

  #hasListener(name: PropertyKey): boolean {
    return this.#table?.[name] !== undefined;
  }

  #replacementsOf(holder: object): Replacements {
    const replacements = new Replacements(holder);
    this.#replacements.push(replacements);
    return replacements;
  }
}

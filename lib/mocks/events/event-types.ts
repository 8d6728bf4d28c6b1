// The public types of `onEvent()`.

// The comment below is in the form that the published types keep. Without @types/node, `EventEmitter` is `any`.
// oxlint-disable-next-line typescript/ban-ts-comment
/** @ts-ignore */
import type { EventEmitter } from 'node:events';
import type { SinonMatcher } from 'sinon';
import type { Callable, Matcher } from '../../values/matcher-types.js';
import type { AnyArgs } from '../double-types.js';
import type { EndingInAnyArgs, Expected } from '../on-types.js';

/** One declared event. Give it at most one count. It has no answers. */
export interface EventInteraction {
  /** Exactly one event, which is the default. */
  once(): this;
  /** Exactly two events. */
  twice(): this;
  /** Exactly `count` events. */
  times(count: number): this;
  /** Rejects every matching event, whatever else matches it. */
  never(): this;
  /** `count` events or more. */
  atLeast(count: number): this;
  /** Up to `count` events. */
  atMost(count: number): this;
  /** From `min` to `max` events, both included. */
  between(min: number, max: number): this;
  /** Any number of events, also none. */
  anyTimes(): this;
}

interface Emitter {
  emit: Callable;
}

/** Only the shapes are given, so that a project needs the types of neither Node nor the DOM. */
export type EventTargetOrEmitter = Emitter | { dispatchEvent: Callable };

/** For an `EventEmitter<{ done: [id: number] }>` this is `'done'`. An emitter with no types takes any name. */
export type EventName<Target> = Target extends { eventNames(): (infer Name)[] }
  ? string extends Name
    ? string | symbol
    : Name
  : Target extends Emitter
    ? string | symbol
    : string;

/** What may follow the name. `Passed` has the types of the arguments that the user wrote. */
export type EventArguments<Target, Name, Passed extends readonly unknown[]> = Target extends Emitter
  ? string extends EventName<Target>
    ? readonly unknown[]
    : TypedArguments<Target, Name, Passed>
  : [] | [event: unknown];

/** If the types of the event's arguments are known, each matcher gets its type from them. */
type TypedArguments<
  Target extends Emitter,
  Name,
  Passed extends readonly unknown[],
  Args = ArgumentsOf<Target, Name>,
> = unknown extends Args
  ? CheckedByEmit<Target, Name, Passed>
  : Args extends readonly unknown[]
    ? [] | Expected<Args> | EndingInAnyArgs<Args>
    : never;

/** The arguments of one event. The compiler cannot find them for a subclass, or for another library's emitter. */
type ArgumentsOf<Target, Name> = Name extends keyof EventMapOf<Target> ? EventMapOf<Target>[Name] : unknown;

/** @ts-ignore Older versions of @types/node have an `EventEmitter` with no type parameter. */
type EventMapOf<Target> = Target extends EventEmitter<infer Events> ? Events : unknown;

/** Accepts the arguments if the target's `emit` would accept them. Otherwise the compiler's error shows the advice below. */
type CheckedByEmit<Target extends Emitter, Name, Passed extends readonly unknown[]> = Passed extends
  readonly [] | readonly [...unknown[], AnyArgs]
  ? Passed
  : Target['emit'] extends (name: Name, ...args: Extract<WithoutMatchers<Passed>, unknown[]>) => unknown
    ? Passed
    : [wrongArguments: { error: 'The event is not emitted with such arguments.' }];

/** Replaces each matcher with `never`, which fits any place: `[{ id: Matcher<number> }]` becomes `[{ id: never }]`. */
type WithoutMatchers<T> = T extends Matcher<never> | SinonMatcher
  ? never
  : T extends Record<string, unknown> | readonly unknown[]
    ? { -readonly [Key in keyof T]: WithoutMatchers<T[Key]> }
    : T;

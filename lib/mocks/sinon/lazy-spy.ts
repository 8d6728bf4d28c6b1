// Most tests never use sinon's API on a mock. So a method of a mock logs its own calls, and its sinon spy is made only when
// something asks for it. The benchmark of 5,000 tests with a mock measures this fast path.

import { tryOr } from '../../support/functions.js';
import { type AnyFunction, isObject } from '../../support/type-guards.js';
import { type CallLists, copyCallsToSpy, createCallLists, refreshCallObjects, type SpyInsides } from './call-lists.js';
import { type CallCounter, sharedCallCounter } from './load-sinon.js';
import { createSinonSpy, type NamedSpy } from './sinon-spy.js';

/** What is needed to log a call exactly as sinon would. */
interface Logging {
  /** The user's own spies take their numbers from the same counter, which keeps `calledBefore` right. */
  readonly counter: CallCounter;
  /** sinon keeps an error for the stack of each call. The frames that it reads are the same for all calls, so one error serves. */
  readonly errorWithCallStack: unknown;
}

/** This is set once the installed sinon has been checked. `logging` is `undefined` if that sinon is not as expected. */
let checked: { readonly logging: Logging | undefined } | undefined;

export function createLazySpy(name: string, behaviour: AnyFunction): LazySpy {
  checked ??= { logging: tryOr(checkSinon, undefined) };
  return new LazySpy(name, behaviour, checked.logging);
}

export class LazySpy {
  readonly #behaviour: AnyFunction;
  readonly #logging: Logging | undefined;
  readonly #lists = createCallLists();
  #name: string;
  #spy: (NamedSpy & SpyInsides) | undefined;
  /** Like sinon's `invoking`, this is set when any call starts, and is cleared when any call ends. */
  #isInvoking = false;

  /** Without `logging`, the spy is made at once, and sinon logs every call. */
  constructor(name: string, behaviour: AnyFunction, logging: Logging | undefined) {
    this.#name = name;
    this.#behaviour = behaviour;
    this.#logging = logging;
    if (!logging) this.getOrCreateSpy();
  }

  get hasSpy(): boolean {
    return this.#spy !== undefined;
  }

  get args(): unknown[][] {
    return (this.#spy ?? this.#lists).args;
  }

  get called(): boolean {
    return this.#spy ? this.#spy.called : this.#lists.args.length > 0;
  }

  get displayName(): string {
    return this.#spy ? this.#spy.displayName : this.#name;
  }

  set displayName(name: string) {
    this.#name = name;
    if (this.#spy) this.#spy.displayName = name;
  }

  resetHistory(): void {
    this.getOrCreateSpy().resetHistory();
  }

  getOrCreateSpy(): NamedSpy {
    if (this.#spy) return this.#spy;
    const spy = createSinonSpy(this.#name, this.#behaviour) as NamedSpy & SpyInsides;
    copyCallsToSpy(this.#lists, spy);
    if (this.#isInvoking) spy.invoking = true;
    this.#spy = spy;
    return spy;
  }

  invoke(receiver: unknown, args: unknown[]): unknown {
    const logging = this.#logging;
    if (this.#spy || !logging) return Reflect.apply(this.getOrCreateSpy(), receiver, args);

    this.#logStart(receiver, args, logging);
    let returnValue: unknown;
    let exception: unknown;
    try {
      returnValue = Reflect.apply(this.#behaviour, receiver, args);
    } catch (error) {
      exception = error;
    }
    this.#logEnd(returnValue, exception, logging);

    // sinon also treats a thrown `undefined` as a return.
    if (exception !== undefined) throw exception;
    return returnValue;
  }

  #logStart(receiver: unknown, args: unknown[], { counter }: Logging): void {
    this.#lists.thisValues.push(receiver);
    this.#lists.args.push(args);
    this.#lists.callIds.push(counter.callId);
    counter.callId++;
    this.#isInvoking = true;
  }

  #logEnd(returnValue: unknown, exception: unknown, { errorWithCallStack }: Logging): void {
    this.#isInvoking = false;
    // The spy may have been made during the call, and may even have been reset, which gives it new lists.
    const spy = this.#spy;
    const lists: CallLists = spy ?? this.#lists;
    lists.returnValues.push(returnValue);
    lists.exceptions.push(exception);
    lists.errorsWithCallStack.push(errorWithCallStack);
    if (!spy) return;
    delete spy.invoking;
    refreshCallObjects(spy);
  }
}

/** Makes the same call through sinon and through our own log. Our log is used only if the two spies then look the same. */
function checkSinon(): Logging | undefined {
  const counter = sharedCallCounter();
  // Older versions of sinon keep the number of the next call where no other code can reach it.
  if (!counter) return undefined;

  const { callId } = counter;
  const behaviour = (): string => 'result';
  const spyAfterOneCall = (logging: Logging | undefined): SpyInsides => {
    const lazySpy = new LazySpy('sample', behaviour, logging);
    try {
      lazySpy.invoke('receiver', ['first', behaviour]);
    } finally {
      // A gap in the numbers would break `calledImmediatelyAfter` between the user's own spies.
      counter.callId = callId;
    }
    return lazySpy.getOrCreateSpy() as NamedSpy & SpyInsides;
  };

  const expected = spyAfterOneCall(undefined);
  const logging = { counter, errorWithCallStack: expected.errorsWithCallStack[0] };
  const actual = spyAfterOneCall(logging);

  // Each spy has an `id` of its own.
  const keys = [...Reflect.ownKeys(expected), ...Reflect.ownKeys(actual)].filter((key) => key !== 'id');
  const isAsExpected = keys.every((key) => looksAlike(Reflect.get(expected, key), Reflect.get(actual, key)));
  return isAsExpected ? logging : undefined;
}

/** Lists are compared by their items. Any other objects are alike, because each spy has its own methods and call objects. */
function looksAlike(expected: unknown, actual: unknown): boolean {
  if (Array.isArray(expected) && Array.isArray(actual)) {
    return expected.length === actual.length && expected.every((item, index) => looksAlike(item, actual[index]));
  }
  return Object.is(expected, actual) || (isObject(expected) && isObject(actual));
}

import type { SinonSandbox, SinonSpy, SinonStatic } from 'sinon';
import { recordMisuse } from '../../context/current.js';
import { withoutFakes } from '../../support/built-ins.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { noop, tryOr } from '../../support/functions.js';
import { loadNow, ownRequire } from '../../support/load.js';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, hasMethod, isPlainObject } from '../../support/type-guards.js';
import { isOwnMatcher, isSinonMatcher } from '../../values/matcher.js';

interface CallCounter {
  callId: number;
}

interface Loaded {
  readonly sinon: SinonStatic;
  /** Makes our spies. It is emptied often, since a sandbox keeps whatever it made. */
  readonly factory: SinonSandbox;
  readonly counter: CallCounter | undefined;
  made: number;
  callMethods?: object;
}

const SPIES_KEPT = 64;
const FRAMES_TO_CALLER = 3;
const FRAMES_TO_SINON = 5;
const ESM_SINON = 'sinon/pkg/sinon-esm.js';
const MATCHING_METHODS = ['calledOn', 'calledWith', 'calledWithExactly', 'calledWithMatch', 'returned'];
let loadedSinon: Loaded | undefined;

/** The required and the imported sinon are two instances; take the one that the user most likely holds. */
function requireSinon(): SinonStatic {
  const require = ownRequire();
  if (require.resolve('sinon') in require.cache) return require('sinon') as SinonStatic;
  return (
    tryOr(() => (require(ESM_SINON) as { default: SinonStatic }).default, null) ?? (require('sinon') as SinonStatic)
  );
}

function counterOf(maker: Pick<SinonSandbox, 'fake'>): CallCounter | undefined {
  return (maker.fake() as { sinonContext?: CallCounter }).sinonContext;
}

/** Newer sinons number calls by sandbox, which would make `callOrder` compare unrelated numbers. */
function numberCallsWith(counter: CallCounter | undefined, sandbox: SinonSandbox): SinonSandbox {
  const own = counterOf(sandbox);
  if (counter && own) {
    Object.defineProperty(own, 'callId', {
      get: () => counter.callId,
      set: (id: number) => {
        counter.callId = id;
      },
    });
  }
  return sandbox;
}

function load(): Loaded {
  if (loadedSinon) return loadedSinon;
  const sinon = excludedFromTimeout(() => withoutFakes(requireSinon));
  const counter = counterOf(sinon);
  return (loadedSinon = { sinon, counter, factory: numberCallsWith(counter, sinon.createSandbox()), made: 0 });
}

/** A sandbox whose spies, like ours, understand the matchers of any sinon instance. */
export function createSandbox(): SinonSandbox {
  const { sinon, counter } = load();
  const sandbox = numberCallsWith(counter, sinon.createSandbox());
  for (const name of ['spy', 'stub', 'fake'] as const) {
    sandbox[name] = new Proxy(sandbox[name], {
      apply: (make, receiver, args) => {
        const made: unknown = Reflect.apply(make, receiver, args);
        if (hasMethod(made, 'getCall')) translateMatchers(made as unknown as SinonSpy, noop);
        return made;
      },
    }) as never;
  }
  return sandbox;
}

/**
 * The prototype of our matchers. sinon knows a matcher by having its own prototype further up the chain, and takes
 * anything else for a value that no argument equals. Which sinon is asking, if any, shows only when it looks.
 */
export const SINON_MATCHER: object = new Proxy(
  {},
  { getPrototypeOf: () => Object.getPrototypeOf(askingSinon()?.match.any ?? {}) as object },
);

function nearestFrames(): string {
  const holder: { stack?: unknown } = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES_TO_SINON;
  Error.captureStackTrace(holder, nearestFrames);
  Error.stackTraceLimit = limit;
  return String(holder.stack);
}

/** sinon refuses to stub a method that has this member, and reads it for nothing else there. */
export function isSinonAboutToStub(key: PropertyKey): boolean {
  return key === 'calledBefore' && nearestFrames().includes('checkWrappedMethod');
}

function askingSinon(): SinonStatic | undefined {
  const [, frames = ''] = nearestFrames().split(/\bisPrototypeOf\b/, 2);
  if (/sinon-esm\.js/.test(frames)) return loadNow<{ default: SinonStatic }>(ESM_SINON).default;
  return /[\\/]@?sinon(?:js)?[\\/]/.test(frames) ? loadNow<SinonStatic>('sinon') : undefined;
}

/** A sinon fake, which is a spy at a tenth of the cost, that understands the matchers of any sinon instance. */
export function createSpy(name: string, behaviour: AnyFunction): SinonSpy {
  const loaded = load();
  if (++loaded.made % SPIES_KEPT === 0) loaded.factory.restore();
  // After each call sinon takes a stack, of which it reads one frame, and then asks for the call. Mocha's are unlimited.
  let stackLimit: number | undefined;
  const spy = loaded.factory.fake(function (this: unknown, ...args: unknown[]) {
    try {
      return behaviour.apply(this, args);
    } finally {
      stackLimit = Error.stackTraceLimit;
      Error.stackTraceLimit = FRAMES_TO_CALLER;
    }
  }) as SinonSpy & { displayName: string };
  if (behaviour.length > 0) Object.defineProperty(spy, 'length', { value: behaviour.length });
  spy.displayName = name;

  translateMatchers(spy, () => {
    if (stackLimit !== undefined) Error.stackTraceLimit = stackLimit;
    stackLimit = undefined;
  });
  defineHidden(spy, 'withArgs', refuseWithArgs);
  return spy;
}

/** Every check of a spy's arguments goes through its `getCall`. */
function translateMatchers(spy: SinonSpy, onGetCall: () => void): void {
  const { getCall } = spy;
  spy.getCall = (index) => {
    onGetCall();
    const call = getCall.call(spy, index) as ReturnType<SinonSpy['getCall']> | null;
    return (call && Object.assign(call, (load().callMethods ??= translatingMethods(call)))) as never;
  };
}

function refuseWithArgs(): never {
  throw recordMisuse(
    'A double has no withArgs(). Use calledWith(...), or declare the call: on(double).method(...args).',
  );
}

function translatingMethods(call: object): object {
  const base = Object.getPrototypeOf(call) as Record<string, AnyFunction>;
  const methods: typeof base = {};
  for (const method of MATCHING_METHODS) {
    methods[method] = function (this: unknown, ...args: unknown[]): unknown {
      const translated = args.map((arg) => translate(arg, new Set()));
      return base[method]?.apply(this, translated);
    };
  }
  return methods;
}

/** `value`, with each matcher in it made over for the sinon that owns our spies. */
function translate(value: unknown, ancestors: Set<unknown>): unknown {
  if (isSinonMatcher(value) || isOwnMatcher(value)) {
    return load().sinon.match((actual: unknown) => Boolean(value.test(actual)), value.message);
  }
  if (!(Array.isArray(value) || isPlainObject(value)) || ancestors.has(value)) return value;
  ancestors.add(value);
  const changed = Object.entries(value as object)
    .map(([key, item]: [string, unknown]) => ({ key, item, translated: translate(item, ancestors) }))
    .filter(({ item, translated }) => !Object.is(item, translated));
  ancestors.delete(value);
  if (changed.length === 0) return value;
  const copy: object = Array.isArray(value) ? [...(value as unknown[])] : { ...value };
  return Object.assign(copy, Object.fromEntries(changed.map(({ key, translated }) => [key, translated])));
}

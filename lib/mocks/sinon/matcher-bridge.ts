// Makes matchers work between blockspec and sinon. A process may have two copies of sinon, one imported and one required, and each
// copy recognises only its own matchers. It compares any other matcher as a plain object, which no argument equals.

import type { SinonSpy, SinonSpyCall } from 'sinon';
import { type AnyFunction, isPlainObject } from '../../support/type-guards.js';
import { isOwnMatcher, isSinonMatcher } from '../../values/matcher.js';
import { findSinonCheckingPrototype } from './callers.js';
import { loadSinon } from './load-sinon.js';

/**
 * The prototype of our matchers, which makes any copy of sinon accept them. sinon knows a matcher by finding its own matcher
 * prototype further up the chain. So this Proxy finds out which copy is looking, and claims to inherit from that copy's prototype.
 */
export const MATCHER_PROTOTYPE: object = new Proxy(
  {},
  {
    getPrototypeOf() {
      const sinon = findSinonCheckingPrototype();
      return sinon ? (Object.getPrototypeOf(sinon.match.any) as object) : Object.prototype;
    },
  },
);

/** The methods of sinon's call objects that take matchers. */
const METHODS_WITH_MATCHERS = ['calledOn', 'calledWith', 'calledWithExactly', 'calledWithMatch', 'returned'];

/** Replacements for the `METHODS_WITH_MATCHERS`. They are made once, and all call objects share them. */
let translatingMethods: Record<string, AnyFunction> | undefined;

/** Makes a spy accept the matchers of any copy of sinon. Each check of a spy's arguments goes through the spy's `getCall`. */
export function acceptAllMatchers(spy: SinonSpy, beforeGetCall?: () => void): void {
  const { getCall } = spy;
  spy.getCall = (index) => {
    beforeGetCall?.();
    const call = getCall.call(spy, index) as SinonSpyCall | null;
    if (call) {
      translatingMethods ??= createTranslatingMethods(call);
      Object.assign(call, translatingMethods);
    }
    return call as SinonSpyCall;
  };
}

function createTranslatingMethods(sampleCall: SinonSpyCall): Record<string, AnyFunction> {
  const originals = Object.getPrototypeOf(sampleCall) as Record<string, AnyFunction>;
  const methods: Record<string, AnyFunction> = {};
  for (const name of METHODS_WITH_MATCHERS) {
    methods[name] = function (this: unknown, ...args: unknown[]): unknown {
      const translatedArgs = args.map((arg) => translateMatchers(arg, new Set()));
      return originals[name]?.apply(this, translatedArgs);
    };
  }
  return methods;
}

/**
 * Replaces each matcher in `value` by a matcher of the sinon that makes our spies. An array or a plain object is copied only if it
 * contains a matcher. `ancestors` stops the recursion at a cycle.
 */
function translateMatchers(value: unknown, ancestors: Set<unknown>): unknown {
  if (isSinonMatcher(value) || isOwnMatcher(value)) {
    return loadSinon().match((actual: unknown) => Boolean(value.test(actual)), value.message);
  }
  const isData = Array.isArray(value) || isPlainObject(value);
  if (!isData || ancestors.has(value)) return value;

  const changedEntries: [key: string, translated: unknown][] = [];
  ancestors.add(value);
  for (const [key, member] of Object.entries(value)) {
    const translated = translateMatchers(member, ancestors);
    if (!Object.is(member, translated)) changedEntries.push([key, translated]);
  }
  ancestors.delete(value);

  if (changedEntries.length === 0) return value;
  const copy: object = Array.isArray(value) ? [...(value as unknown[])] : { ...value };
  return Object.assign(copy, Object.fromEntries(changedEntries));
}

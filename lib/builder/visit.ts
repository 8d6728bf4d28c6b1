// Calls the `visitFeature` method of extensions, which may add modifiers to a feature before its tests are made.

import { errorKindOf, misuse } from '../model/errors.js';
import type { FeatureInfo } from '../model/events.js';
import type { Subscriber, VisitedFeature } from '../model/extension.js';
import { inherited, type Modified } from '../model/modifiers.js';
import { listenersOf } from '../runner/listeners/subscriptions.js';
import { noop } from '../support/functions.js';
import { type AnyFunction, type Dictionary, isThenable } from '../support/type-guards.js';
import { describeError } from '../values/printing/error-text.js';
import { Builder } from './builder.js';

/** Each extension visits the feature once. If a visit adds a further extension, the added extension gets a visit too. */
export function visitFeature(builder: Modified, info: FeatureInfo): void {
  const visited = new Set<Subscriber>();
  let view: VisitedFeature | undefined;
  let extension = nextVisitor(builder, visited);
  while (extension) {
    visited.add(extension);
    view ??= createView(builder, info);
    callVisitor(extension, view);
    extension = nextVisitor(builder, visited);
  }
}

/** The list of extensions is made anew each time, because a visit may have added to it. */
function nextVisitor(builder: Modified, visited: ReadonlySet<Subscriber>): Subscriber | undefined {
  const getListeners = listenersOf(inherited(builder, 'subscribers'));
  const visitors = getListeners().visitFeature;
  return visitors.find((extension) => !visited.has(extension));
}

function callVisitor(extension: Subscriber, view: VisitedFeature): void {
  const methodName = `visitFeature of the extension "${extension.name}"`;
  let returned: unknown;
  try {
    returned = extension.visitFeature?.(view);
  } catch (error) {
    const isBlockspecError = errorKindOf(error) !== undefined;
    throw isBlockspecError ? error : misuse(`${methodName} threw ${describeError(error)}`, error);
  }
  if (!isThenable(returned)) return;
  // Nothing awaits this promise, so its rejection would be reported as unhandled.
  Promise.resolve(returned).catch(noop);
  throw misuse(`${methodName} is async, but tests are made at once. Do async work in aroundIteration.`);
}

/** An extension gets the feature's info and its modifier methods, but not the builder, with which it could add blocks. */
function createView(builder: Modified, info: FeatureInfo): VisitedFeature {
  // The descriptors are copied, and not the values, so that `tags` stays a getter and shows the tags that a visit adds.
  const view: Dictionary = Object.defineProperties({}, Object.getOwnPropertyDescriptors(info));
  for (const name of Builder.modifierNames) {
    view[name] = (...args: unknown[]): unknown => {
      const method = Reflect.get(builder, name) as AnyFunction;
      method.apply(builder, args);
      return view;
    };
  }
  return view as never;
}

import { errorKindOf, misuse } from '../model/errors.js';
import type { FeatureInfo } from '../model/events.js';
import type { Subscriber, VisitedFeature } from '../model/extension.js';
import { inherited, type Modified } from '../model/modifiers.js';
import { listenersOf } from '../runner/listeners/subscriptions.js';
import { noop } from '../support/functions.js';
import { type AnyFunction, isThenable } from '../support/type-guards.js';
import { describeError } from '../values/printing/error-text.js';
import { Builder } from './builder.js';

/** Lets each extension see the feature once, also one that another extension adds on the way. */
export function visitFeature(builder: Modified, info: FeatureInfo): void {
  const visited: Subscriber[] = [];
  const next = (): Subscriber | undefined =>
    listenersOf(inherited(builder, 'subscribers'))().visitFeature.find((extension) => !visited.includes(extension));
  let view: VisitedFeature | undefined;
  for (let extension; (extension = next());) {
    visited.push(extension);
    const name = `visitFeature of the extension "${extension.name}"`;
    try {
      const reply = extension.visitFeature?.((view ??= viewOf(builder, info)));
      if (!isThenable(reply)) continue;
      Promise.resolve(reply).catch(noop);
      throw misuse(`${name} is async, but tests are made at once. Do async work in aroundIteration.`);
    } catch (error) {
      throw errorKindOf(error) ? error : misuse(`${name} threw ${describeError(error)}`, error);
    }
  }
}

function viewOf(builder: Modified, info: FeatureInfo): VisitedFeature {
  const view = Object.defineProperties({}, Object.getOwnPropertyDescriptors(info)) as Record<string, unknown>;
  for (const method of Builder.modifierNames) {
    view[method] = (...args: unknown[]): unknown => {
      (Reflect.get(builder, method) as AnyFunction).apply(builder, args);
      return view;
    };
  }
  return view as never;
}

// What `on(double)` returns is a Proxy that records a path. Each member that is read makes the path longer, and a call completes
// the declaration. So `on(db).orders.find(1)` declares the path ['orders', 'find'] with the arguments [1].

import { type AnyFunction, isFunction, isObject } from '../support/type-guards.js';
import { doubles } from '../values/describing/doubles.js';
import { isCallByAwait } from './declaring/callbacks.js';
import { type DoubleState, SELF } from './declaring/double-state.js';
import type { Unfinished } from './declaring/interaction.js';
import { methodInfoOf } from './doubles/method-info.js';
import { FUNCTION_METHODS, MockState } from './doubles/mock-state.js';
import { nestedDoubleAtPath } from './doubles/nesting.js';
import { readWithoutCounting } from './doubles/real-members.js';

type Path = readonly PropertyKey[];

interface ChainOptions {
  /** The double that the path starts from. */
  readonly root: DoubleState;
  readonly initialPath: Path;
  readonly unfinished: Unfinished | undefined;
  /** Any function, because a Proxy can be called only if its target is a function. Users see it only if they print a chain. */
  readonly proxyTarget: object;
  readonly declare: (path: Path, args: readonly unknown[]) => unknown;
}

export class OnChain {
  /** The Proxy that `on()` returns. */
  readonly start: object;
  readonly #options: ChainOptions;
  #lastPath: Path;

  readonly #neverCalledMessage = (): string => {
    const beginning = `on(${this.#options.root.name})`;
    const path = this.#lastPath.map((member) => `.${String(member)}`).join('');
    return (
      `${beginning}${path} declares nothing, because it is never called. ` +
      `Call it with the arguments to expect: ${beginning}${path || '.method'}(anyArgs).`
    );
  };

  constructor(options: ChainOptions) {
    this.#options = options;
    this.#lastPath = options.initialPath;
    options.unfinished?.add(this.#neverCalledMessage);
    this.start = this.#proxyFor(options.initialPath);
  }

  #proxyFor(path: Path, { hasThen }: { hasThen: boolean } = { hasThen: true }): object {
    return new Proxy(this.#options.proxyTarget, {
      get: (_target, member) => (member === 'then' && !hasThen ? undefined : this.#read(path, member)),
      apply: (_target, _receiver, args: unknown[]) => this.#call(path, args),
    });
  }

  #read(path: Path, member: PropertyKey): object {
    const longerPath = [...path, member];
    // `await` reads `then` from any value, so reading it does not show that the user has begun a declaration.
    if (member !== 'then') {
      this.#lastPath = longerPath;
      this.#options.unfinished?.add(this.#neverCalledMessage);
    }
    return this.#proxyFor(longerPath);
  }

  #call(path: Path, args: readonly unknown[]): unknown {
    const member = path.at(-1) ?? SELF;
    const pathBefore = path.slice(0, -1);

    // If a block returns an unfinished chain, the chain is awaited. It resolves to a copy with no `then`, so that the wait ends.
    if (isCallByAwait(member, args)) {
      const resolve = args[0] as AnyFunction;
      return resolve(this.#proxyFor(pathBefore, { hasThen: false }));
    }

    if (this.#endsInFunctionMethod(path, args)) {
      const functionMethod = Reflect.get(Function.prototype, member) as AnyFunction;
      return Reflect.apply(functionMethod, this.#proxyFor(pathBefore), args);
    }

    this.#options.unfinished?.delete(this.#neverCalledMessage);
    return this.#options.declare(path, args);
  }

  /**
   * Whether the path ends in the `call`, `apply` or `bind` that every function has, as in `on(mailer).send.call(mailer, 'ann')`.
   * The alternative is a nested method with one of those names, as in `on(chain).eth.call(request)`.
   */
  #endsInFunctionMethod(path: Path, args: readonly unknown[]): boolean {
    // For `on(mailer).send.call(…)`, `member` is "send", and `functionMethod` is "call".
    const [member, functionMethod] = path.slice(-2);
    if (member === undefined || functionMethod === undefined || !FUNCTION_METHODS.has(functionMethod)) return false;
    const { root } = this.#options;

    // The arguments may decide: `call`, `apply` and `bind` take a `this` value first.
    const usualReceivers: unknown[] = [null, undefined, root.self, this.start];
    const startsWithReceiver = args.length > 0 && usualReceivers.includes(args[0]);
    const looksLikeApply =
      functionMethod === 'apply' && args.length === 2 && isObject(args[0]) && Array.isArray(args[1]);
    if (startsWithReceiver || looksLikeApply) return true;

    // Otherwise it depends on whether `member` is known to be a function.
    const owner = nestedDoubleAtPath(root, path.slice(0, -2));
    if (owner instanceof MockState) return owner.isKnownMethod(member);
    return isOrdinaryFunction(owner, member, functionMethod);
  }
}

/** Whether this member of a spy is a real function that inherits `functionMethod` from `Function.prototype`. */
function isOrdinaryFunction(spy: DoubleState, member: PropertyKey, functionMethod: PropertyKey): boolean {
  const value = readWithoutCounting(spy.self, member);
  const real = methodInfoOf(value)?.real ?? value;
  if (!isFunction(real) || doubles.has(real)) return false;
  return Reflect.get(real, functionMethod) === Reflect.get(Function.prototype, functionMethod);
}

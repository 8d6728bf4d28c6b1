import { type AnyFunction, type Dictionary, isFunction } from '../../support/type-guards.js';
import { namesDeclaredBy, namesIn } from '../source/names.js';
import type { Node } from '../source/parse.js';
import { compileFunction } from './compile-function.js';
import { type SideEffectGuard, UNKNOWN } from './side-effect-guard.js';

/**
 * The variables that are visible at one place in a condition, for evaluating its parts again. A name is looked up in the
 * locals, then in the condition's closure, and then in the globals. A value that cannot be found out is `UNKNOWN`.
 */
export class Bindings {
  readonly guard: SideEffectGuard;
  /** The condition's text, to which the offsets of its nodes refer. */
  readonly source: string;
  /** The parameters and local variables. */
  readonly locals: Map<string, unknown>;
  /** Returns the scopes that the condition closes over, innermost first. */
  readonly #closureScopes: () => readonly Dictionary[];

  constructor(
    guard: SideEffectGuard,
    source: string,
    closureScopes: () => readonly Dictionary[],
    locals: Map<string, unknown> = new Map(),
  ) {
    this.guard = guard;
    this.source = source;
    this.#closureScopes = closureScopes;
    this.locals = locals;
  }

  /** Returns the bindings for an inner scope, which starts with a copy of these locals. */
  createInnerScope(): Bindings {
    return new Bindings(this.guard, this.source, this.#closureScopes, new Map(this.locals));
  }

  textOf(node: Node): string {
    return this.source.slice(node.start, node.end);
  }

  isGlobal(name: string): boolean {
    return !this.locals.has(name) && this.#closureScopeWith(name) === undefined;
  }

  lookUp(name: string): unknown {
    if (this.locals.has(name)) return this.locals.get(name);
    // esbuild's helper `__name(fn, 'name')` sets a function's name, which V8 refuses as a side effect. So the
    // helper is replaced with a function that only returns `fn`.
    if (name === '__name') return (fn: unknown) => fn;
    const scope = this.#closureScopeWith(name);
    if (scope) return scope[name];
    if (name === 'arguments') return UNKNOWN;
    return this.#readGlobal(name);
  }

  /**
   * Compiles `text`, a function expression, so that it sees the variables that `nodes` mention. `declaredNames` are the
   * names that the function declares itself. Returns `undefined` if a variable is unknown, or the text does not compile.
   */
  createFunction(text: string, nodes: readonly Node[], declaredNames: readonly string[] = []): AnyFunction | undefined {
    const mentionedNames = new Set(nodes.flatMap(namesIn));
    const capturedNames = [...mentionedNames].filter((name) => !declaredNames.includes(name) && !this.isGlobal(name));
    const capturedValues = capturedNames.map((name) => this.lookUp(name));
    if (capturedValues.includes(UNKNOWN)) return undefined;

    const factory = compileFunction(capturedNames, `return (${text});`);
    const fn = factory?.(...capturedValues);
    return isFunction(fn) ? fn : undefined;
  }

  /** Sets locals as a call sets its parameters. For example, the pattern `{ a }` and the value `{ a: 1 }` set `a` to 1. */
  bind(patterns: readonly Node[], values: readonly unknown[]): void {
    const names = patterns.flatMap(namesDeclaredBy);
    const arePlainNames = patterns.every(({ type }) => type === 'Identifier');
    const localValues = arePlainNames ? values : this.#destructure(patterns, names, values);
    if (localValues === UNKNOWN) this.markUnknown(names);
    else this.assign(names, localValues);
  }

  assign(names: readonly string[], values: readonly unknown[]): void {
    for (const [index, name] of names.entries()) this.locals.set(name, values[index]);
  }

  markUnknown(names: readonly string[]): void {
    for (const name of names) this.locals.set(name, UNKNOWN);
  }

  /** Returns an array with the value of each of `names`, or `UNKNOWN`. It runs a function such as `({ a }) => [a]`. */
  #destructure(
    patterns: readonly Node[],
    names: readonly string[],
    values: readonly unknown[],
  ): unknown[] | typeof UNKNOWN {
    if (values.includes(UNKNOWN)) return UNKNOWN;
    const parameterList = patterns.map((pattern) => this.textOf(pattern)).join(', ');
    const nameList = names.join(', ');
    const destructure = this.createFunction(`(${parameterList}) => [${nameList}]`, patterns, names);
    if (!destructure) return UNKNOWN;
    const localValues = this.guard.run(() => destructure(...values));
    return Array.isArray(localValues) ? localValues : UNKNOWN;
  }

  #closureScopeWith(name: string): Dictionary | undefined {
    return this.#closureScopes().find((scope) => Object.hasOwn(scope, name));
  }

  #readGlobal(name: string): unknown {
    // Node's lazy globals, such as URL, replace themselves when they are first read. The guard would refuse that.
    const mayBeLazyGlobal = /^[A-Z]/.test(name) || name === 'process';
    if (mayBeLazyGlobal) return Reflect.get(globalThis, name);
    return this.guard.run(() => (globalThis as Dictionary)[name]);
  }
}

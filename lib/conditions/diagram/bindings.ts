import { type AnyFunction, type Dictionary, isFunction } from '../../support/type-guards.js';
import { namesDeclaredBy, namesIn } from '../source/names.js';
import type { Node } from '../source/parse.js';
import { type SideEffectGuard, UNKNOWN } from './side-effect-guard.js';

const compiled = new Map<string, AnyFunction | undefined>();

/** Compiles a piece of a condition's text, which is the user's own code. `undefined` if it cannot stand alone. */
export function compile(parameters: readonly string[], body: string): AnyFunction | undefined {
  // V8 goes through every function that it has ever guarded each time, so one for each row would be quadratic.
  const key = `${parameters.join()}\n${body}`;
  if (!compiled.has(key)) compiled.set(key, compileAnew(parameters, body));
  return compiled.get(key);
}

function compileAnew(parameters: readonly string[], body: string): AnyFunction | undefined {
  try {
    // oxlint-disable-next-line typescript/no-implied-eval
    return new Function(...parameters, `'use strict'; ${body}`) as AnyFunction;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The variables that can be seen from one place in a condition. */
export class Bindings {
  readonly guard: SideEffectGuard;
  readonly source: string;
  readonly locals: Map<string, unknown>;
  readonly #closure: () => readonly Dictionary[];

  constructor(
    guard: SideEffectGuard,
    source: string,
    closure: () => readonly Dictionary[],
    locals: Map<string, unknown> = new Map(),
  ) {
    this.guard = guard;
    this.source = source;
    this.#closure = closure;
    this.locals = locals;
  }

  nested(): Bindings {
    return new Bindings(this.guard, this.source, this.#closure, new Map(this.locals));
  }

  textOf(node: Node): string {
    return this.source.slice(node.start, node.end);
  }

  isGlobal(name: string): boolean {
    return !this.locals.has(name) && !this.#closure().some((scope) => Object.hasOwn(scope, name));
  }

  valueOf(name: string): unknown {
    if (this.locals.has(name)) return this.locals.get(name);
    // esbuild's helper names a function, which V8 would take for a side effect.
    if (name === '__name') return (named: unknown) => named;
    const scope = this.#closure().find((candidate) => Object.hasOwn(candidate, name));
    if (scope) return scope[name];
    if (name === 'arguments') return UNKNOWN;
    // Node's lazy globals, such as URL, replace themselves when they are first read, which V8 refuses.
    const isNodeGlobal = /^[A-Z]/.test(name) || name === 'process';
    return isNodeGlobal ? Reflect.get(globalThis, name) : this.guard.run(() => (globalThis as Dictionary)[name]);
  }

  /** Makes the function that `text` spells, closed over the variables that `nodes` mention. */
  close(text: string, nodes: readonly Node[], ownNames: readonly string[] = []): AnyFunction | undefined {
    const names = [...new Set(nodes.flatMap(namesIn))].filter(
      (name) => !ownNames.includes(name) && !this.isGlobal(name),
    );
    const values = names.map((name) => this.valueOf(name));
    const made = values.includes(UNKNOWN) ? undefined : compile(names, `return (${text});`)?.(...values);
    return isFunction(made) ? made : undefined;
  }

  /** Gives the names in `patterns` their parts of `values`, as a call would. */
  bind(patterns: readonly Node[], values: readonly unknown[]): void {
    const names = patterns.flatMap(namesDeclaredBy);
    const parameters = patterns.map((pattern) => this.textOf(pattern)).join(', ');
    if (patterns.every(({ type }) => type === 'Identifier')) return this.assign(names, values);
    const pick = values.includes(UNKNOWN)
      ? undefined
      : this.close(`(${parameters}) => [${names.join(', ')}]`, patterns, names);
    this.assign(names, pick ? this.guard.run(() => pick(...values)) : UNKNOWN);
  }

  assign(names: readonly string[], values: unknown): void {
    for (const [index, name] of names.entries()) this.locals.set(name, Array.isArray(values) ? values[index] : UNKNOWN);
  }
}

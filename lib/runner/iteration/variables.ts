import type { RunningIteration } from '../../context/current.js';
import { misuse } from '../../model/errors.js';
import { setOwn } from '../../support/objects.js';
import { type Dictionary, isObject, isPlainObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { doubles } from '../../values/describing/doubles.js';
import { mayRead, missingVariable } from '../lifetimes/strict-view.js';

/** The variables of one iteration. It is also the handler of the strict view that bodies get. */
export class Variables implements ProxyHandler<Dictionary> {
  /** For listeners and labels, which may look for a name that is not there. */
  readonly values: Dictionary;
  /** For bodies: reading a name that nothing defined fails. */
  readonly strict: Dictionary;
  readonly #columns: Dictionary;
  readonly #run: RunningIteration;
  #ignored: string | undefined;

  constructor(columns: Dictionary, run: RunningIteration) {
    this.#columns = columns;
    this.#run = run;
    // Not a spread: V8 is many times slower at adding properties to a clone.
    this.values = {};
    for (const name in columns) setOwn(this.values, name, columns[name]);
    this.strict = new Proxy(this.values, this);
  }

  get(values: Dictionary, name: string | symbol): unknown {
    const value = values[name as string];
    if (value !== undefined || mayRead(values, name)) return value;
    if (this.#run.phase === 'cleanup') return undefined;
    throw this.#refuse(missingVariable(name as string, Object.keys(values), this.#hintFor(name as string)));
  }

  set(_values: Dictionary, name: string | symbol, value: unknown): boolean {
    this.define(name as string, value, 'An assignment', 'Use another name.');
    return true;
  }

  isColumn(name: string): boolean {
    return Object.hasOwn(this.#columns, name);
  }

  define(name: string, value: unknown, source: string, fix: string): void {
    this.guardColumn(name, source, fix);
    setOwn(this.values, name, value);
    if (isObject(value) && (this.#run.phase === 'given' || this.#run.phase === 'setup'))
      doubles.get(value)?.nameAfter(name);
  }

  guardColumn(name: string, source: string, fix: string): void {
    if (this.isColumn(name)) throw this.#refuse(`${source} would overwrite the column "${name}". ${fix}`);
  }

  defineAlias(name: string, value: unknown): void {
    this.define(name, value, `.as('${name}')`, 'Give .as() another name.');
  }

  /** Adds the properties of what a `given` or a fixture gave. */
  merge(given: unknown, source: string, fix: string): void {
    if (isPlainObject(given)) for (const name of Object.keys(given)) this.define(name, given[name], source, fix);
    else if (isObject(given)) this.#ignored = describeIgnored(given, source) ?? this.#ignored;
  }

  /** Empties `result` or `error`, as every `when` does. */
  reset(name: 'result' | 'error'): void {
    if (!this.isColumn(name)) this.values[name] = undefined;
  }

  #hintFor(name: string): string | undefined {
    if (name === 'result')
      return 'A when gives it, so it cannot be read before one, nor in a clause such as interactions(), which runs first.';
    const { result } = this.values;
    return isPlainObject(result) && Object.hasOwn(result, name)
      ? 'The value of a when is not spread. Read it as result.<name>.'
      : this.#ignored;
  }

  #refuse(message: string): Error {
    const error = misuse(message);
    // Recorded as well as thrown, so that neither a catch nor thrown() can take it for the subject's own.
    this.#run.fail(error);
    return error;
  }
}

function describeIgnored(given: object, source: string): string | undefined {
  const double = doubles.get(given);
  if (!double && typeof given === 'function') return undefined;
  const what = double ? `the double ${double.name}` : `an instance of ${className(given)}`;
  const alias = source === 'A given' ? "Name it with .as('<name>'), or return" : 'Return';
  return `${source} returned ${what}, which was ignored: only a plain object adds variables. ${alias} { <name> }.`;
}

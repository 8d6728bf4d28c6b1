import type { RunningIteration } from '../../context/current.js';
import { misuse } from '../../model/errors.js';
import type { BlockModel } from '../../model/feature-model.js';
import { setOwn } from '../../support/objects.js';
import { type Dictionary, isObject, isPlainObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { doubles } from '../../values/describing/doubles.js';
import { mayRead, missingVariableMessage } from '../lifetimes/strict-view.js';
import { doubtReplacement, type Replacement, type Returned } from './replaced-variables.js';

/**
 * The variables of one iteration. In the methods that can fail, `source` names what defines a variable, as in
 * `'A given'`, and `fix` is the advice that ends the message.
 */
export class Variables implements ProxyHandler<Dictionary> {
  /** The plain object. Listeners and labels get it, as they may look for a name that is not there. */
  readonly values: Dictionary;
  /** The proxy that bodies get, whose traps are `get` and `set` below. Reading a name that nothing has defined fails. */
  readonly strict: Dictionary;
  readonly #columns: Dictionary;
  readonly #run: RunningIteration;
  /** Describes the last object that `merge` has ignored, which may explain a missing variable later. */
  #ignoredValueHint: string | undefined;
  /** For each variable that a block has defined last, where it came from. `undefined` stands for `.as()` or an assignment. */
  readonly #blockOrigins = new Map<string, Returned | undefined>();
  /** Each variable that a `given` has replaced with another value, and that no body has read since. */
  #replacedBy: Map<string, Replacement> | undefined;

  constructor(columns: Dictionary, run: RunningIteration) {
    this.#columns = columns;
    this.#run = run;
    // The columns are not spread, because V8 is many times slower at adding properties to an object that a spread has made.
    this.values = {};
    for (const name in columns) setOwn(this.values, name, columns[name]);
    this.strict = new Proxy(this.values, this);
  }

  get(values: Dictionary, key: string | symbol): unknown {
    const name = key as string;
    const value = values[name];
    if (this.#replacedBy) this.#doubtIfReplaced(name);
    if (value !== undefined || mayRead(values, key)) return value;
    // Cleanup also runs after a failure, when some variables may never have been defined.
    if (this.#run.phase === 'cleanup') return undefined;
    const message = missingVariableMessage(name, Object.keys(values), this.#hintForMissing(name));
    throw this.#recordMisuse(message);
  }

  set(_values: Dictionary, key: string | symbol, value: unknown): boolean {
    this.define(key as string, value, 'An assignment', 'Use another name.');
    return true;
  }

  isColumn(name: string): boolean {
    return Object.hasOwn(this.#columns, name);
  }

  define(name: string, value: unknown, source: string, fix: string): void {
    this.throwIfColumn(name, source, fix);
    setOwn(this.values, name, value);
    this.#replacedBy?.delete(name);
    const { phase } = this.#run;
    if (phase !== 'setup') this.#blockOrigins.set(name, undefined);
    if (!isObject(value)) return;
    // A double is named after its variable. If a `given` returns `{ mailer: mock() }`, messages call the double
    // `mailer`.
    if (phase === 'given' || phase === 'setup') doubles.get(value)?.nameAfter(name);
  }

  /** Throws if `name` is a column, since a column must not be overwritten. */
  throwIfColumn(name: string, source: string, fix: string): void {
    if (this.isColumn(name)) throw this.#recordMisuse(`${source} would overwrite the column "${name}". ${fix}`);
  }

  defineAlias(name: string, value: unknown): void {
    this.define(name, value, `.as('${name}')`, 'Give .as() another name.');
  }

  /** Defines each property of what a `given` or a fixture has returned, if that is a plain object. A fixture has no `block`. */
  merge(returned: unknown, source: string, fix: string, block?: BlockModel): void {
    if (isPlainObject(returned)) {
      const names = Object.keys(returned);
      const origin = block && { block, names };
      for (const name of names) {
        const value = returned[name];
        const replacesValue = this.#isOtherValueOfBlock(name, value);
        const earlier = this.#blockOrigins.get(name);
        this.define(name, value, source, fix);
        if (!origin) continue;
        this.#blockOrigins.set(name, origin);
        if (replacesValue) this.#noteReplacement(name, { earlier, later: origin });
      }
    } else if (isObject(returned)) {
      const hint = describeIgnored(returned, source);
      if (hint) this.#ignoredValueHint = hint;
    }
  }

  /** Empties `result` or `error`, as every `when` does. */
  reset(name: 'result' | 'error'): void {
    if (!this.isColumn(name)) this.values[name] = undefined;
    this.#replacedBy?.delete(name);
  }

  /** Whether an earlier block has defined `name`, with a value other than `value`. */
  #isOtherValueOfBlock(name: string, value: unknown): boolean {
    if (!Object.hasOwn(this.values, name)) return false;
    return !Object.is(this.values[name], value) && this.#blockOrigins.has(name);
  }

  #noteReplacement(name: string, replacement: Replacement): void {
    this.#replacedBy ??= new Map();
    this.#replacedBy.set(name, replacement);
  }

  #doubtIfReplaced(name: string): void {
    const replacement = this.#replacedBy?.get(name);
    if (!replacement) return;
    this.#replacedBy?.delete(name);
    doubtReplacement(this.#run, name, replacement);
  }

  #hintForMissing(name: string): string | undefined {
    if (name === 'result') {
      return 'A when gives it, so it cannot be read before one, nor in a clause such as interactions(), which runs first.';
    }
    const { result } = this.values;
    const isInResult = isPlainObject(result) && Object.hasOwn(result, name);
    return isInResult ? 'The value of a when is not spread. Read it as result.<name>.' : this.#ignoredValueHint;
  }

  /** The error is recorded as well as thrown, so that neither a catch nor thrown() can hide it. */
  #recordMisuse(message: string): Error {
    const error = misuse(message);
    this.#run.fail(error);
    return error;
  }
}

/** `missingVariableMessage` later replaces `<name>` in this text with the name that is missing. */
function describeIgnored(returned: object, source: string): string | undefined {
  const double = doubles.get(returned);
  if (!double && typeof returned === 'function') return undefined;
  const ignored = double ? `the double ${double.name}` : `an instance of ${className(returned)}`;
  const advice = source === 'A given' ? "Name it with .as('<name>'), or return { <name> }." : 'Return { <name> }.';
  return `${source} returned ${ignored}, which was ignored: only a plain object adds variables. ${advice}`;
}

import { callingIteration } from '../../context/current.js';
import { raiseIfMatched } from '../../context/doubts.js';
import { types } from '../../support/built-ins.js';
import { sourceOf } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { type AnyFunction, hasMethod, isFunction, isObject } from '../../support/type-guards.js';
import { className, type ClassTraits } from '../describing/classes.js';
import { deepCopies } from '../describing/copier.js';
import { contentsOf, DEEPEST_FRESH_GETTER, type Description, ownKeys, read } from '../describing/description.js';
import { isDouble } from '../describing/doubles.js';
import { privateFieldsOf } from '../describing/private-fields.js';
import { describeDifference } from './describe-difference.js';
import { cannotTell, clearest, type Comparer, differ, type Found, inTurn, isClear, under } from './difference.js';
import { compareBuiltIns } from './inner-values.js';

const ERROR_MEMBERS = ['name', 'message', 'cause', 'errors'];
const MOST_PRIVATE_LOOKS = 100;
const VIEWS = ['toJSON', 'toString', 'valueOf'];

/** Compares two objects of one class. */
export function compareInstances(comparer: Comparer, expected: Description, actual: object): Found {
  const inner = compareBuiltIns(comparer, expected, actual);
  if (inner && (isClear(inner.found) || expected.kind === 'bytes')) return inner.found;
  if (expected.kind === 'sealed') return cannotTell(expected.value, actual);
  const pair = new Pair(comparer, expected, actual);
  if (inner) return pair.asBuiltIns(inner.found);
  return expected.hasEquals ? pair.byEquals() : pair.byState();
}

class Pair {
  readonly #described: Description;
  readonly #traits: ClassTraits;
  readonly #comparer: Comparer;
  readonly #expected: object;
  readonly #actual: object;
  /** A deep copy has the original's getters, but not the private fields that its methods would read. */
  readonly #hasCopy: boolean;

  constructor(comparer: Comparer, described: Description, actual: object) {
    this.#comparer = comparer;
    this.#expected = described.value;
    this.#actual = actual;
    this.#described = described;
    this.#traits = described.traits;
    this.#hasCopy = deepCopies.has(described.value) || deepCopies.has(actual);
  }

  asBuiltIns(inner: Found): Found {
    const [{ kind, hasContents }, { getters }] = [this.#described, this.#traits];
    return inTurn(
      () => inner,
      () => this.#fields(ownKeys),
      () => this.#getters(kind === 'error' ? [...ERROR_MEMBERS, ...getters] : getters),
      () => (hasContents ? this.#doubtPrivateFields('its contents are equal') : this.#privateFields()),
    );
  }

  byState(): Found {
    const [{ hasContents }, { getters }] = [this.#described, this.#traits];
    const found = inTurn(
      // Where a class says what counts, its symbol keys are bookkeeping, as in `Headers`.
      () => this.#fields(hasContents ? Object.keys : ownKeys),
      () => this.#getters(getters),
      () => (hasContents ? this.#contents() : this.#privateFields()),
      () => this.#views(),
    );
    if (found) return found;
    if (hasContents) return this.#doubtPrivateFields('its contents are equal');
    const isBlank = this.#described.isOpaque && !this.#hasPrivateData();
    return isBlank ? cannotTell(this.#expected, this.#actual) : undefined;
  }

  byEquals(): Found {
    const [expected, actual] = [this.#expected as { equals: AnyFunction }, this.#actual];
    const [{ hasContents }, { getters, hasPrivateFields, hasSideTable }] = [this.#described, this.#traits];
    // Getters that can only work on the fields add nothing, and may fill a cache that sets `expected` apart for good.
    const fields = Object.keys(expected).length;
    const isAllInFields =
      fields > 0 && fields === Reflect.ownKeys(expected).length && !hasPrivateFields && !hasSideTable;
    const found = inTurn(
      () => this.#fields(Object.keys),
      () => (isAllInFields ? undefined : this.#getters(getters)),
      () => (hasContents ? this.#contents() : undefined),
    );
    if (this.#hasCopy) return found;
    if (!found)
      return expected.equals(actual) ? this.#doubtPrivateFields('equals() says yes') : differ(expected, actual);
    const answer = tryOr(() => expected.equals(actual), undefined);
    if (answer === true) return found.unsure ? found : { ...found, unsure: { why: 'equals' } };
    return answer === false && !isClear(found) ? differ(expected, actual) : found;
  }

  #fields(keysOf: (value: object) => (string | symbol)[]): Found {
    return this.#comparer.properties(this.#expected, this.#actual, keysOf);
  }

  #contents(): Found {
    return this.#comparer.compare(contentsOf(this.#expected), contentsOf(this.#actual));
  }

  #getters(keys: readonly string[]): Found {
    const comparer = this.#comparer;
    return clearest(keys, (key) => {
      const value = read(this.#expected, key);
      const isFresh = isObject(value) && value !== read(this.#expected, key);
      // What is made anew for each reader, and cannot be read, tells nothing.
      if (isFresh && (comparer.freshDepth === DEEPEST_FRESH_GETTER || isFunction(value) || types.isPromise(value)))
        return undefined;
      comparer.freshDepth += Number(isFresh);
      const found = comparer.compare(value, read(this.#actual, key));
      comparer.freshDepth -= Number(isFresh);
      return isFresh && found?.unsure?.why === 'opaque' && found.path.length === 0 ? undefined : under(key, found);
    });
  }

  /** A view that throws, as `valueOf` does in Temporal, shows nothing. */
  #views(): Found {
    const [expected, actual] = [this.#expected, this.#actual];
    const viewOf = (value: object, view: string): unknown =>
      tryOr(() => (hasMethod(value, view) ? value[view]?.() : undefined), undefined);
    const differs = (view: string): boolean =>
      read(expected, view) !== read(Object.prototype, view) &&
      isClear(this.#comparer.compare(viewOf(expected, view), viewOf(actual, view)));
    return !this.#hasCopy && VIEWS.some(differs) ? differ(expected, actual) : undefined;
  }

  /** Node's own classes show all that counts. */
  get #hasPrivateFields(): boolean {
    const expected = this.#expected;
    return (
      this.#traits.hasPrivateFields && !this.#hasCopy && read(globalThis, className(expected)) !== expected.constructor
    );
  }

  #hasPrivateData(): boolean {
    return this.#hasPrivateFields && Object.keys(privateFieldsOf(this.#expected) ?? {}).length > 0;
  }

  #privateFields(): Found {
    if (!this.#hasPrivateFields) return undefined;
    const [expected, actual] = [privateFieldsOf(this.#expected), privateFieldsOf(this.#actual)];
    if (!expected || !actual) return cannotTell(this.#expected, this.#actual);
    return clearest(Object.keys({ ...expected, ...actual }), (name) => {
      const [one, other] = [expected[name], actual[name]];
      if (one === other || !isLookalike(one, other)) return under(name, this.#comparer.compare(one, other));
      // Each instance has its own arrow functions and bound methods. Others may close over anything.
      if (/\bthis\b|\[native code\]/.test(sourceOf(one as object))) return undefined;
      if (this.#traits.getters.length === 0) return cannotTell(this.#expected, this.#actual);
      this.#doubt('its getters agree', `it holds another function in ${name}`);
      return undefined;
    });
  }

  /** A class that says what counts is believed, though it may leave out what the test is about. */
  #doubtPrivateFields(because: string): undefined {
    // Reading private fields is slow, and a sample of a large collection is enough for a doubt.
    if (!this.#hasPrivateFields || this.#comparer.privateLooks++ >= MOST_PRIVATE_LOOKS) return;
    const found = this.#privateFields();
    if (found && isClear(found)) this.#doubt(because, describeDifference('the value', found));
  }

  #doubt(because: string, but: string): void {
    const type = className(this.#expected);
    const message = (): string =>
      `A ${type} matched because ${because}, but ${but}. ` +
      'To say what counts, match it with that(), or with same().';
    raiseIfMatched({ name: 'private-field', site: callingIteration()?.site, message });
  }
}

/** Two functions with the same name and text, which all doubles and sinon's fakes have too. */
function isLookalike(one: unknown, other: unknown): boolean {
  if (!isFunction(one) || !isFunction(other) || isDouble(one) || isDouble(other) || 'isSinonProxy' in one) return false;
  return one.name === other.name && sourceOf(one) === sourceOf(other);
}

// The public functions that declare interactions.

import { callingIteration, recordMisuse } from '../context/current.js';
import { Site } from '../support/site.js';
import { isFunction, isObject } from '../support/type-guards.js';
import { doubles } from '../values/describing/doubles.js';
import type { Arg } from '../values/matcher-types.js';
import { show } from '../values/printing/print.js';
import { type Access, type DoubleState, SELF } from './declaring/double-state.js';
import { DeclaredInteraction, type Origin } from './declaring/interaction.js';
import { ANY_METHOD, Pattern } from './declaring/pattern.js';
import type { Interaction, Original } from './double-types.js';
import { methodInfoOf } from './doubles/method-info.js';
import { nestedDoubleAtPath } from './doubles/nesting.js';
import { doubtBlindSpies } from './doubts/unseen-calls.js';
import { currentPlace, getOrCreateDeclarations } from './iteration/declarations.js';
import { anyArgs } from './matchers.js';
import { OnChain } from './on-chain.js';
import type { On } from './on-types.js';
import { declaringAttempt } from './plain-tests/attempt.js';
import { declareInPlainTest, originInPlainTest } from './plain-tests/declaring.js';
import { noteStubOutsideIteration } from './plain-tests/test-span.js';

/** The origin of a declaration in a Mocha hook or in `setupSpec`. */
const OUTSIDE_ITERATION: Origin = {
  describePlace: () => 'a hook',
  thenIndex: 0,
  isInClause: false,
  reasonToRefuseCount: () =>
    'Outside an iteration nothing would check it. Give the count in given, in interactions(...), or in the plain test itself.',
};

/**
 * Declares an interaction: `on(double).method(...args)`, at any depth, or `on(fn)(...args)` for a function. Inside
 * `interactions(...)` it expects exactly one call; in `given` or a plain test it is a stub until it is given a count.
 *
 * @example on(prices).lookUp('apple').returns(3);
 * @example on(db).orders.find(1).resolves(order);
 */
export function on<D extends object>(double: D): On<Original<D>> {
  // `on(mailer.send)` means `on(mailer).send`.
  const method = methodInfoOf(double);
  const root = method?.double ?? stateOf(double, 'on()');
  const initialPath = method && method.member !== SELF ? [method.member] : [];

  const run = callingIteration();
  // `declare` calls `currentPlace` too, but only once the declaration is completed. The call here makes an `on()` in the
  // wrong place throw even if it is never completed.
  const isInIteration = run !== undefined && currentPlace('on()', root) !== undefined;
  const unfinished = isInIteration ? getOrCreateDeclarations(run).unfinished : declaringAttempt()?.unfinishedChains;

  const site = new Site(on);
  const chain = new OnChain({
    root,
    initialPath,
    unfinished,
    proxyTarget: on,
    declare: (path, args) => declareCall(site, root, path, args),
  });
  return chain.start as never;
}

/**
 * Declares a call of a method with no check of types, for a signature that defeats the compiler. A name with
 * dots is a path, as in `'orders.find'`.
 *
 * @example onCall(client, 'query', 'select 1', _).resolves(rows);
 */
export function onCall<Args extends readonly unknown[] = unknown[], Result = unknown>(
  double: object,
  method: PropertyKey,
  ...args: unknown[]
): Interaction<Args, Result> {
  const root = stateOf(double, 'onCall()');
  const key = toPropertyKey(method, 'onCall');
  // A member whose own name has a dot is not split.
  const mayBePath = typeof key === 'string' && !(key in double);
  const path = mayBePath ? key.split('.') : [key];
  return declareCall(new Site(onCall), root, path, args) as never;
}

/**
 * Declares that a property is read.
 *
 * @example onGet(config, 'debug').returns(true);
 */
export function onGet<D extends object, Key extends keyof Original<D>>(
  double: D,
  property: Key,
): Interaction<[], Original<D>[Key]> {
  const state = stateOf(double, 'onGet()');
  const key = toPropertyKey(property, 'onGet');
  return declare(new Site(onGet), state, key, 'get', []) as never;
}

/**
 * Declares that a property is assigned.
 *
 * @example onSet(light, 'level', 5).once();
 */
export function onSet<D extends object, Key extends keyof Original<D>>(
  double: D,
  property: Key,
  value: Arg<Original<D>[Key]>,
): Interaction<[value: Original<D>[Key]], void> {
  const state = stateOf(double, 'onSet()');
  const key = toPropertyKey(property, 'onSet');
  return declare(new Site(onSet), state, key, 'set', [value]) as never;
}

/**
 * Declares a call of any method, with any arguments.
 *
 * @example onAnyCall(logger).anyTimes();
 */
export function onAnyCall(double: object): Interaction<unknown[], unknown> {
  const site = new Site(onAnyCall);
  const state = stateOf(double, 'onAnyCall()');
  state.watchAll();
  doubtBlindSpies({ name: 'onAnyCall()', site }, [state]);
  return declare(site, state, ANY_METHOD, 'call', [anyArgs]) as never;
}

/**
 * Inside `interactions(...)` or a plain test: rejects each call that matches no interaction or stub, on these doubles, or on all if
 * none is named.
 *
 * @example interactions(({ mailer }) => { on(mailer).send(_); noOtherCalls(mailer); })
 */
export function noOtherCalls(...strictDoubles: object[]): void {
  const run = callingIteration();
  const site = new Site(noOtherCalls);
  const clause = run && !run.ended ? getOrCreateDeclarations(run).openClause : undefined;
  const attempt = declaringAttempt();
  const place = attempt ? { scope: attempt.scope, origin: originInPlainTest(attempt, site) } : clause;
  if (!place) {
    throw recordMisuse(
      'noOtherCalls() guards one when or one plain test, so it must be called inside interactions(...), or in that test itself.',
    );
  }

  attempt?.startChecking();
  const states = strictDoubles.map((double) => stateOf(double, 'noOtherCalls()'));
  for (const state of states) state.watchAll();
  doubtBlindSpies({ name: 'noOtherCalls()', site }, states);
  place.scope.noOtherCallsRules.push({ doubles: states, origin: place.origin, site });
}

/**
 * For the path `['orders', 'find']`, `orders` becomes a nested double, and the call of its method `find` is declared. An
 * empty path declares a call of `root` itself.
 */
function declareCall(
  site: Site,
  root: DoubleState,
  path: readonly PropertyKey[],
  args: readonly unknown[],
): DeclaredInteraction {
  const double = nestedDoubleAtPath(root, path.slice(0, -1));
  return declare(site, double, path.at(-1) ?? SELF, 'call', args);
}

/** Adds an interaction to the scope that is open. In a hook, it becomes a lasting stub of the double instead. */
export function declare(
  site: Site,
  double: DoubleState,
  member: PropertyKey | typeof ANY_METHOD,
  access: Access,
  args: readonly unknown[],
): DeclaredInteraction {
  const place = currentPlace('on()', double);
  const run = callingIteration();
  const watched = member === ANY_METHOD ? double : double.watch(member, access);
  const pattern = new Pattern(watched, member, access, args);
  const attempt = declaringAttempt();
  if (attempt) return declareInPlainTest(attempt, pattern, site);

  const unfinished = run && getOrCreateDeclarations(run).unfinished;
  const interaction = new DeclaredInteraction(pattern, place?.origin ?? OUTSIDE_ITERATION, site, unfinished);

  if (place) {
    place.scope.interactions.push(interaction);
  } else {
    watched.lastingStubs.all.push(interaction);
    noteStubOutsideIteration(interaction);
  }
  return interaction;
}

function stateOf(double: unknown, callerName: string): DoubleState {
  const state = isObject(double) ? doubles.get(double) : undefined;
  if (state) return state as DoubleState;

  // In `noOtherCalls(db.orders)`, the member of a mock becomes a nested double.
  const method = methodInfoOf(double);
  if (method?.double.kind === 'mock') return nestedDoubleAtPath(method.double, [method.member]);

  throw recordMisuse(
    `${callerName} needs a double, but got ${show(double)}. Make one with mock() or spy(), ` +
      'and pass the double itself, not its member: on(mailer).send(...), on(db).orders.find(...).' +
      (isFunction(double) ? ' For a function or a class, pass what spy() has returned.' : ''),
  );
}

function toPropertyKey(property: unknown, functionName: string): PropertyKey {
  if (typeof property === 'string' || typeof property === 'symbol') return property;
  if (typeof property === 'number') return String(property);
  throw recordMisuse(
    `${functionName}() needs a member's name, as in ${functionName}(double, 'size'), but got ${show(property)}.`,
  );
}

import { callingIteration, recordMisuse, withoutCountingCalls } from '../context/current.js';
import { Site } from '../support/site.js';
import { type AnyFunction, isFunction, isObject } from '../support/type-guards.js';
import { doubles } from '../values/describing/doubles.js';
import type { Arg } from '../values/matcher-types.js';
import { show } from '../values/printing/print.js';
import { currentPlace, declarationsOf } from './counting/declarations.js';
import { prepareBlanket } from './counting/unseen.js';
import { isAwaiting } from './declaring/callbacks.js';
import { type Access, type DoubleState, methodOf, SELF } from './declaring/double-state.js';
import { DeclaredInteraction, type Origin } from './declaring/interaction.js';
import { Pattern } from './declaring/pattern.js';
import type { Interaction, Original } from './double-types.js';
import { FUNCTION_METHODS, type MockMembers } from './doubles/mock-members.js';
import { nestedIn } from './doubles/nesting.js';
import { anyArgs } from './matchers.js';
import type { On } from './on-types.js';

const OUTSIDE: Origin = {
  place: () => 'a hook',
  group: 0,
  defaultCount: undefined,
  countRefusal: () => 'Outside an iteration nothing would check it. Give the count in given, or in interactions(...).',
};

function stateOf(double: unknown, caller: string): DoubleState {
  const state = isObject(double) ? doubles.get(double) : undefined;
  if (state) return state as DoubleState;
  const method = methodOf(double);
  if (method?.double.kind === 'mock') return nestedIn(method.double, method.member);
  throw recordMisuse(
    `${caller} needs a double, but got ${show(double)}. Make one with mock() or spy(), ` +
      'and pass the double itself, not its member: on(mailer).send(...), on(db).orders.find(...).',
  );
}

function declare(
  site: Site,
  double: DoubleState,
  member: PropertyKey | undefined,
  access: Access,
  args: readonly unknown[],
): never {
  const place = currentPlace('on()', double);
  const run = callingIteration();
  const holder = member === undefined ? double : double.watch(member, access);
  const interaction = new DeclaredInteraction(
    new Pattern(holder, member, access, args),
    place?.origin ?? OUTSIDE,
    site,
    run && declarationsOf(run).unfinished,
  );
  (place?.scope.interactions ?? holder.stubs.all).push(interaction);
  return interaction as never;
}

/** Tells `on(mailer).send.call(mailer, ...)` from a nested method of that name, as in `on(chain).eth.call(request)`. */
function isFunctionsOwn(
  state: DoubleState,
  path: readonly PropertyKey[],
  args: readonly unknown[],
  own: object,
): boolean {
  const [name, member] = path.slice(-2);
  if (name === undefined || member === undefined || !FUNCTION_METHODS.has(member)) return false;
  if (args.length > 0 && [null, undefined, state.self, own].includes(args[0] as object)) return true;
  if (member === 'apply' && args.length === 2 && isObject(args[0]) && Array.isArray(args[1])) return true;
  const holder = path.slice(0, -2).reduce(nestedIn, state);
  if (holder.kind === 'mock') return (holder as MockMembers).isMethod(name);
  const value: unknown = withoutCountingCalls(() => Reflect.get(holder.self, name));
  const real = methodOf(value)?.real ?? value;
  return (
    isFunction(real) && !doubles.has(real) && Reflect.get(real, member) === Reflect.get(Function.prototype, member)
  );
}

/**
 * Declares an interaction: `on(double).method(...args)`, at any depth, or `on(fn)(...args)` for a function. Inside
 * `interactions(...)` it expects exactly one call; in `given` it is a stub until it is given a count.
 *
 * @example on(prices).lookUp('apple').returns(3);
 * @example on(db).orders.find(1).resolves(order);
 */
export function on<D extends object>(double: D): On<Original<D>> {
  // on(mailer.send) is on(mailer).send.
  const method = methodOf(double);
  const state = method?.double ?? stateOf(double, 'on()');
  const run = callingIteration();
  const unfinished = run && currentPlace('on()', state) && declarationsOf(run).unfinished;
  const site = new Site(on);
  let begun: readonly PropertyKey[] = method && method.member !== SELF ? [method.member] : [];
  const reminder = (): string => {
    const path = begun.map((member) => `.${String(member)}`).join('');
    return (
      `on(${state.name})${path} declares nothing, because it is never called. ` +
      `Call it with the arguments to expect: on(${state.name})${path || '.method'}(anyArgs).`
    );
  };
  const finish = (path: readonly PropertyKey[], args: readonly unknown[]): unknown => {
    const [member = SELF, before] = [path.at(-1), path.slice(0, -1)];
    // A block that gives an unfinished on() awaits it.
    if (isAwaiting(member, args)) return (args[0] as AnyFunction)(along(before, false));
    if (isFunctionsOwn(state, path, args, start))
      return Reflect.apply(Reflect.get(Function.prototype, member) as AnyFunction, along(before), args);
    unfinished?.delete(reminder);
    return declare(site, before.reduce(nestedIn, state), member, 'call', args);
  };
  const along = (path: readonly PropertyKey[], hasThen: boolean = true): object =>
    new Proxy(on, {
      apply: (_target, _receiver, args: unknown[]) => finish(path, args),
      get: (_target, member) => {
        if (member === 'then') return hasThen ? along([...path, member]) : undefined;
        unfinished?.add(reminder);
        return along((begun = [...path, member]));
      },
    });
  unfinished?.add(reminder);
  const start = along(begun);
  return start as never;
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
  const [state, key] = [stateOf(double, 'onCall()'), propertyKey(method, 'onCall')];
  const path = typeof key === 'string' && !(key in double) ? key.split('.') : [key];
  return declare(new Site(onCall), path.slice(0, -1).reduce(nestedIn, state), path.at(-1), 'call', args);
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
  return declare(new Site(onGet), stateOf(double, 'onGet()'), propertyKey(property, 'onGet'), 'get', []);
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
  return declare(new Site(onSet), stateOf(double, 'onSet()'), propertyKey(property, 'onSet'), 'set', [value]);
}

function propertyKey(property: unknown, caller: string): PropertyKey {
  if (typeof property === 'string' || typeof property === 'symbol') return property;
  if (typeof property === 'number') return String(property);
  throw recordMisuse(`${caller}() needs a member's name, as in ${caller}(double, 'size'), but got ${show(property)}.`);
}

/**
 * Declares a call of any method, with any arguments.
 *
 * @example onAnyCall(logger).anyTimes();
 */
export function onAnyCall(double: object): Interaction<unknown[], unknown> {
  const [site, state] = [new Site(onAnyCall), stateOf(double, 'onAnyCall()')];
  prepareBlanket({ name: 'onAnyCall()', site }, [state]);
  return declare(site, state, undefined, 'call', [anyArgs]);
}

/**
 * Inside `interactions(...)`: rejects each call that matches no interaction or stub, on these doubles, or on all if
 * none is named.
 *
 * @example interactions(({ mailer }) => { on(mailer).send(_); noOtherCalls(mailer); })
 */
export function noOtherCalls(...strict: object[]): void {
  const run = callingIteration();
  const place = run && !run.ended ? declarationsOf(run).clause : undefined;
  if (!place) throw recordMisuse('noOtherCalls() guards one when, so it must be called inside interactions(...).');
  const [site, named] = [new Site(noOtherCalls), strict.map((double) => stateOf(double, 'noOtherCalls()'))];
  prepareBlanket({ name: 'noOtherCalls()', site }, named);
  place.scope.strictness.push({ doubles: named, origin: place.origin, site });
}

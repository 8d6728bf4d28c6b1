import { callingRun, refuse } from '../context/current.js';
import { isReference } from '../support/kinds.js';
import { Site } from '../support/site.js';
import { show } from '../text/print.js';
import { doubles } from '../values/doubles.js';
import type { Arg } from '../values/matcher-types.js';
import { currentPlace, declarationsOf } from './counting/declarations.js';
import { type Access, type DoubleState, SELF } from './declaring/call.js';
import { DeclaredInteraction, type Origin } from './declaring/interaction.js';
import { Pattern } from './declaring/pattern.js';
import type { Interaction, On, Original } from './double-types.js';
import { anyArgs } from './matchers.js';

const OUTSIDE: Origin = {
  place: () => 'a hook',
  group: 0,
  defaultCount: undefined,
  countRefusal: () => 'Outside an iteration nothing would check it. Give the count in given, or in interactions(...).',
};

function stateOf(double: unknown, caller: string): DoubleState {
  const state = isReference(double) ? doubles.get(double) : undefined;
  if (state) return state as DoubleState;
  throw refuse(
    `${caller} needs a double, but got ${show(double)}. Make one with mock() or spy(), ` +
      'and pass the double, not its method: on(mailer).send(...).',
  );
}

function declare(
  site: Site,
  double: DoubleState,
  member: PropertyKey | undefined,
  access: Access,
  args: readonly unknown[],
): never {
  const place = currentPlace('on()');
  const run = callingRun();
  const interaction = new DeclaredInteraction(
    new Pattern(double, member, access, args),
    place?.origin ?? OUTSIDE,
    site,
    run && declarationsOf(run).unfinished,
  );
  if (member !== undefined) double.watch(member, access);
  (place?.scope.interactions ?? double.stubs).push(interaction);
  return interaction as never;
}

/**
 * Declares an interaction: `on(double).method(...args)`, or `on(fn)(...args)` for a function. Inside
 * `interactions(...)` it expects exactly one call; in `given` it is a stub until it is given a count.
 *
 * @example on(prices).lookUp('apple').returns(3);
 */
export function on<D extends object>(double: D): On<Original<D>> {
  const state = stateOf(double, 'on()');
  const run = callingRun();
  const unfinished = run && currentPlace('on()') && declarationsOf(run).unfinished;
  const site = new Site(on);
  let begun: PropertyKey = SELF;
  const reminder = (): string =>
    `on(${state.name})${begun === SELF ? '' : `.${String(begun)}`} declares nothing, because it is never called. ` +
    `Call it with the arguments to expect: on(${state.name}).${begun === SELF ? 'method' : String(begun)}(anyArgs).`;
  const finish = (member: PropertyKey, args: readonly unknown[]): never => {
    unfinished?.delete(reminder);
    return declare(site, state, member, 'call', args);
  };
  unfinished?.add(reminder);
  return new Proxy(on, {
    apply: (_target, _receiver, args: unknown[]) => finish(SELF, args),
    get: (_target, member) => {
      if (member === 'then') return undefined;
      begun = member;
      unfinished?.add(reminder);
      return (...args: unknown[]) => finish(member, args);
    },
  }) as never;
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
  throw refuse(`${caller}() needs a property's name, as in ${caller}(double, 'size'), but got ${show(property)}.`);
}

/**
 * Declares a call of any method, with any arguments.
 *
 * @example onAnyCall(logger).anyTimes();
 */
export function onAnyCall(double: object): Interaction<unknown[], unknown> {
  return declare(new Site(onAnyCall), stateOf(double, 'onAnyCall()'), undefined, 'call', [anyArgs]);
}

/**
 * Inside `interactions(...)`: rejects each call that matches no interaction or stub, on these doubles, or on all if
 * none is named.
 */
export function noOtherCalls(...strict: object[]): void {
  const run = callingRun();
  const place = run && !run.ended ? declarationsOf(run).clause : undefined;
  if (!place) throw refuse('noOtherCalls() guards one when, so it must be called inside interactions(...).');
  place.scope.strictness.push({
    doubles: strict.map((double) => stateOf(double, 'noOtherCalls()')),
    origin: place.origin,
    site: new Site(noOtherCalls),
  });
}

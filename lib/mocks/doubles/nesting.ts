import { recordMisuse, withoutCountingCalls } from '../../context/current.js';
import { isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { doubles } from '../../values/describing/doubles.js';
import { show } from '../../values/printing/print.js';
import { describeMember, type DoubleState, type Member, methodOf } from '../declaring/double-state.js';
import { FunctionSpy, staticsOf } from './function-spy.js';
import type { MockMembers } from './mock-members.js';
import { createMock } from './mock.js';
import { WatchedObject } from './watched-object.js';

/** The double that a member is, or now becomes. Whatever the member was, it stays the same object. */
export function nestedIn(whole: DoubleState, member: PropertyKey): DoubleState {
  const double = whole instanceof FunctionSpy ? whole.statics : whole;
  const promoted = double.kind === 'mock' ? (double as MockMembers).promote(member) : undefined;
  return double.adopt(member, promoted ?? fromValue({ double, member }));
}

function fromValue(place: Member): DoubleState {
  const { double, member } = place;
  const read = (): unknown => withoutCountingCalls(() => Reflect.get(double.self, member));
  const value = read();
  const isInData = double.kind === 'mock' || (double as WatchedObject).isPartial;
  if (value === undefined && double.kind === 'spy' && isInData) {
    const made = createMock(place);
    (double as WatchedObject).add(member, made.self);
    return made;
  }
  const name = describeMember(double, member);
  if (!isObject(value))
    throw recordMisuse(
      `${name} is ${show(value)}, so it has no methods to declare. Check its name, or give it a double as its value.`,
    );
  if (value !== read()) {
    throw recordMisuse(
      `${name} is a new object each time that it is read, so its calls cannot be watched. ` +
        `Give it one value first: onGet(${double.name}, ${show(member)}).returns(mock()).`,
    );
  }
  const known = doubles.get(value) as DoubleState | undefined;
  if (known) return known;
  if (isFunction(value)) return staticsOf(methodOf(value)?.real ?? value, place);
  const watched = new WatchedObject(value, place, doubles);
  watched.isPartial = isInData && isPlainObject(value);
  return watched.watchMethods();
}

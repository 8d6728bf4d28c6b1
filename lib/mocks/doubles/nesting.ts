// `on(db).orders.find(1)` makes `db.orders` a nested double. If `db.orders` already is an object, that object is watched in
// place and not replaced, because the subject may hold it already.

import { recordMisuse } from '../../context/current.js';
import { isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { doubles } from '../../values/describing/doubles.js';
import { show } from '../../values/printing/print.js';
import { describeMember, type DoubleState, type Member } from '../declaring/double-state.js';
import { FunctionSpy, watchStatics } from './function-spy.js';
import { methodInfoOf } from './method-info.js';
import { MockState } from './mock-state.js';
import { createMock } from './mock.js';
import { readWithoutCounting } from './real-members.js';
import { WatchedObject } from './watched-object.js';

/** Returns the double at the end of the path. Each member on the way becomes a nested double, unless it is a double already. */
export function nestedDoubleAtPath(root: DoubleState, path: readonly PropertyKey[]): DoubleState {
  let double = root;
  for (const member of path) double = nestedDoubleAt(double, member);
  return double;
}

function nestedDoubleAt(double: DoubleState, member: PropertyKey): DoubleState {
  const owner = double instanceof FunctionSpy ? double.ensureStaticsWatched() : double;
  const nestedMock = owner instanceof MockState ? owner.toNestedMock(member) : undefined;
  const nested = nestedMock ?? doubleForValueOf({ double: owner, member });
  owner.setNested(member, nested);
  return nested;
}

/** For a member of a spy, or of a mock's data: returns a double that watches the member's value. */
function doubleForValueOf(place: Member): DoubleState {
  const { double: owner, member } = place;
  const value = readWithoutCounting(owner.self, member);
  const isOwnerPartial = owner instanceof WatchedObject && owner.isPartial;

  // A mock's data may leave out members that its type has. A new mock fills such a gap.
  if (value === undefined && isOwnerPartial) {
    const mock = createMock(place);
    owner.addMissingMember(member, mock.self);
    return mock;
  }

  assertWatchable(value, place);
  const existing = doubles.get(value) as DoubleState | undefined;
  if (existing) return existing;
  if (isFunction(value)) {
    const real = methodInfoOf(value)?.real ?? value;
    return watchStatics(real, place);
  }

  const watched = new WatchedObject(value, place, doubles);
  const isInMockData = owner.kind === 'mock' || isOwnerPartial;
  watched.isPartial = isInMockData && isPlainObject(value);
  watched.watchMethods();
  return watched;
}

function assertWatchable(value: unknown, { double: owner, member }: Member): asserts value is object {
  const name = describeMember(owner, member);
  if (!isObject(value)) {
    throw recordMisuse(
      `${name} is ${show(value)}, so it has no methods to declare. Check its name, or give it a double as its value.`,
    );
  }
  const secondValue = readWithoutCounting(owner.self, member);
  if (secondValue !== value) {
    throw recordMisuse(
      `${name} is a new object each time that it is read, so its calls cannot be watched. ` +
        `Give it one value first: onGet(${owner.name}, ${show(member)}).returns(mock()).`,
    );
  }
}

import { mock } from 'blockspec';
import { argumentCases } from '../support/argument-cases.js';

class Money {
  #n;
  constructor(n) {
    this.#n = n;
  }
  get amount() {
    return this.#n;
  }
  get negated() {
    return new Money(-this.#n);
  }
}
class Id {
  #n;
  constructor(n) {
    this.#n = n;
  }
  equals(other) {
    return this.#n === other.#n;
  }
}
class Secret {
  #n;
  constructor(n) {
    this.#n = n;
  }
  reveal() {
    return this.#n;
  }
}
class Tagged {
  #n;
  kind = 't';
  constructor(n) {
    this.#n = n;
  }
  reveal() {
    return this.#n;
  }
}
class Price {
  #n;
  #unit = 'EUR';
  constructor(n) {
    this.#n = n;
  }
  get unit() {
    return this.#unit;
  }
}
class Coded extends Error {
  #n;
  constructor(n) {
    super('x');
    this.#n = n;
  }
}
const weak = new WeakMap();
class Weak {
  kind = 'w';
  constructor(n) {
    weak.set(this, n);
  }
  toString() {
    return 'w' + weak.get(this);
  }
}
class Point {
  constructor(x) {
    this.x = x;
  }
}
const cycle = (n) => {
  const node = { n };
  node.self = [node];
  return node;
};
class Odd {
  get x() {
    throw 1;
  }
}
const [a, b] = [mock('a'), mock('b')];

describe('equality', () =>
  argumentCases([
    [() => [1], () => [1], () => ['1'], () => [1, 2], () => []],
    [() => [], () => []],
    [() => [NaN, 0], () => [NaN, 0], () => [NaN, -0]],
    [() => [{ x: [1] }], () => [{ x: [1] }], () => [{ x: [1, 2] }], () => [{}]],
    [() => [new Point(1)], () => [new Point(1)], () => [new Point(2)], () => [{ x: 1 }]],
    [
      () => [
        new Map([
          [{ k: 1 }, 2],
          [3, 4],
        ]),
      ],
      () => [
        new Map([
          [3, 4],
          [{ k: 1 }, 2],
        ]),
      ],
      () => [
        new Map([
          [{ k: 1 }, 2],
          [3, 5],
        ]),
      ],
      () => [new Map()],
    ],
    [
      () => [new Set([{ k: 1 }, 2])],
      () => [new Set([2, { k: 1 }])],
      () => [new Set([2, { k: 2 }])],
      () => [new Set([2, { k: 1 }, 3])],
    ],
    [() => [new Date(1)], () => [new Date(1)], () => [new Date(2)]],
    [() => [/a/g], () => [/a/g], () => [/a/]],
    [() => [Uint8Array.of(1)], () => [Uint8Array.of(1)], () => [Uint8Array.of(2)], () => [Int8Array.of(1)]],
    [() => [Uint8Array.of(1).buffer], () => [Uint8Array.of(1).buffer], () => [Uint8Array.of(2).buffer]],
    [
      () => [new Error('x', { cause: 1 })],
      () => [new Error('x', { cause: 1 })],
      () => [new Error('y', { cause: 1 })],
      () => [new Error('x')],
      () => [new TypeError('x', { cause: 1 })],
    ],
    [() => [cycle(1)], () => [cycle(1)], () => [cycle(2)]],
    [() => [{ [Symbol.for('k')]: 1 }], () => [{ [Symbol.for('k')]: 1 }], () => [{ [Symbol.for('k')]: 2 }]],
    [() => [new Money(1)], () => [new Money(1)], () => [new Money(2)]],
    [() => [new Id(1)], () => [new Id(1)], () => [new Id(2)]],
    [() => [new Price(1)], () => [new Price(1)], () => [new Price(2)], () => [new Price([1])]],
    [() => [new Coded(1n)], () => [new Coded(1n)], () => [new Coded(2n)]],
    [() => [new Weak(1)], () => [new Weak(1)], () => [new Weak(2)]],
    [() => [new Secret(1)], () => [new Secret(1)], () => [new Secret(2)]],
    [() => [new Tagged(1)], () => [new Tagged(1)], () => [new Tagged(2)]],
    [() => [new Headers({ k: 'v' })], () => [new Headers({ K: 'v' })], () => [new Headers({ k: 'w' })]],
    [() => [new URLSearchParams('k=1')], () => [new URLSearchParams('k=1')], () => [new URLSearchParams('k=2')]],
    [() => [new URL('file:///a')], () => [new URL('file:///a')], () => [new URL('file:///b')]],
    [() => [b], () => [b], () => [mock('b')]],
    [() => [{ to: b }], () => [{ to: b }], () => [{ to: a }]],
    [() => [new Odd()], () => [new Odd()], () => [Object.create(null)]],
  ]));

import { interactionCase } from '../support/interaction-case.js';
import { green, red, scenarios } from '../support/run-mocha.js';

const CLASSES = `
  class Money { #n; constructor(n) { this.#n = n; } get amount() { return this.#n; } get negated() { return new Money(-this.#n); } }
  class Id { #n; constructor(n) { this.#n = n; } equals(other) { return this.#n === other.#n; } }
  class Secret { #n; constructor(n) { this.#n = n; } reveal() { return this.#n; } }
  class Tagged { #n; kind = 't'; constructor(n) { this.#n = n; } reveal() { return this.#n; } }
  class Price { #n; #unit = 'EUR'; constructor(n) { this.#n = n; } get unit() { return this.#unit; } }
  class Coded extends Error { #n; constructor(n) { super('x'); this.#n = n; } }
  const weak = new WeakMap(); class Weak { kind = 'w'; constructor(n) { weak.set(this, n); } toString() { return 'w' + weak.get(this); } }
  class Point { constructor(x) { this.x = x; } }
  const cycle = (n) => { const node = { n }; node.self = [node]; return node; };
  const one = new Secret(1), list = [1];`.replaceAll('\n', ' ');

/** Expected arguments, arguments that match, and arguments that do not. */
const CASES = [
  ['1', '1', "'1'", '1, 2', '1, undefined', ''],
  ['', '', 'undefined'],
  ['NaN, 0', 'NaN, 0', 'NaN, -0'],
  ['{ x: [1] }', '{ x: [1] }', '{ x: [1, 2] }', '{ x: [1], y: undefined }', '{}'],
  ['new Point(1)', 'new Point(1)', 'new Point(2)', '{ x: 1 }'],
  [
    'new Map([[{ k: 1 }, 2], [3, 4]])',
    'new Map([[3, 4], [{ k: 1 }, 2]])',
    'new Map([[{ k: 1 }, 2], [3, 5]])',
    'new Map()',
  ],
  ['new Set([{ k: 1 }, 2])', 'new Set([2, { k: 1 }])', 'new Set([2, { k: 2 }])', 'new Set([2, { k: 1 }, 3])'],
  ['new Date(1)', 'new Date(1)', 'new Date(2)'],
  ['/a/g', '/a/g', '/a/'],
  ['Uint8Array.of(1)', 'Uint8Array.of(1)', 'Uint8Array.of(2)', 'Int8Array.of(1)'],
  ['Uint8Array.of(1).buffer', 'Uint8Array.of(1).buffer', 'Uint8Array.of(2).buffer'],
  [
    "new Error('x', { cause: 1 })",
    "new Error('x', { cause: 1 })",
    "new Error('y', { cause: 1 })",
    "new Error('x')",
    "new TypeError('x', { cause: 1 })",
  ],
  ['cycle(1)', 'cycle(1)', 'cycle(2)'],
  ['{ [Symbol.for("k")]: 1 }', '{ [Symbol.for("k")]: 1 }', '{ [Symbol.for("k")]: 2 }'],
  ['new Money(1)', 'new Money(1)', 'new Money(2)'],
  ['new Id(1)', 'new Id(1)', 'new Id(2)'],
  ['new Price(1)', 'new Price(1)', 'new Price(2)', 'new Price([1])'],
  ['new Coded(1n)', 'new Coded(1n)', 'new Coded(2n)'],
  ['new Weak(1)', 'new Weak(1)', 'new Weak(2)'],
  ['one', 'new Secret(1)', 'new Secret(2)'],
  ['new Tagged(1)', 'new Tagged(1)', 'new Tagged(2)'],
  ["new Headers({ k: 'v' })", "new Headers({ K: 'v' })", "new Headers({ k: 'w' })"],
  ["new URLSearchParams('k=1')", "new URLSearchParams('k=1')", "new URLSearchParams('k=2')"],
  ["new URL('file:///a')", "new URL('file:///a')", "new URL('file:///b')"],
  ['b', 'b', "mock('b')"],
  ['{ to: b }', '{ to: b }', '{ to: a }'],
  ['_', 'undefined', '', '1, 2'],
  ['1, anyArgs', '1', '', '2, 3'],
  ['anyArgs', '1, 2, 3'],
  ['that((n) => n > 1)', '2', '1'],
  ['that((n) => expect(n).to.equal(2))', '2', '1'],
  ['that((user) => user.active)', '{ active: true }', '{}', 'null'],
  ['not(1)', '2', '1'],
  ['not(sinon.match.string)', '2', "'x'"],
  ['same(list)', 'list', '[1]'],
  ['sinon.match({ x: 1 })', '{ x: 1, y: 2 }', '{ x: 2 }', 'null'],
  ['{ id: _, tags: [sinon.match.string] }', "{ id: 1, tags: ['x'] }", '{ id: 1, tags: [1] }', "{ tags: ['x'] }"],
  ['new Set([{ k: _ }, { k: 1 }])', 'new Set([{ k: 1 }, { k: 2 }])', 'new Set([{ k: 3 }, { k: 2 }])'],
  ['sinon.match((user) => user.id)', '{ id: 1 }', 'null'],
  ['new (Point.Odd ??= class { get x() { throw 1; } })()', 'new Point.Odd()', 'Object.create(null)'],
  ['new Set([_, 1])', 'new Set([1, 2])', 'new Set([2, 3])'],
];

describe('arguments', () => {
  const scenario = scenarios();
  const spec = (expected, given) => CLASSES + interactionCase(`a.run(${given})`, `on(a).run(${expected})`);
  for (const [expected, match, ...misses] of CASES) {
    scenario(`(${expected}) match (${match})`, spec(expected, match), green);
    for (const miss of misses)
      scenario(`(${expected}) do not match (${miss})`, spec(expected, miss), red(/^Too few calls/));
  }

  for (const made of ['new (Point.Blank ??= class {})()', 'Promise.resolve(1)', 'new WeakMap()', '() => 1']) {
    scenario(`two of ${made}, whose state cannot be read, differ`, spec(made, made), red(/^Too few calls/));
  }

  for (const member of ['equals() { throw new Error(); }', '*[Symbol.iterator]() { for (;;) yield 1; }']) {
    const odd = `class Odd { n = 1; ${member} }`;
    scenario(
      `of a ${odd} cannot be compared`,
      odd + interactionCase('try { a.run(new Odd()) } catch {}', 'on(a).run(new Odd()).never()'),
      red('Argument 1 could not be compared'),
    );
  }

  const mutating = 'const items = [1]; a.run(items); items.push(2)';
  scenario('are matched as they were at the call', interactionCase(mutating, 'on(a).run([1])'), green);
  scenario(
    'are printed as they were at the call',
    interactionCase(mutating, 'on(a).run([1, 2])'),
    red('most similar first:\n    a.run([ 1 ])\n'),
  );
});

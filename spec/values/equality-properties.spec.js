import { expect } from 'chai';
import { runMocha, sourceOf } from '../support/run-mocha.js';

/** Pairs of values that are built alike, from plans that are the same, one step apart, or unrelated. */
const PAIRS = sourceOf(async () => {
  const { default: fc } = await import('fast-check');
  class Point {}
  class Vector {}
  class Blank {}
  class Secret {
    #value;
    constructor(value) {
      this.#value = value;
    }
    reveal() {
      return this.#value;
    }
  }
  class Entity {
    equals(other) {
      return Object.is(this.a, other.a);
    }
  }
  const members = (items) => Object.fromEntries(items.map((item, index) => ['abc'[index], item]));
  const ORDINARY = {
    array: (items) => items,
    object: members,
    bare: (items) => Object.assign(Object.create(null), members(items)),
    symbols: (items) => ({ [Symbol.for('k')]: items }),
    set: (items) => new Set(items),
    backwardsSet: (items) => new Set(items.toReversed()),
    map: (items) => new Map(items.map((item, index) => [item, index % 2])),
    point: (items) => Object.assign(new Point(), { items }),
    vector: (items) => Object.assign(new Vector(), { items }),
    error: (items) => Object.assign(new RangeError(`${items.length}`), members(items)),
    date: (items) => new Date(items.length),
    regExp: (items) => new RegExp('a', 'gim'.slice(items.length)),
    bytes: (items) => Uint8Array.from(items, (item) => Number(Boolean(item))),
    buffer: (items) => Buffer.alloc(items.length),
    boxed: (items) => Object(items.length),
    hidden: (items) => Object.defineProperty({}, 'a', { value: ['hidden', ...items] }),
    hiddenSymbol: (items) => Object.defineProperty({}, Symbol.for('k'), { value: ['hidden', ...items] }),
    getter: (items) => Object.defineProperty({}, 'a', { get: () => items[0], enumerable: true }),
    sparse: (items) => Object.assign([], { length: items.length }, items.slice(1)),
    namedArray: (items) => Object.assign([], members(items)),
    arrayLike: (items) => Object.assign({}, items),
    arguments: (items) =>
      (function () {
        return arguments;
      })(...items),
    boxedText: (items) => Object('a'.repeat(items.length)),
    boxedBigInt: (items) => Object(BigInt(items.length)),
    namedBox: (items) => Object.assign(Object(1), members(items)),
    namedDate: (items) => Object.assign(new Date(0), members(items)),
    namedMap: (items) => Object.assign(new Map(), members(items)),
    mapValues: (items) => new Map(items.entries()),
    cause: (items) => new RangeError('0', { cause: items }),
    aggregate: (items) => new AggregateError(items, '0'),
    namedBytes: (items) => Object.assign(new Uint8Array(1), members(items)),
    symbolBytes: (items) => Object.assign(Buffer.alloc(1), { [Symbol.for('k')]: items }),
    floats: (items) => Float64Array.from(items, (item) => (typeof item === 'number' ? item : 2)),
    arrayBuffer: (items) => Object.assign(new ArrayBuffer(1), members(items)),
    dataView: (items) => new DataView(Uint8Array.of(0, 0, 1, 0).buffer, items.length, 1),
    shared: (items) => ({ a: items, b: items }),
    cycle: (items) => (items.push(items), items),
  };
  const ODD = {
    blank: () => new Blank(),
    secret: (items) => new Secret(items),
    entity: (items) => Object.assign(new Entity(), members(items)),
    promise: () => Promise.resolve(),
    weak: () => new WeakMap(),
  };
  const LEAVES = [0, -0, 1, NaN, 1n, '', '1', true, null, undefined];

  globalThis.pairs = (isOdd, seed, numRuns) => {
    const makers = { ...ORDINARY, ...(isOdd && ODD) };
    const { plan } = fc.letrec((tie) => ({
      plan: fc.oneof({ maxDepth: 3 }, fc.nat(LEAVES.length - 1), {
        weight: 3,
        arbitrary: fc.tuple(fc.constantFrom(...Object.keys(makers)), fc.array(tie('plan'), { maxLength: 3 })),
      }),
    }));
    const build = (one) => (typeof one === 'number' ? LEAVES[one] : makers[one[0]](one[1].map(build)));
    const edit = (one, [step, ...path], part) =>
      step === undefined || !one[1]?.length
        ? part
        : [one[0], one[1].with(step % one[1].length, edit(one[1][step % one[1].length], path, part))];
    const path = fc.option(fc.array(fc.nat(2), { maxLength: 3 }), { freq: 3 });
    const otherMaker = fc.option(fc.constantFrom(...Object.keys(makers)), { freq: 2 });
    return fc.sample(fc.tuple(plan, path, plan, otherMaker), { seed, numRuns }).map(([one, steps, part, maker]) => {
      let other = one;
      // Some pairs have the same parts in another kind of object.
      if (steps?.length === 0 && maker && Array.isArray(one)) other = [maker, one[1]];
      else if (steps) other = edit(one, steps, part);
      return { plans: JSON.stringify([one, other]), build: () => [build(one), build(other)] };
    });
  };
});

/** Runs one call against one count for each pair, and gives each test's state. */
async function outcomes(pairs, counts) {
  const spec = `${PAIRS}
    const { isDeepStrictEqual } = await import('node:util');
    const rows = pairs(${pairs});
    // Node 24 throws for some Sets with null in them, and so gives no answer to compare with.
    const ask = (values) => { try { return isDeepStrictEqual(...values); } catch {} };
    log(rows.map(({ plans, build }) => ({ plans, isEqual: ask(build()) })));
    for (const count of ${JSON.stringify(counts)})
      feature('#iterationIndex').where(rows)
        .given(({ build }) => ({ send: mock('send'), values: build() }))
        .when(({ send, values }) => send(values[1]))
        .then(interactions(({ send, values }) => on(send)(values[0]).times(count)));`;
  const run = await runMocha(spec, { needsOwnProcess: true });
  const [rows] = run.log;
  expect(rows, run.stderr).to.be.an('array');
  expect(run.messages.filter((message) => !message.startsWith('Too '))).to.deep.equal([]);
  expect(run.states).to.have.length(rows.length * counts.length);
  return rows.map((row, index) => ({
    ...row,
    passes: counts.map((_count, position) => run.states[position * rows.length + index] === 'passed'),
  }));
}

describe('equality, on random values', () => {
  it('agrees with util.isDeepStrictEqual on ordinary ones', async () => {
    const rows = await outcomes('false, 20261221, 5000', [1]);
    expect(rows.filter(({ isEqual, passes }) => passes[0] === !isEqual && isEqual !== undefined)).to.deep.equal([]);
    expect(rows.filter(({ isEqual }) => isEqual).length).to.be.within(1000, 4000);
  });

  it('satisfies exactly one of .never() and .once() for any call', async () => {
    const rows = await outcomes('true, 20261222, 2000', [0, 1]);
    expect(rows.filter(({ passes: [never, once] }) => never === once)).to.deep.equal([]);
    expect(rows.filter(({ passes }) => passes[0]).length).to.be.within(400, 1600);
  });
});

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
    return fc
      .sample(fc.tuple(plan, fc.option(fc.array(fc.nat(2), { maxLength: 3 }), { freq: 3 }), plan), { seed, numRuns })
      .map(([one, path, part]) => {
        const other = path ? edit(one, path, part) : one;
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
    const rows = await outcomes('false, 20261221, 3000', [1]);
    expect(rows.filter(({ isEqual, passes }) => passes[0] === !isEqual && isEqual !== undefined)).to.deep.equal([]);
    expect(rows.filter(({ isEqual }) => isEqual).length).to.be.within(600, 2400);
  });

  it('satisfies exactly one of .never() and .once() for any call', async () => {
    const rows = await outcomes('true, 20261222, 2000', [0, 1]);
    expect(rows.filter(({ passes: [never, once] }) => never === once)).to.deep.equal([]);
    expect(rows.filter(({ passes }) => passes[0]).length).to.be.within(400, 1600);
  });
});

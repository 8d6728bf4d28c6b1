// Each workload is the same work twice, with the same assertions: as blockspec, and as hand-written Mocha with chai.
// One is for Vitest too.

const rowsOf = (count) => `const rows = Array.from({ length: ${count} }, (_, a) => ({ a, b: 1, sum: a + 1 }));`;
const BLOCKSPEC = "import { feature, interactions, mock, on } from 'blockspec';";
const PEER = "import { expect } from 'chai';";
const OURS = BLOCKSPEC + PEER;

function table(count, modifier = '') {
  return {
    ours: {
      'a.spec.mjs': `${OURS} ${rowsOf(count)}
        feature('#a plus #b is #sum')${modifier}
          .given('a list with #a', ({ a }) => ({ list: [a] }))
          .when('#b is added', ({ list, b }) => list.push(b))
          .then('the total is #sum', ({ list, sum }) => expect(list[0] + list[1]).to.equal(sum))
          .where(rows);`,
    },
    peer: {
      'a.spec.mjs': `${PEER} ${rowsOf(count)}
        describe('sums', () => {
          for (const { a, b, sum } of rows) it(\`\${a} plus \${b} is \${sum}\`, () => {
            const list = [a];
            list.push(b);
            expect(list[0] + list[1]).to.equal(sum);
          });
        });`,
    },
  };
}

function plain(files, each) {
  const many = (head, one) =>
    Object.fromEntries(
      Array.from({ length: files }, (_, file) => [
        `${file}.spec.mjs`,
        head + Array.from({ length: each }, (_, n) => one(`${file}.${n}`, n)).join('\n'),
      ]),
    );
  return {
    ours: many(
      OURS,
      (name, n) =>
        `feature('${name}').given('a list', () => ({ list: [] })).when('${n} is added', ({ list }) => list.push(${n})).then('it is there', ({ list }) => expect(list[0]).to.equal(${n}));`,
    ),
    peer: many(
      PEER,
      (name, n) =>
        `describe('${name}', () => { it('adds ${n}', () => { const list = []; list.push(${n}); expect(list[0]).to.equal(${n}); }); });`,
    ),
  };
}

const SUBJECT = 'const update = (store, a) => { store.save(a, store.load(a)); store.save(a, 0); };';
const mocks = {
  ours: {
    'a.spec.mjs': `${BLOCKSPEC} ${rowsOf(5000)} ${SUBJECT}
      feature('updating #a')
        .given('a store', () => ({ store: mock('store') }))
        .when('#a is updated', ({ store, a }) => update(store, a))
        .then('it is loaded and saved', interactions(({ store, a }) => {
          on(store).load(a).returns(7);
          on(store).save(a, 7);
          on(store).save(a, 0);
        }))
        .where(rows);`,
  },
  peer: {
    'a.spec.mjs': `import sinon from 'sinon'; ${rowsOf(5000)} ${SUBJECT}
      describe('updating', () => {
        afterEach(() => sinon.restore());
        for (const { a } of rows) it(\`updating \${a}\`, () => {
          const store = { load: sinon.stub().returns(7), save: sinon.stub() };
          update(store, a);
          sinon.assert.calledOnceWithExactly(store.load, a);
          sinon.assert.calledWithExactly(store.save, a, 7);
          sinon.assert.calledWithExactly(store.save, a, 0);
        });
      });`,
  },
};

const SERVICE = `
  export interface Prices { lookUp(sku: string): Promise<number>; }
  export interface Orders { save(order: { sku: string; total: number }): Promise<void>; }
  export async function order(prices: Prices, orders: Orders, sku: string, count: number): Promise<number> {
    const total = (await prices.lookUp(sku)) * count;
    await orders.save({ sku, total });
    return total;
  }`;

/** A suite as people write it: 100 TypeScript files of ten tests. */
function typeScriptSuite(head, one) {
  const file = (index) =>
    `${head} import { order, type Orders, type Prices } from './service.js';\n` +
    Array.from({ length: 10 }, (_, n) => one(`ordering ${index}.${n}`, n + 1)).join('\n');
  const specs = Array.from({ length: 100 }, (_, index) => [`${index}.spec.ts`, file(index)]);
  return { 'package.json': '{ "type": "module" }', 'service.ts': SERVICE, ...Object.fromEntries(specs) };
}

const suite = {
  args: ['--import=tsx'],
  ours: typeScriptSuite(
    OURS,
    (name, n) => `feature('${name}')
      .given('a price list and a store', () => ({ prices: mock<Prices>('prices'), orders: mock<Orders>('orders') }))
      .and('tea costs 3', ({ prices }) => on(prices).lookUp('tea').resolves(3))
      .when('${n} are ordered', ({ prices, orders }) => order(prices, orders, 'tea', ${n}))
      .then('the order is saved', interactions(({ orders }) => { on(orders).save({ sku: 'tea', total: ${3 * n} }); }))
      .and('the total is given', ({ result }) => expect(result).to.equal(${3 * n}));`,
  ),
  peer: typeScriptSuite(
    `${PEER} import sinon from 'sinon';`,
    (name, n) => `describe('${name}', () => {
      afterEach(() => sinon.restore());
      it('saves the order and gives the total', async () => {
        const prices = { lookUp: sinon.stub() }, orders = { save: sinon.stub() };
        prices.lookUp.withArgs('tea').resolves(3);
        const result = await order(prices as Prices, orders as Orders, 'tea', ${n});
        sinon.assert.calledOnceWithExactly(orders.save, { sku: 'tea', total: ${3 * n} });
        expect(result).to.equal(${3 * n});
      });
    });`,
  ),
  vitest: typeScriptSuite(
    "import { describe, expect, it, vi } from 'vitest';",
    (name, n) => `describe('${name}', () => {
      it('saves the order and gives the total', async () => {
        const prices = { lookUp: vi.fn().mockResolvedValue(3) }, orders = { save: vi.fn() };
        const result = await order(prices as Prices, orders as Orders, 'tea', ${n});
        expect(orders.save).toHaveBeenCalledExactlyOnceWith({ sku: 'tea', total: ${3 * n} });
        expect(result).toBe(${3 * n});
      });
    });`,
  ),
};

function generated(runs) {
  const head = "import * as fc from 'fast-check';";
  return {
    ours: {
      'a.spec.mjs': `${BLOCKSPEC} ${head} import { forAll } from 'blockspec/fast-check';
        feature('adding')
          .where(forAll({ list: fc.array(fc.nat()), item: fc.nat() }, { runs: ${runs} }))
          .given('a copy of the list', ({ list }) => ({ copy: [...list] }))
          .when('an item is added', ({ copy, item }) => copy.push(item))
          .then('it is one longer', ({ result, list }) => result === list.length + 1);`,
    },
    peer: {
      'a.spec.mjs': `${head}
        it('adding', () => fc.assert(
          fc.asyncProperty(fc.array(fc.nat()), fc.nat(), async (list, item) => [...list].push(item) === list.length + 1),
          { numRuns: ${runs} },
        )).timeout(0);`,
    },
  };
}

const PLUGIN = ['--require', 'blockspec/plugin'];

/** Beside a tenth of the rows, a flat cost for each gives at most 10x. */
const failingRows = (count) => ({
  'a.spec.mjs': `${BLOCKSPEC} ${rowsOf(count)} feature('#a plus #b').expect(({ a, b, sum }) => a + b === sum + 1).where(rows);`,
});

/** Beside a tenth of the work, a flat cost for each part gives at most 10x. */
function tenfold(name, count, spec, args = []) {
  const files = (n) => ({
    'a.spec.mjs': `import { feature, inAnyOrder, interactions, like, matches, mock, on, step, verifyEach } from 'blockspec';
    const ids = Array.from({ length: ${n} }, (_, id) => id); feature('f').timeout(0)${spec};`,
  });
  return {
    name: `${count.toLocaleString('en')} ${name}, beside a tenth`,
    pairs: 3,
    args,
    ours: files(count),
    peer: files(count / 10),
  };
}

const COUNT_SECONDS = `
  import { expect } from 'chai';
  async function countSeconds() {
    for (let second = 0; second < 3600; second++) await new Promise((resolve) => setTimeout(resolve, 1000));
  }`;
const hourOfTimers = {
  ours: {
    'a.spec.mjs': `import { fakeClock, feature } from 'blockspec'; ${COUNT_SECONDS}
      feature('an hour').use(fakeClock({ now: 0 })).when(() => countSeconds()).then(() => expect(Date.now()).to.equal(3_600_000));`,
  },
  peer: {
    'a.spec.mjs': `import sinon from 'sinon'; ${COUNT_SECONDS}
      it('an hour', async () => {
        const clock = sinon.useFakeTimers({ now: 0, toFake: ['setTimeout', 'Date'] });
        await Promise.all([countSeconds(), clock.tickAsync(3_600_000)]);
        expect(Date.now()).to.equal(3_600_000);
        clock.restore();
      });`,
  },
};

export const WORKLOADS = [
  { name: 'one test', pairs: 61, ...plain(1, 1) },
  { name: 'a TypeScript suite of 1,000 features', pairs: 11, ...suite },
  { name: 'the TypeScript suite with the plugin', pairs: 11, ...suite, vitest: undefined, ourArgs: PLUGIN },
  {
    name: 'the TypeScript suite with the plugin, on its first run',
    pairs: 5,
    ...suite,
    vitest: undefined,
    ourArgs: PLUGIN,
    isFirstRun: true,
  },
  {
    name: 'the TypeScript suite with the plugin, as ES modules',
    pairs: 11,
    ...suite,
    vitest: undefined,
    args: ['-r', 'tsx/esm'],
    ourArgs: PLUGIN,
  },
  {
    name: 'the TypeScript suite with --probe=when, beside itself without',
    pairs: 5,
    ...suite,
    peer: suite.ours,
    vitest: undefined,
    ourArgs: ['--probe=when'],
  },
  { name: '2,000 features in 200 files', pairs: 41, ...plain(200, 10) },
  { name: '10,000 rows', pairs: 41, ...table(10_000) },
  { name: '100,000 rows', pairs: 3, ...table(100_000) },
  { name: '100,000 rows with .rollup()', pairs: 3, ...table(100_000, '.rollup()') },
  { name: '10,000 generated rows, beside fc.assert', pairs: 11, ...generated(10_000) },
  {
    name: '1,000,000 generated rows, beside 100,000',
    pairs: 3,
    ours: generated(1_000_000).ours,
    peer: generated(100_000).ours,
  },
  { name: 'an hour of one-second timers, beside tickAsync', pairs: 11, ...hourOfTimers },
  { name: '5,000 tests with a mock', pairs: 15, ...mocks },
  {
    name: '20,000 failing rows, beside 2,000',
    pairs: 3,
    fails: true,
    ours: failingRows(20_000),
    peer: failingRows(2000),
  },
  {
    name: '20,000 failing rows with the plugin, beside 2,000',
    pairs: 3,
    fails: true,
    args: PLUGIN,
    ours: failingRows(20_000),
    peer: failingRows(2000),
  },
  tenfold(
    'keys in a recorded verifyEach',
    20_000,
    `.given(() => ({ stock: Object.fromEntries(ids.map((id) => ['k' + id, [id]])) }))
      .expect(({ stock }) => verifyEach(Object.keys(stock), (key) => stock[key].at(0) >= 0))`,
    PLUGIN,
  ),
  tenfold(
    'objects in inAnyOrder',
    20_000,
    `.expect(() => matches(ids.map((id) => ({ id, tags: ['a'] })).reverse(), inAnyOrder(ids.map((id) => (id % 2 ? like({ id }) : { id, tags: ['a'] })))))`,
  ),
  tenfold(
    'async steps',
    200_000,
    `.expect(async () => { for (const id of ids) await step('s', async () => id >= 0); })`,
  ),
  tenfold(
    'declarations on one double',
    20_000,
    `.given(() => ({ store: mock('store') })).and(({ store }) => { for (const id of ids) on(store).load(id).returns(id); })
      .when(({ store }) => { for (const id of ids) store.save(store.load(id)); })
      .then(interactions(({ store }) => { for (const id of ids) on(store).save(id); }))`,
  ),
];

/** 500 features of ten blocks, and the same steps as plain tests, for the type checker. */
export const TYPED = (() => {
  const many = (head, one) => head + Array.from({ length: 500 }, (_, n) => one(n)).join('\n');
  return {
    ours: many(
      "import { feature, thrown } from 'blockspec';",
      (n) => `feature<{ a: number }>('f${n}')
        .given('a list', ({ a }) => ({ list${n}: [a] })).and('a name', () => ({ name: 'x' })).and('a map', ({ name }) => ({ map: new Map([[name, ${n}]]) }))
        .when('pushing', ({ list${n}, a }) => list${n}.push(a)).then('two', ({ result }) => result === 2).and('named', ({ map, name }) => map.has(name))
        .when('parsing', ({ name }) => JSON.parse(name) as object).then('refused', thrown(SyntaxError)).and('why', ({ error }) => error.message !== '')
        .cleanup('clearing', ({ map }) => map.clear()).where([{ a: 1 }]);`,
    ),
    peer: many(
      PEER,
      (n) => `describe('f${n}', () => { for (const { a } of [{ a: 1 }]) it('runs', () => {
        const list${n} = [a], name = 'x', map = new Map([[name, ${n}]]);
        expect(list${n}.push(a)).to.equal(2); expect(map.has(name)).to.equal(true);
        expect(() => JSON.parse(name) as object).to.throw(SyntaxError).with.property('message').not.equal('');
        map.clear(); }); });`,
    ),
  };
})();

const fields = (row, between) =>
  Object.entries(row)
    .map((entry) => entry.join(': '))
    .join(between);
const WRITERS = {
  csv: (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'),
  json: (rows) => JSON.stringify(rows, null, 2),
  jsonl: (rows) => rows.map((row) => JSON.stringify(row)).join('\n'),
  yaml: (rows) => rows.map((row) => `- ${fields(row, '\n  ')}`).join('\n'),
};

/** Reading ten times the rows, in a process that does nothing else. */
export const FILES = Object.entries(WRITERS).map(([format, write]) => {
  const filesOf = (length) => ({
    [`rows.${format}`]: write(
      Array.from({ length }, (_, id) => ({ id, name: `name ${id}`, price: id / 4, sale: id % 2 === 0, city: 'Oslo' })),
    ),
    'read.mjs': `import { fromFile } from 'blockspec'; fromFile('rows.${format}')({ name: 'f', file: 'read.mjs' });`,
  });
  return { name: `reading 100,000 rows of ${format}, beside 10,000`, large: filesOf(100_000), small: filesOf(10_000) };
});

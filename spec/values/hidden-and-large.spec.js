import { allGreen, green, red, scenariosBothWays } from '../support/run-mocha.js';

/** Returns a feature that calls a mock with `actual`, and demands a call with `expected`. */
const call = (actual, expected) => `
  feature('f').given(() => ({ save: mock('save') }))
    .when(({ save }) => save(${actual}))
    .then(interactions(({ save }) => on(save)(${expected})));`;

describe('state that is not enumerable', () => {
  const scenario = scenariosBothWays();
  const USER = "const user = (token) => Object.defineProperty({ id: 1 }, 'token', { value: token });";
  // Node 20 and 22 have no SuppressedError. The class here keeps its state as the native one does.
  const SUPPRESSED = `
    const Suppressed = globalThis.SuppressedError ?? class extends Error {
      constructor(error, suppressed, message) {
        super(message);
        Object.defineProperties(this, { error: { value: error }, suppressed: { value: suppressed } });
      }
    };`;

  scenario(
    'differs from a wrong value',
    USER + call("{ id: 1, token: 'WRONG' }", "user('right')"),
    red(/at \.token is 'WRONG', not 'right'/),
  );
  scenario(
    'differs in the error that a SuppressedError holds, and in the one that it suppressed',
    SUPPRESSED +
      call('new Suppressed(1, 2)', 'new Suppressed(3, 2)') +
      call('new Suppressed(1, 2)', 'new Suppressed(1, 4)'),
    red(/at \.error is 1, not 3/, /at \.suppressed is 2, not 4/),
  );
  scenario(
    'matches where the manual says that it does',
    USER +
      SUPPRESSED +
      call("{ id: 1, token: 'right' }", "user('right')") +
      call("user('right')", "{ id: 1, token: 'right' }") +
      call("user('one')", "user('other')") +
      call('new Suppressed(1, 2)', 'new Suppressed(1, 2)') +
      call("new Error('m', { cause: undefined })", "new Error('m')") +
      call('new Date(NaN)', 'new Date(NaN)') +
      call('Object.assign(/a/g, { lastIndex: 1 })', '/a/g'),
    allGreen(7),
  );
  scenario(
    'is kept in the copy that changes() takes, as is a property of a Buffer',
    `feature('f')
      .given(() => ({ state: { error: new Error('m', { cause: { n: 1 } }), bytes: Object.assign(Buffer.of(1), { tag: 'a' }) } }))
      .when(({ state }) => { state.error.cause.n++; })
      .then(changes(({ state }) => state, (before, after) => before.error.cause.n === 1 && matches(before.bytes, after.bytes)));`,
    green,
  );
});

describe('changes(), with a Temporal value', () => {
  const scenario = scenariosBothWays();
  const moving = (days, clause) => `
    feature('f').given(() => ({ order: { due: Dates.PlainDate.from('2020-01-01') } }))
      .when(({ order }) => { if (${days}) order.due = order.due.add({ days: ${days} }); })
      .then(changes(${clause}));`;
  const CLAUSES = [
    '({ order }) => order, (before, after) => before.due.until(after.due).days === 1',
    '({ order }) => order.due, (before, after) => Dates.PlainDate.compare(before, after) < 0',
    '({ order }) => order, (before, after) => before.due !== after.due',
    '({ order }) => order.due, (before, after) => before !== after',
  ];

  for (const [name, source] of [
    ['from the polyfill', 'Polyfill'],
    ['that is native where Node has it', 'globalThis.Temporal ?? Polyfill'],
  ]) {
    const spec = (days) =>
      `import { Temporal as Polyfill } from 'temporal-polyfill'; const Dates = ${source};` +
      CLAUSES.map((clause) => moving(days, clause)).join('');
    scenario(`${name}, passes if it moved`, spec(1), allGreen(CLAUSES.length));
    scenario(
      `${name}, fails if it stayed`,
      spec(0),
      red(...CLAUSES.map(() => /did not change as expected[^]*Condition not satisfied/)),
    );
  }
});

describe('a difference of bytes', () => {
  const scenario = scenariosBothWays();
  for (const [actual, expected, message] of [
    [
      'Buffer.alloc(500_000).fill(1, 400_000)',
      'Buffer.alloc(500_000).fill(2, 400_000)',
      /argument 1 has 0x01 at byte offset 400,000, not 0x02/,
    ],
    ['{ body: Buffer.alloc(5000) }', '{ body: Buffer.alloc(5001) }', /at \.body has 5,000 bytes, not 5,001$/m],
    [
      'Uint8Array.of(1, 255).buffer',
      'Uint8Array.of(1, 2, 3).buffer',
      /has 2 bytes, not 3, and has 0xff at byte offset 1, not 0x02/,
    ],
    ['Object.assign(Buffer.of(1), { tag: 1 })', 'Object.assign(Buffer.of(1), { tag: 2 })', /at \.tag is 1, not 2/],
  ])
    scenario(`is named for ${actual}`, call(actual, expected), red(message));
});

describe('values with shared references', () => {
  const scenario = scenariosBothWays();
  // There are 2 ** 40 paths to the leaf, so a comparison that followed each would never end.
  const WEB = `
    function web(leaf, wrap = (node) => node) {
      let node = { leaf };
      for (let level = 0; level < 40; level++) node = wrap({ left: node, right: node });
      return node;
    }`;

  for (const expected of ["web('pear')", "like(web('pear'))", "web('pear', like)"])
    scenario(
      `are compared quickly with ${expected}`,
      `${WEB}
      feature('equal').expect(() => matches(web('pear'), ${expected}));
      feature('different').expect(() => !matches(web('plum'), ${expected}));`,
      allGreen(2),
    );

  scenario(
    'are compared quickly inside Sets and cycles',
    `${WEB}
    const inSet = (node) => new Set([node]);
    function cyclic(name) {
      const leaf = {};
      leaf.root = web(leaf);
      leaf.name = name;
      return leaf.root;
    }
    feature('Sets').expect(() => !matches(web('plum', inSet), web('pear', inSet)));
    feature('cycle').expect(() => !matches(cyclic('plum'), cyclic('pear')));`,
    allGreen(2),
  );
  scenario(
    'have each difference listed once',
    `const twice = (item, n) => ({ a: item, b: item, n });
    feature('f').expect(() => matches(twice({ x: 1, y: 1 }, 1), twice({ x: 2, y: 2 }, 2)));`,
    red(/found 3 differences:\s+the value at \.a\.x .*\s+the value at \.a\.y .*\s+the value at \.n /),
  );
});

// One printer serves diagrams, messages and the two sides of Mocha's diff.

import { expect } from 'chai';
import { PLUGIN, red, runMocha, scenariosBothWays, text, withPrelude } from '../support/run-mocha.js';
import { snapOf, snapshotProject, UPDATE } from '../support/snapshot-project.js';

const sidesOf = ({ actual, expected }) => [actual, expected];
const DOCUMENT = `import { JSDOM } from 'jsdom';
  const { document } = new JSDOM('<ul><li>tea</li><li>jam</li></ul>').window;
  const item = document.querySelector('li');`;

describe('the sides of a diff', () => {
  const scenario = scenariosBothWays();
  const hasSides = (actual, expected) => (run) => expect(sidesOf(run.error)).to.deep.equal([actual, expected]);

  scenario(
    'show an element as its markup',
    `${DOCUMENT} item.__reactFiber = { internals: [1] }; feature('f').given(() => ({ item })).expect(({ item }) => item === null);`,
    hasSides('<li>tea</li>', 'null'),
  );
  scenario(
    'give one line to an object that has nothing like it on the other side',
    "import { Socket } from 'node:net'; feature('f').expect(() => assert.strictEqual(new Socket(), null));",
    ({ error }) => expect(error.actual).to.match(/^Socket \{.{100,200}$/),
  );
  scenario(
    'have only the members that like() compared',
    "feature('f').expect(() => matches([new Response('', { status: 500 })], [like({ status: 200, gone: 1 })]));",
    hasSides([{ status: 500 }], [{ status: 200, gone: 1 }]),
  );
  scenario(
    'open what both sides have, down to the difference',
    () => {
      class Box {
        constructor(n) {
          this.sizes = new Map([['a', [n]]]);
          this.at = new Date(0);
        }
      }
      feature('f').expect(() => expect(new Box(1n)).to.deep.equal(new Box(2n)));
    },
    ({ error }) => {
      expect(error.actual).to.equal(text`
        Box {
          at: 1970-01-01T00:00:00.000Z,
          sizes: Map(1) {
            'a' => [
              1n
            ]
          }
        }
      `);
      expect(error.expected).to.equal(error.actual.replace('1n', '2n'));
    },
  );
  scenario(
    'stay small if many members share their own',
    () => {
      const web = (leaf, depth) => (depth === 0 ? { leaf } : Array(10).fill(web(leaf, depth - 1)));
      // The error is made by hand, because node:assert itself may print every path.
      feature('f').expect(() => {
        throw Object.assign(new Error('They differ'), { actual: web(1, 12), expected: web(2, 12) });
      });
    },
    ({ error }) => expect(error.actual.length).to.be.at.most(8000),
  );
  scenario(
    'are the part around the difference, if Mocha would find the data too large',
    () => {
      const list = (odd) => Array.from({ length: 900 }, (_item, id) => ({ id, name: id === 800 ? odd : 'same' }));
      feature('f').expect(() => expect(list('plum')).to.deep.equal(list('pear')));
    },
    ({ error }) => {
      expect(error.actual).to.include("name: 'plum'").and.have.length.at.most(8000);
      expect(error.expected).to.equal(error.actual.replace('plum', 'pear'));
    },
  );
  scenario(
    'leave it to the message to say where bytes differ',
    "feature('f').where([{ a: Buffer.alloc(900), b: Buffer.alloc(900).fill(1, 800) }]).expect(({ a, b }) => a === b);",
    red('The value has 0x00 at byte offset 800, not 0x01.'),
  );
  scenario(
    'are not shown if they print alike',
    "feature('f').expect(() => assert.strictEqual(new WeakMap(), new WeakMap()));",
    ({ error }) => expect(error.showDiff).to.equal(false),
  );
  scenario(
    'are whole for a listener',
    () => {
      const items = new Set();
      const listener = { blockExited: ({ error }) => log(error.actual === items || [error.actual, error.expected]) };
      feature('f')
        .listen(listener)
        .expect(() => matches({ a: 1, b: 2 }, like({ a: 5 })));
      feature('f')
        .listen(listener)
        .where([{ items }])
        .expect(({ items }) => items === null);
    },
    ({ log }) =>
      expect(log).to.deep.equal([
        [
          { a: 1, b: 2 },
          { a: 5, b: 2 },
        ],
        true,
      ]),
  );
  scenario(
    'show a promise without the internals of Node',
    "feature('f').expect(() => assert.strictEqual(Promise.resolve(1), 1));",
    hasSides('Promise { 1 }', '1'),
  );
  scenario(
    'agree with the message on other nodes, and on nodes inside an instance',
    `${DOCUMENT} class Page { items = document.querySelectorAll('li'); text = item.firstChild; }
     feature('f').expect(() => matches(new Page(), 1));`,
    red("Page { items: NodeList(2) [<li>tea</li>, <li>jam</li>], text: #text 'tea' }"),
  );
});

describe('configure({ print })', () => {
  const MONEY = `
    class Money { constructor(cents) { this.cents = cents; } }
    const print = (value) => (value instanceof Money ? '$' + value.cents / 100 : undefined);`;
  const runWith = (source, args = []) => runMocha(withPrelude(MONEY + source), { args, needsOwnProcess: true });

  for (const args of [[], PLUGIN]) {
    it(`gives the text for a diagram, a call, a row and a diff ${args.join(' ')}`, async () => {
      const run = await runWith(
        `configure({ print });
         feature('#price').where([{ price: new Money(150) }]).expect(({ price }) => price === null);
         feature('f').expect(() => matches({ all: new Set([new Money(1)]) }, { all: new Set([new Money(2)]) }));
         feature('f').given(() => ({ pay: mock() })).when(({ pay }) => pay(new Money(300))).then(interactions(({ pay }) => on(pay)(1)));`,
        args,
      );
      expect(run.messages[0]).to.match(/\$1\.5[^]*Row #0: price: \$1\.5/);
      expect(sidesOf(run.errors[0])).to.deep.equal(['$1.5', 'null']);
      expect(run.errors[1].expected).to.include('$0.02');
      expect(run.messages[2]).to.include('pay($3)');
      expect(run.titles[0]).to.equal('Money { cents: 150 }');
    });
  }

  it('changes no title, label or snapshot, not even through a matcher', async () => {
    const mocha = snapshotProject(
      withPrelude(`${MONEY} if (process.env.PRINT) configure({ print });
        feature('#m #m.message').where([{ m: like({ price: new Money(1) }) }])
          .expect('#m', ({ m }) => matchesSnapshot([new Money(1), m.test(1)]))
          .listen({ blockEntered: ({ label }) => log(label) });`),
      {},
      { needsOwnProcess: true },
    );
    const without = await mocha([UPDATE]);
    const withPrint = (await mocha([], { PRINT: '1' })).expectGreen();
    expect(without.log[0]).to.include('cents');
    expect([withPrint.titles, withPrint.log]).to.deep.equal([without.titles, without.log]);
  });

  it('cannot hide a failure by throwing, or by returning no string', async () => {
    const run = await runWith(`
      configure({ print: (value) => (Array.isArray(value) ? 1 : value.missing.name) });
      feature('f').expect(() => matches([new Money(1)], 2));`);
    run.expectRed('[ Money { cents: 1 } ]');
    expect(run.stderr.match(/print of configure\(\) \w+/g)).to.deep.equal([
      'print of configure() returned',
      'print of configure() threw',
    ]);
  });

  it('must be a function', async () => {
    const run = await runWith("configure({ print: 'json' });");
    expect(run.stderr).to.match(/print.*a function/);
  });
});

describe('a Temporal value of Node’s own', () => {
  before(function () {
    if (!globalThis.Temporal) this.skip();
  });
  const SPEC = withPrelude(`
    class Order { due = Temporal.Duration.from('P1D'); }
    feature('#day #order').where(['01', '02'].map((n) => ({ day: Temporal.PlainDate.from('2024-01-' + n), order: new Order() })))
      .expect(({ day }) => matchesSnapshot(day.day + Number(process.env.MORE ?? 0)));`);
  const oldKey = (index) => `#day #order Temporal.PlainDate {} Order { due: Temporal.Duration {} } [#${index}] 1`;

  it('shows its value in a title and a message, and finds a snapshot under Node’s text', async () => {
    const snap = snapOf({ [oldKey(0)]: '1', [oldKey(1)]: '2' });
    const mocha = snapshotProject(SPEC, { '__snapshots__/spec.mjs.snap': snap });
    const run = (await mocha()).expectGreen(2);
    expect(run.titles[1]).to.equal('PlainDate(2024-01-02) Order { due: Duration(P1D) }');
    expect([run.snap, run.stderr]).to.deep.equal([snap, '']);

    const changed = await mocha([], { MORE: '1' });
    changed.expectRed('differs from the snapshot', 'day: PlainDate(2024-01-02)');
    expect(changed.stderr).to.equal('');
  });
});

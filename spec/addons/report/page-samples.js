// Runs whose pages could hide something. A comment such as `/* wrapped */` marks the line that a source panel must show.

export const STEPS = {
  'helpers.mjs': `import { step } from 'blockspec';
import { charge } from './bank.mjs';
export const pay = () =>
  step('pay', async () => {
    await null;
    charge(); /* in a helper */
  });
`,
  'bank.mjs': "export function charge() { throw new Error('card declined'); }\n",
  'steps.spec.mjs': () => {
    const fail = (message) => {
      throw new Error(message);
    };
    const steps = spec('Steps');
    steps.feature('wrapped').expect('it signs up', () => {
      try {
        step('save', () => {
          fail('disk full'); /* wrapped */
        });
      } catch {
        throw new Error('sign-up failed');
      }
    });
    steps
      .feature('caught')
      .given('a fallback', () => {
        try {
          step('ask the cache', () => fail('cache is cold'));
        } catch {}
      })
      .expect('it goes on', () => true);
    steps.feature('two at once').expect('both load', async () => {
      const loads = [step('prices', async () => fail('no prices')), step('stock', async () => fail('no stock'))];
      const [first] = await Promise.allSettled(loads);
      throw first.reason;
    });
    steps.feature('nested').expect('it checks out', () => {
      step('check out', () => {
        step('add up', () => {
          expect({ total: 2 }).to.deep.equal({ total: 3 }); /* nested */
        });
      });
    });
    steps.feature('a false step').expect('it is paid', () => {
      const due = 5;
      step('is sent', () => due > 0);
      step('is settled', () => due === 0); /* false */
    });
    steps.feature('a helper').expect('it pays', async () => {
      const { pay } = await import('./helpers.mjs');
      await pay();
    });
    steps.feature('a long block').expect('it adds', () => {
      const sum = 1 + 1;
      assert.equal(sum, 3); /* no step */
    });
    steps.feature('polled').expect('it answers', () => {
      for (let tries = 0; tries < 3; tries++) assert.throws(() => step('ping', () => fail('no answer')));
    });
    steps.feature('deep').expect('it digs', () => {
      const dig = (level) => step(`dig ${level}`, () => level === 12 || dig(level + 1));
      dig(1);
    });
    spec('Fixtures')
      .setup(() => void step('open the shop', () => {}))
      .cleanup((_vars, { attach }) => void step('close the shop', () => attach('till roll', 'takings of tuesday')))
      .feature('in order')
      .given('a customer', (_vars, { defer }) => defer(() => step('sweep', () => {})))
      .expect('she is served', () => true);
  },
};

export const UNRUN = {
  'unrun.spec.mjs': () => {
    describe('No database', () => {
      before('connect', () => assert.fail('connection refused'));
      it('a plain test', () => {});
      const orders = spec('Orders').narrative('An order reserves stock.');
      orders
        .feature('ordering #item')
        .tag('smoke')
        .expect('#item is reserved', () => true)
        .where([{ item: 'tea' }, row({ item: 'jam' }, { tags: ['sweet'] })]);
      orders
        .feature('all sizes')
        .rollup()
        .expect(({ size }) => size !== '')
        .where([{ size: 'S' }, { size: 'L' }]);
    });
    describe('Runs out', () => {
      let count = 0;
      beforeEach('take a seat', () => assert.ok(++count < 2, 'no seat left'));
      feature('seat #n')
        .tag('smoke')
        .expect('#n sits', () => true)
        .where([{ n: 1 }, { n: 2 }, { n: 3 }]);
      feature('later').expect('it waits', () => true);
    });
    describe('Offline', () => {
      before(function () {
        this.skip();
      });
      feature('fetching #url')
        .tag('network')
        .expect('#url answers', () => true)
        .where([{ url: 'a.test' }, { url: 'b.test' }]);
      feature('syncing').expect('it syncs', () => true);
    });
    describe('Untidy', () => {
      after('tidy up', () => assert.fail('left a lock'));
      feature('locking')
        .tag('locks')
        .expect(() => true);
    });
  },
};

export const READING = {
  'sales.csv': 'region,2025,2024\nnorth,7,5\n',
  'reading.spec.mjs': () => {
    const start = 'lorem ipsum '.repeat(20);
    class Address {
      town = 'Narvik';
    }
    const reading = spec('Reading');
    reading
      .feature('long cells')
      .expect('it is kept', () => true)
      .where([{ text: `${start}red` }, { text: `${start}blue ${start}one` }, { text: `${start}blue ${start}two` }]);
    reading
      .feature('deep cells')
      .expect('it is kept', () => true)
      .where([{ value: { a: { b: { c: { d: new Address() } } } } }, { value: ` ${'x'.repeat(195)}end` }]);

    const sales = () => table`
      region | 2025 | 2024
      north  | 7    | 5
    `;
    const anyShape = { '~standard': { version: 1, vendor: 'any', validate: (value) => ({ value: { ...value } }) } };
    const sources = {
      'a table': sales(),
      'a marked row': sales().map((one) => row(one, { tags: ['audited'] })),
      'a file': fromFile('sales.csv', { schema: anyShape }),
      'a combination': combine({ region: ['north'] }, { 2025: [7] }, { 2024: [5] }),
    };
    for (const [name, rows] of Object.entries(sources))
      reading
        .feature(`years in ${name}`)
        .expect('it grows', () => true)
        .where(rows);

    reading
      .feature('colours')
      .given('a page in #fff, and ##shade', () => ({ page: { ink: 'black' } }))
      .expect('#page.ink shows on #shade in row #iterationIndex', () => true)
      .where([{ shade: 'grey' }]);
    reading.feature('a long message').expect('it is accepted', () => {
      throw new Error(`${start}${'x'.repeat(300)}`);
    });
    reading.feature('a long diff').expect('it is equal', () => assert.deepEqual([`${start}a`], [`${start}b`]));
    reading
      .feature('a wide diagram')
      .given('two prices', () => ({ thePriceBeforeTheDiscount: 10, thePriceAfterTheDiscount: 12 }))
      .expect(
        'it is cheaper',
        ({ thePriceBeforeTheDiscount, thePriceAfterTheDiscount }) =>
          thePriceAfterTheDiscount < thePriceBeforeTheDiscount,
      );
    reading.feature('pictures').expect('they show', (_vars, { attach }) => {
      const svg = (size) =>
        `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 90 60"><circle cx="45" cy="30" r="25" fill="teal"/></svg>`;
      attach('no size', svg(''), 'image/svg+xml');
      attach('tiny', svg('width="30" height="20"'), 'image/svg+xml');
    });
  },
};

export const SEARCHED = {
  'shared.mjs': `import { blocks } from 'blockspec';
export const isBalanced = blocks()
  .expect('the books balance', () => {
    throw new Error('a penny is missing');
  });
`,
  'searched.spec.mjs': `import { spec, row } from 'blockspec';
import { isBalanced } from './shared.mjs';
const books = spec('Books').narrative('Accounts must add up.').link('https://example.com/ledger', 'The rules');
books.feature('a shared block').include(isBalanced);
const secondError = ['till', 'jammed'].join('-');
const tills = books.spec('Tills').cleanup(({ n }) => {
  if (n === 2) throw new Error(secondError);
});
tills.feature('counting #n').rollup().expect(({ n }) => n === 1).where([{ n: 1 }, { n: 2 }, row({ n: 3 }, { skip: 'closed' })]);
books.feature('receipts').expect('they print', (_vars, { attach }) => {
  attach('as text', ['aardvark', 'soup'].join('-'));
  attach('as bytes', Buffer.from(['zebra', 'pie'].join('-')));
  attach('archive', Buffer.from([0, 255]));
});
`,
};

/** Both lists need a second page. */
export const PAGED = {
  'paged.spec.mjs': () => {
    spec('Tables')
      .feature('row #n')
      .expect('it is logged', ({ n }, { attach }) => {
        attach('log', `log of ${n}`);
        return n !== 1;
      })
      .where(Array.from({ length: 250 }, (_, n) => ({ n })));
    describe('Plain tests', () => {
      for (let n = 0; n < 210; n++) it(`test ${n}`, () => {});
    });
  },
};

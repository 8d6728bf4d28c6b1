import { generatedSpec } from '../../support/generated-spec.js';
import { runMocha } from '../../support/run-mocha.js';

export const HOSTILE = '</script><img src=x onerror="window.hacked=1"> ]]> & "\u0000\u001b[31m\ud800';
export const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';

/** One of everything that a report can hold. */
export const SAMPLES = {
  'cart.spec.mjs': () => {
    const pixel = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';
    const carts = spec('Carts').narrative('A cart holds items.').tag('shop').link('https://example.com/carts', 'Story');
    carts
      .feature('adding #n')
      .tag('smoke')
      .given('a cart', () => ({ cart: [] }))
      .when(
        '#n is added',
        ({ cart, n }, { attach }) => (attach('shot', Buffer.from(pixel, 'base64'), 'image/png'), cart.push(n)),
      )
      .then('it holds 1', ({ cart }) => expect(cart).to.deep.equal([1]))
      .and('it is small', () => true)
      .where([{ n: 1 }, { n: 2n }, row({ n: 3 }, { skip: 'not yet', tags: ['slow'] })]);
    carts
      .feature('flaky')
      .retry(1)
      .expect('it works in the end', (_vars, { attempt }) => attempt === 2);
    carts
      .spec('rolled')
      .feature('#n is odd')
      .rollup()
      .expect(({ n }) => n % 2 === 1)
      .where([{ n: 1 }, { n: 2 }]);
  },
  'plain.spec.mjs': () => {
    describe('Plain', () => {
      it('passes', () => {});
      it('fails', () => assert.equal('a', 'b'));
      it('is pending');
      after(() => assert.fail('hook'));
    });
    describe.skip('Off', () => void feature('unrun').expect('never', () => true));
    feature('malformed').given(() => {});
  },
};

/** Failures of each kind, and each mark. */
export const DEBUGGED = {
  "it's a.spec.mjs": () => {
    const cells = spec('Cells').link('https://example.com/1', 'Ticket');
    cells
      .feature('cell #cell')
      .expect(({ cell }) => cell === 12)
      .where([{ cell: 12 }, { cell: '12' }]);
    cells.feature('objects').expect(() => expect({ city: 'Bergen', id: 1 }).to.deep.equal({ city: 'Oslo', id: 1 }));
    cells
      .feature('bug')
      .failing()
      .expect(() => false);
    cells.feature('doubtful').expect(() => {
      [1].includes(2);
    });
    for (const name of ['A', 'B'])
      spec(name)
        .feature('contract')
        .expect(() => name === 'A');
    const steps = spec('Steps').stepwise();
    steps.feature('first').expect(() => sleep(60, true));
    steps.feature('second').expect(() => false);
    spec('Flaky')
      .setup((_vars, { attempt }) => attempt > 1 || Promise.reject(new Error('no set-up')))
      .feature('retried')
      .retry(1)
      .expect(() => true);
    feature('noise\u001b[2J\u0007').expect((_vars, { attach }) => {
      attach('log', 'bell\u0007\u0000');
      throw new Error('\u001b[31mred\u001b[0m');
    });
  },
  'plain.spec.mjs': () => {
    describe('Held up', () => {
      before(() => assert.fail('hook'));
      it('one', () => {});
      describe('inner', () => void it('two', () => {}));
    });
    it("it's (plain) $HOME /a/", () => assert.fail());
    let tries = 0;
    it('wobbly', () => (tries++ ? undefined : Promise.reject(new Error('at first')))).retries(1);
  },
};

/** What a page may show wrongly, or hide. */
export const MIXED = {
  'mixed.spec.mjs': () => {
    const shot =
      '<svg xmlns="http://www.w3.org/2000/svg" width="900" height="600"><rect width="900" height="600" fill="teal"/></svg>';
    feature('pictures')
      .tag('a-tag-that-is-far-too-long-to-fit-on-one-line-of-a-narrow-phone-screen')
      .expect('it shows', (_vars, { attach }) => {
        step('sign up', () => step('log in', () => attach('server log', Buffer.from('listening on 80'))));
        for (const n of [1, 2]) attach(`shot ${n}`, shot, 'image/svg+xml');
      })
      .cleanup('tidy', () => {});
    feature('columns')
      .expect(({ a }) => a !== 5)
      .where([
        { a: 1, b: 2 },
        { b: 3, a: 4 },
        { a: 5, note: 'x' },
      ]);
    feature('spaces')
      .expect(
        label(({ text }) => `it has ${text.length}`),
        () => true,
      )
      .where([{ text: 'a  b' }, { text: 'a b' }, { text: `${'hay '.repeat(80)}needle` }]);
    feature('rolled')
      .rollup()
      .expect(({ n }) => expect({ n }).to.deep.equal({ n: 1 }))
      .where([{ n: 1 }, { n: 2 }]);
    feature('known')
      .failing()
      .expect(() => expect({ n: 2 }).to.deep.equal({ n: 1 }));
    feature('snapshot').expect(() => matchesSnapshot('new'));
    feature('named').expect(() => Array(-1));
    feature('deep').expect(() =>
      expect({ a: { b: { c: { city: 'Oslo' } } } }).to.deep.equal({ a: { b: { c: { city: 'Tromsø' } } } }),
    );
    feature('wobbly')
      .retry(1)
      .expect((_vars, { attempt }) => attempt > 1 || assert.fail('hiccup'));
    feature('doubted').expect(() => assert.ok(1, 2));
    feature('later')
      .skip('no printer')
      .expect(() => true);
    describe('Plain', () => {
      it('fails', () => assert.fail('see https://example.com/' + 'long'.repeat(30)));
      after(() => assert.fail('hook'));
    });
  },
  '__snapshots__/mixed.spec.mjs.snap': '// blockspec snapshot v1\n\nexports[`snapshot snapshot 1`] = `"old"`;\n',
};

export const GENERATED = generatedSpec(() => {
  const fours = (options) => forAll({ n: fc.constant(4) }, { seed: 1, ...options });
  feature('passes')
    .where(fours({ runs: 30 }))
    .expect((_vars, { index, skip }) => index > 1 || skip());
  feature('fails')
    .where(forAll({ n: fc.nat() }, { seed: 1, examples: [{ n: 500 }] }))
    .expect('#n is small', ({ n }) => n < 10);
  let calls = 0;
  feature('flaky')
    .where(fours())
    .expect(() => ++calls !== 3);
  feature('retried')
    .retry(1)
    .where(fours({ examples: [{ n: -1 }] }))
    .expect(({ n }, { attempt }) => n > 0 || attempt === 2);
});

export const HOSTILE_SAMPLE = `
  import { spec } from 'blockspec';
  const text = ${JSON.stringify(HOSTILE)};
  const one = spec(text).narrative(text).link('javascript:window.hacked=1', text).link(' JavaScript:window.hacked=1').tag('<b>');
  one.feature(text).expect(text, (_vars, { attach }) => {
    attach(text, text, 'text/html');
    attach('svg', '<svg xmlns="http://www.w3.org/2000/svg" onload="top.hacked=1"/>', 'image/svg+xml');
    attach('bytes', Buffer.from(text), '"><script>window.hacked=1</script>');
    throw new Error(text);
  }).where([{ [text]: text, $$odd: 1, ['__proto__']: 2 }]);
  one.feature('skipped').skip(text).expect(() => true);`;

export const FILES = ['--reporter-option', 'json=out/a/report.json,html=out/b/report.html,junit=out/c/report.xml'];

export async function report(files, args = [], options = {}) {
  const run = await runMocha(files, { reporter: 'blockspec/reporter', args: [...FILES, ...args], ...options });
  return Object.assign(run, { json: JSON.parse(run.read('out/a/report.json')) });
}

export function untimed(json) {
  return JSON.parse(
    JSON.stringify(json, (key, value) => (['duration', 'startedAt'].includes(key) ? undefined : value)),
  );
}

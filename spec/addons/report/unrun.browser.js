import { expect } from 'chai';
import { cardOf, namesOn, pageOfJson, pageOpener, textsOf } from './open-page.js';
import { UNRUN } from './page-samples.js';
import { report } from './samples.js';

const CELLS = 'tbody > tr:not(.details) > td:not(.end)';

describe('tests that did not run, on the HTML page', () => {
  const open = pageOpener();
  let run;
  before(async () => (run = await report(UNRUN)));

  it('stand in their own specs and cards, and count as Mocha’s tests', async () => {
    const page = await open(run);
    expect(await textsOf(page, '.statuses button')).to.deep.equal([
      '12 tests',
      '2 passed',
      '0 failed',
      '3 skipped',
      '7 not run',
    ]);
    expect(await textsOf(page, 'section section .narrative')).to.deep.equal(['An order reserves stock.']);
    const card = cardOf(page, 'ordering #item');
    expect(await textsOf(card, CELLS)).to.deep.equal(['tea', 'jam']);
    expect(await textsOf(card, 'summary .why')).to.deep.equal([
      'Held up by "before all" hook: connect for "a plain test"',
    ]);
    expect(await textsOf(cardOf(page, 'all sizes'), '.count, .outline code')).to.deep.equal([
      '2 rows, 2 not run, in one test',
      "({ size }) => size !== ''",
    ]);
  });

  it('count among the rows of a card of which some rows ran', async () => {
    const card = cardOf(await open(run), 'seat #n');
    expect(await textsOf(card, '.count')).to.deep.equal(['3 rows, 2 not run']);
    expect(await textsOf(card, CELLS)).to.deep.equal(['1', '2', '3']);
    expect(await card.textContent()).to.include('no seat left');
  });

  for (const [tag, status, names] of [
    [
      'smoke',
      '5 of 12 tests, and 2 failed hooks',
      ['"before all" hook: connect for "a plain test"', 'ordering #item', 'seat #n'],
    ],
    ['sweet', '1 of 12 tests, and 1 failed hook', ['"before all" hook: connect for "a plain test"', 'ordering #item']],
    ['locks', '1 of 12 tests, and 1 failed hook', ['"after all" hook: tidy up in "Untidy"', 'locking']],
    ['network', '2 of 12 tests', ['fetching #url']],
  ])
    it(`are under the tag "${tag}", with the hooks that failed around them`, async () => {
      const page = await open(run);
      await page.getByRole('combobox').selectOption(tag);
      expect(await textsOf(page, '[role=status]')).to.deep.equal([status]);
      expect(await namesOn(page)).to.deep.equal(names);
    });

  it('have their blocks, rows and reason if a hook skipped them', async () => {
    const page = await open(run);
    expect(await textsOf(cardOf(page, 'fetching #url'), CELLS)).to.deep.equal(['a.test', 'b.test']);
    expect(await textsOf(cardOf(page, 'syncing'), '.why, .label')).to.deep.equal([
      'A hook called this.skip().',
      'it syncs',
    ]);
  });

  it('stand under their own files if a hook of the root suite failed', async () => {
    const specOf = (name) => `import { feature } from 'blockspec'; describe('Same', () => {
      feature('${name}').expect(() => true); }); it('top of ${name}', () => {});`;
    const files = {
      'a.spec.mjs': `${specOf('a')} let n = 0; beforeEach(() => ++n < 3 || null.x);`,
      'b.spec.mjs': specOf('b'),
    };
    const page = await open(await report(files));
    expect(await textsOf(page, 'h2')).to.deep.equal(['Same', 'Same', 'a.spec.mjs', 'b.spec.mjs']);
    expect(await namesOn(page)).to.deep.equal(['a', 'b', 'top of a', 'top of b']);
    expect(await textsOf(page, '.statuses .not-run')).to.deep.equal(['2 not run']);
  });

  it('have their titles, and no blank card, in a report from an older release', async () => {
    const older = JSON.stringify(run.json, (key, value) => (['heldUp', 'planned'].includes(key) ? undefined : value));
    const page = await open(await pageOfJson(JSON.parse(older)));
    expect(await textsOf(page, '.statuses .not-run')).to.deep.equal(['7 not run']);
    expect(await namesOn(page)).to.include('Orders › ordering #item › ordering tea');
    expect(await cardOf(page, 'seat #n').textContent()).to.include('seat #n › seat 3');
    expect(await textsOf(cardOf(page, 'syncing'), '.label')).to.deep.equal(['it syncs']);
  });
});

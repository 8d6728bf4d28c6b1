import { expect } from 'chai';
import { cardOf, openEverything, pageOpener, textsOf } from './open-page.js';
import { READING } from './page-samples.js';
import { report } from './samples.js';

const PHONE = { width: 380, height: 700 };
const DESKTOP = { width: 1400, height: 900 };

describe('cells, labels, messages and pictures on the HTML page', () => {
  const open = pageOpener();
  let run;
  before(async () => (run = await report(READING)));

  it('opens a long cell in its place, and leaves the row closed', async () => {
    const card = cardOf(await open(run), 'long cells');
    await card.getByText('Whole value').first().click();
    expect(await textsOf(card, '.whole')).to.deep.equal([`${'lorem ipsum '.repeat(20)}red`]);
    expect(await card.locator('.details').count()).to.equal(0);
  });

  it('shows where cells that look alike differ', async () => {
    const card = cardOf(await open(run), 'long cells');
    expect(await textsOf(card, '.difference mark')).to.deep.equal(['red', 'one', 'two']);
    expect((await textsOf(card, '.difference small'))[0]).to.equal('Differs at character 241:');
  });

  it('has the whole of an instance that lies deep, and of a text that only its quotes make too long', async () => {
    const page = await open(run);
    await openEverything(page);
    const [instance, text] = await textsOf(cardOf(page, 'deep cells'), '.whole');
    expect(instance).to.include('Narvik');
    expect(text).to.match(/xend$/);
  });

  for (const source of ['a table', 'a marked row', 'a file', 'a combination'])
    it(`keeps headings that are numbers in their order, from ${source}`, async () => {
      const card = cardOf(await open(run), `years in ${source}`);
      expect(await textsOf(card, 'thead th')).to.deep.equal(['Row', 'region', '2025', '2024']);
      expect(await textsOf(card, 'tbody td:not(.end)')).to.deep.equal(['north', '7', '5']);
    });

  it('leaves the title of a row with such headings as it was', () => {
    const feature = run.json.suites[0].suites.find(({ name }) => name === 'years in a table');
    expect(feature.tests[0].title).to.equal('[2024: 5, 2025: 7, region: north, #0]');
  });

  it('marks as a placeholder only what is filled in', async () => {
    const card = cardOf(await open(run), 'colours');
    expect(await textsOf(card, 'var')).to.deep.equal(['#page.ink', '#shade', '#iterationIndex']);
    expect((await textsOf(card, '.outline .label'))[0]).to.equal('a page in #fff, and #shade');
  });

  it('wraps every long text, and no diagram', async () => {
    const page = await open(run, { viewport: PHONE });
    await openEverything(page);
    const tooWide = await page
      .locator('pre')
      .evaluateAll((all) => all.filter((pre) => pre.scrollWidth > pre.clientWidth).map((pre) => pre.textContent));
    expect(tooWide).to.have.length(2);
    for (const text of tooWide) expect(text).to.match(/thePriceAfterTheDiscount < thePriceBeforeTheDiscount\n +\|/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(PHONE.width);
  });

  for (const viewport of [PHONE, DESKTOP])
    it(`enlarges a picture with no size or a tiny one, in a window ${viewport.width} wide`, async () => {
      const page = await open(run, { viewport });
      for (const name of ['no size', 'tiny']) {
        const thumbnail = page.getByRole('button', { name: `Enlarge ${name}` });
        await thumbnail.locator('img').evaluate((image) => image.decode());
        const small = await thumbnail.boundingBox();
        await thumbnail.click();
        await page.locator('dialog img').evaluate((image) => image.decode());
        const large = await page.locator('dialog img').boundingBox();
        expect(large.height).to.be.above(1.4 * small.height);
        await page.keyboard.press('Escape');
        await page.locator('dialog').waitFor({ state: 'detached' });
      }
    });
});

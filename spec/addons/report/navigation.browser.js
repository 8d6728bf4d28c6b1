import { expect } from 'chai';
import { cardOf, pageOpener, textsOf } from './open-page.js';
import { PAGED } from './page-samples.js';
import { report } from './samples.js';

describe('links and the focus on the HTML page', () => {
  const open = pageOpener();
  let run, page;
  before(async () => (run = await report(PAGED)));
  beforeEach(async () => (page = await open(run)));

  const linkTo = (name) => page.getByRole('link', { name: `Link to ${name}`, exact: true });
  const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);
  const openParts = () => textsOf(page, 'main .content details[open] > summary');
  const rowCount = () => page.locator('tbody > tr:not(.details)').count();

  /** Does what changes the URL's hash, and waits until the page has dealt with that. */
  async function navigate(action) {
    await page.evaluate(() => {
      window.navigated = new Promise((resolve) => addEventListener('hashchange', () => resolve(), { once: true }));
    });
    await action();
    await page.evaluate(() => window.navigated);
  }

  async function openSomeParts() {
    await page.getByText('Whole message and stack').click();
    await page.getByRole('button', { name: 'row 0: passed' }).click();
    await page.locator('.attachment > summary').last().click();
    await page.getByRole('button', { name: 'Show more (150 left)' }).click();
  }

  for (const [where, findLink] of Object.entries({
    'the sidebar': () => page.locator('.specs a').last(),
    'a row': () => linkTo('row 7'),
  }))
    it(`gives the focus back to a link in ${where} after Back`, async () => {
      await navigate(() => findLink().press('Enter'));
      expect(await hasFocus(page.locator('.target'))).to.equal(true);
      await navigate(() => page.goBack());
      expect(await hasFocus(findLink())).to.equal(true);
    });

  it('gives the focus back also if the filters were changed in between', async () => {
    await navigate(() => linkTo('row 7').press('Enter'));
    await page.getByRole('button', { name: '1 failed' }).click();
    await navigate(() => page.goBack());
    expect(await hasFocus(linkTo('row 7'))).to.equal(true);
  });

  it('moves the focus to the first new plain test after "Show more"', async () => {
    await page.getByRole('button', { name: 'Show more (10 left)' }).press('Enter');
    expect(await hasFocus(linkTo('test 200'))).to.equal(true);
  });

  it('keeps what the reader has opened, and the order of the rows, when a row’s link is followed', async () => {
    await openSomeParts();
    const rowsBefore = await textsOf(page, 'tbody th');
    await navigate(() => linkTo('row 150').click());
    expect(await openParts()).to.deep.equal(['Whole message and stack', 'log']);
    expect(await textsOf(page, 'tbody th')).to.deep.equal(rowsBefore);
    expect(await textsOf(page, 'tr.target + .details .label')).to.deep.equal(['it is logged']);
  });

  it('keeps what the reader has opened through a filter, and through a link to a later page', async () => {
    const address = await page.evaluate(() => location.href);
    await page.getByRole('searchbox').fill('row 249');
    const { hash } = new URL(await linkTo('row 249').getAttribute('href'), address);
    await page.getByRole('searchbox').fill('');
    await openSomeParts();
    await page.locator('.specs > summary').click();

    await page.getByRole('searchbox').fill('no such word');
    await page.getByRole('searchbox').fill('');
    const at = new URLSearchParams(hash.slice(1)).get('at');
    await navigate(() => page.evaluate((id) => (location.hash = `at=${id}`), at));
    expect(await textsOf(page, 'tr.target td:not(.end)')).to.deep.equal(['249']);
    expect(await openParts()).to.deep.equal(['Whole message and stack', 'log']);
    expect([await rowCount(), await page.locator('.specs[open]').count()]).to.deep.equal([200, 0]);
  });

  it('goes to a target again if its link is followed twice, and opens its card', async () => {
    await navigate(() => linkTo('row #n').click());
    await cardOf(page, 'row #n').locator('> summary .mark').click();
    await linkTo('row #n').click();
    expect(await page.locator('.card.target[open]').count()).to.equal(1);
  });
});

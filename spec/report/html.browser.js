import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { launchBrowser } from '../support/browser.js';
import { HOSTILE_SAMPLE, report, SAMPLES } from './samples.js';

describe('the HTML report', () => {
  let browser, samples, page, troubles;
  const texts = (selector) => page.locator(selector).allTextContents();
  const cards = () =>
    page
      .locator('.card > summary .name, .plain .name')
      .evaluateAll((names) => names.map((name) => name.firstChild.textContent));

  async function open(run, options) {
    const url = pathToFileURL(join(run.cwd, 'out/b/report.html')).href;
    page = await browser.newPage({ offline: true, ...options });
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => troubles.push(message.text()));
    page.on('request', (request) => request.url() !== url && troubles.push(request.url()));
    await page.goto(url);
  }

  before(async () => ([browser, samples] = await Promise.all([launchBrowser(), report(SAMPLES)])));
  beforeEach(() => (troubles = []));
  afterEach('no error, and no request', () => expect(troubles).to.deep.equal([]));
  after(() => browser?.close());

  it('shows the summary, specs, blocks in order, and rows as a table', async () => {
    await open(samples);
    expect(await texts('.statuses button')).to.deep.equal(['10 tests', '3 passed', '5 failed', '3 skipped']);
    expect(await texts('.narrative')).to.deep.equal(['A cart holds items.']);
    expect(await page.getByRole('link', { name: 'Story' }).getAttribute('href')).to.equal('https://example.com/carts');
    expect((await texts('.outline .line')).slice(0, 2)).to.deep.equal(['given a cart', 'when #n is added']);
    expect(
      await page.getByRole('table').first().locator('tbody > tr:not(.details) > td:not(.end)').allTextContents(),
    ).to.deep.equal(['1', '2n', '3']);
  });

  it('lists the doubts, if there are any', async () => {
    await open(samples);
    expect(await texts('.doubts')).to.deep.equal([]);
    await open(await report("import { feature } from 'blockspec'; feature('f').expect((vars) => (vars.n = '<b>'));"));
    expect((await texts('.doubts'))[0]).to.match(/^1 doubtspec\.mjs:1 vars\.n = '<b>' assigns/);
  });

  it('shows a diagram in a fixed-width font, and an image at the block that made it', async () => {
    await open(samples);
    const diagram = page.locator('pre', { hasText: 'n % 2 === 1' }).first();
    expect(await diagram.evaluate((pre) => getComputedStyle(pre).fontFamily)).to.include('monospace');
    expect(
      await page
        .locator('li', { hasText: '2n is added' })
        .getByRole('img', { name: 'shot' })
        .evaluate((image) => image.naturalWidth),
    ).to.equal(1);
  });

  it('filters by search, status and tag, all together', async () => {
    await open(samples);
    await page.getByRole('searchbox').fill('WORKS end');
    expect(await cards()).to.deep.equal(['flaky']);
    await page.getByRole('searchbox').fill('');
    await page.getByRole('button', { name: '3 skipped' }).click();
    expect(await cards()).to.deep.equal(['adding #n', 'is pending', 'unrun']);
    await page.getByRole('combobox').selectOption('slow');
    expect([await cards(), await texts('[role=status]')]).to.deep.equal([['adding #n'], ['1 result']]);
  });

  it('works by keyboard', async () => {
    await open(samples);
    await page.keyboard.press('/');
    await page.keyboard.type('adding 3');
    for (let step = 0; step < 10 && !(await page.locator('tbody button:focus').count()); step++)
      await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(await texts('.details .reason')).to.deep.equal(['not yet']);
    await page.keyboard.press('Space');
    expect(await page.locator('.details').count()).to.equal(0);
  });

  it('follows light and dark, and fits a phone', async () => {
    const brightness = [];
    for (const colorScheme of ['light', 'dark']) {
      await open(samples, { colorScheme, viewport: { width: 380, height: 700 } });
      brightness.push(await page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor))));
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(380);
    }
    expect(brightness.map((red) => red > 128)).to.deep.equal([true, false]);
  });

  it('keeps hostile text as text, even without its content security policy', async () => {
    await open(await report(HOSTILE_SAMPLE), { bypassCSP: true });
    for (let closed; await (closed = page.locator('details:not([open]) > summary')).count();)
      await closed.first().click();
    expect((await texts('h2'))[0]).to.include('</script><img src=x onerror="window.hacked=1">');
    expect(await page.locator('a').evaluateAll((links) => links.map(({ protocol }) => protocol))).to.deep.equal([
      'data:',
    ]);
    expect([
      await page.evaluate(() => window.hacked),
      await page.locator('main script, main b, img[src=x]').count(),
    ]).to.deep.equal([undefined, 0]);
  });

  it('draws only a page of 10,000 rows, with the failing one first, and finds any of them', async () => {
    await open(
      await report(
        "import { feature } from 'blockspec'; feature('row #n.').expect(({ n }) => n !== 9000).where(Array.from({ length: 10000 }, (_, n) => ({ n })));",
      ),
    );
    const cells = () => texts('tbody > tr:not(.details) > td:not(.end)');
    expect((await cells()).slice(0, 2)).to.deep.equal(['9000', '0']);
    await page.getByRole('button', { name: 'Show more (9,900 left)' }).click();
    expect(await cells()).to.have.length(200);
    await page.getByRole('searchbox').fill('7777.');
    expect(await cells()).to.deep.equal(['7777']);
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { launchBrowser } from '../../support/browser.js';
import { execute, repository, workspace } from '../../support/workspace.js';
import { DEBUGGED, GENERATED, HOSTILE_SAMPLE, report, SAMPLES } from './samples.js';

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
    expect(await texts('.statuses button')).to.deep.equal(['10 tests', '3 passed', '4 failed', '3 skipped']);
    expect(await texts('.narrative')).to.deep.equal(['A cart holds items.']);
    expect(await page.getByRole('link', { name: 'Story', exact: true }).getAttribute('href')).to.equal(
      'https://example.com/carts',
    );
    expect((await texts('.outline .line')).slice(0, 2)).to.deep.equal(['given a cart', 'when #n is added']);
    expect(
      await page.getByRole('table').first().locator('tbody > tr:not(.details) > td:not(.end)').allTextContents(),
    ).to.deep.equal(['1', '2n', '3']);
  });

  it('shows of generated rows their count and seed, and the smallest that fails', async () => {
    await open(await report(GENERATED));
    expect((await texts('.card .count')).slice(0, 3).join('; ')).to.match(
      /^30 generated rows, 2 discarded, seed 1; 1 generated row, shrunk \d+ times, seed 1; 3 generated rows, flaky, seed 1$/,
    );
    const card = page.locator('.card.failed').first();
    expect(await card.locator('tbody > tr:not(.details) > td:not(.end)').allTextContents()).to.deep.equal(['10']);
    expect(await card.textContent())
      .to.include('The smallest row that fails:')
      .and.include('--seed=1');
  });

  it('lists the doubts, if there are any', async () => {
    await open(samples);
    expect(await texts('.doubts')).to.deep.equal([]);
    await open(await report("import { feature } from 'blockspec'; feature('f').expect((vars) => (vars.n = '<b>'));"));
    await page.locator('.doubts summary').click();
    await page.locator('.doubts p').waitFor();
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
    expect([await cards(), await texts('[role=status]')]).to.deep.equal([['adding #n'], ['1 of 10 tests']]);
  });

  describe('of a run to debug', () => {
    let debugged;
    before(async () => (debugged = await report(DEBUGGED)));

    it('has totals that add up, and a count and a filter for each mark', async () => {
      await open(debugged);
      expect(await texts('.statuses button')).to.deep.equal([
        '15 tests',
        '6 passed',
        '6 failed',
        '1 skipped',
        '2 not run',
      ]);
      for (const [name, shown] of Object.entries({
        '2 flaky': ['retried', 'wobbly'],
        '1 known bug': ['bug'],
        '1 in doubt': ['doubtful'],
        '1 failed hook': ['"before all" hook for "one"'],
        '2 not run': ['one', 'two'],
      })) {
        await page.getByRole('button', { name }).click();
        expect([await cards(), await page.locator('.badge').count()]).to.deep.equal([shown, shown.length]);
      }
    });

    it('shows a diff, the source, code for a label, the command, and a cell’s type', async () => {
      await open(debugged);
      const card = page.locator('.card', { has: page.locator('summary', { hasText: 'objects' }) });
      expect(await card.locator('.diff mark').allTextContents()).to.deep.equal(['Bergen', 'Oslo']);
      expect(await card.locator('.code mark').textContent()).to.include('deep.equal');
      expect(await card.locator('.label code').textContent()).to.match(/^\(\) => expect/);
      expect(await card.locator('.rerun code').textContent()).to.match(/^npx mocha .*--at=/);
      expect(await texts('tbody > tr:not(.details) > td:not(.end)')).to.deep.equal(['12', "'12'"]);
      expect(await texts('pre.error')).to.include('Error: red');
      await page.locator('.card', { hasText: 'retried' }).getByText('Attempt 1 failed').click();
      await page.getByText('Error: no set-up').waitFor();
    });

    it('leads from the overview to a spec, and has links that keep the filters', async () => {
      await open(debugged, { viewport: { width: 1200, height: 500 } });
      expect((await texts('.specs a'))[0]).to.equal('✕Cells221');
      expect((await texts('.slowest .name')).length).to.be.within(1, 5);
      await page.locator('.specs a', { hasText: 'Steps' }).click();
      expect((await page.locator('section.target').boundingBox()).y).to.be.within(0, 200);

      await page.getByRole('searchbox').fill('ticket');
      await page.getByRole('button', { name: '6 passed' }).click();
      const address = await page.getByRole('link', { name: 'Link to cell 12 [#0]' }).evaluate(({ href }) => href);
      page = await browser.newPage();
      await page.goto(address);
      expect([await cards(), await page.locator('tr.target + .details').count()]).to.deep.equal([
        ['cell #cell', 'doubtful'],
        1,
      ]);
    });
  });

  for (const [file, names] of Object.entries({
    'version-1.json': ['adding #n', 'flaky', 'fails'],
    'version-1-with-code.json': ['cell #cell', 'doubtful', 'wobbly'],
  }))
    it(`opens the stored report ${file} whole`, async () => {
      const cwd = workspace();
      const stored = join(repository, 'spec/addons/report/stored', file);
      await execute(
        process.execPath,
        [join(repository, 'dist/cli.js'), 'report', stored, '--html', 'out/b/report.html'],
        { cwd },
      );
      await open({ cwd });
      const { totals, suites } = JSON.parse(readFileSync(stored, 'utf8'));
      const unrun = suites.flatMap(({ tests }) => tests).flatMap((test) => test.unrun ?? []).length;
      expect((await texts('.statuses button')).slice(0, 2)).to.deep.equal([
        `${totals.tests + unrun} tests`,
        `${totals.passed} passed`,
      ]);
      expect(await cards()).to.include.members(names);
    });

  it('works by keyboard', async () => {
    await open(samples);
    await page.keyboard.press('/');
    await page.keyboard.type('adding slow');
    for (let step = 0; step < 40 && !(await page.locator('tr.skipped button:focus').count()); step++)
      await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(await texts('.details .reason')).to.deep.equal(['not yet']);
    await page.keyboard.press('Space');
    expect(await page.locator('tr.skipped + .details').count()).to.equal(0);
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
    expect(
      await page.locator('a:not([href^="#"])').evaluateAll((links) => links.map(({ protocol }) => protocol)),
    ).to.deep.equal(['data:']);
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

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import fc from 'fast-check';
import { launchBrowser } from '../../support/browser.js';
import { execute, repository, workspace } from '../../support/workspace.js';
import { MIXED, report } from './samples.js';

describe('the page of a mixed run', () => {
  let browser, page, url;
  const texts = (selector, within = page) => within.locator(selector).allTextContents();
  const card = (name) => page.locator('.card', { has: page.locator('summary .name', { hasText: name }) });
  const names = () =>
    page.locator('.card > summary .name').evaluateAll((all) => all.map((name) => name.firstChild.textContent));
  const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.tagName);
  const urlOf = ({ cwd }) => pathToFileURL(join(cwd, 'out/b/report.html')).href;
  const open = async (hash = '', viewport = { width: 1000, height: 500 }) => {
    await page?.close();
    page = await browser.newPage({ offline: true, viewport });
    await page.goto(url + hash);
  };

  before(async () => ([browser, url] = await Promise.all([launchBrowser(), report(MIXED).then(urlOf)])));
  beforeEach(() => open());
  after(() => browser?.close());

  it('says what each count counts, also under a filter', async () => {
    expect(await texts('.verdict')).to.deep.equal(['6 tests and 1 hook failed']);
    expect(await texts('.count', card('rolled'))).to.deep.equal(['1 of 2 rows failed, in one test']);
    await page.getByRole('button', { name: /^\d+ passed/ }).click();
    expect(await names()).not.to.include('rolled');
    expect(await texts('summary .mark, .count', card('columns'))).to.deep.equal(['✕', '1 of 3 rows failed, 2 shown']);
  });

  it('keeps spaces, and parts a keyword from its label', async () => {
    expect(await card('spaces').locator('td:not(.end)').allInnerTexts()).to.include.members(['a  b', 'a b']);
    await open('', { width: 400, height: 700 });
    const overflows = await page
      .locator('.keyword')
      .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).length);
    expect([overflows, await page.evaluate(() => document.documentElement.scrollWidth)]).to.deep.equal([0, 400]);
  });

  it('outlines a computed label by its code', async () =>
    expect((await texts('.outline .label', card('spaces')))[0]).to.equal('`it has ${text.length}`'));

  it('draws a snapshot’s diff as any other', async () =>
    expect([
      await texts('.diff code del', card('snapshot')),
      await texts('.diff code ins', card('snapshot')),
    ]).to.deep.equal([['"new"'], ['"old"']]));

  for (const name of ['rolled', 'known'])
    it(`shows the diff, source and stack of the failure in "${name}"`, async () => {
      await card(name).getByText('Whole message and stack').click();
      expect(await texts('.diff mark', card(name))).to.deep.equal(['2', '1']);
      expect(await card(name).locator('.code mark').textContent()).to.include('deep.equal');
      expect(await card(name).locator('.stack').textContent()).to.include('mixed.spec.mjs');
    });

  for (const [word, found] of Object.entries({
    RangeError: 'named',
    hiccup: 'wobbly',
    Tromsø: 'deep',
    'value-as-message': 'doubted',
    needle: 'spaces',
    'log in': 'pictures',
  }))
    it(`finds "${found}" by ${word}`, async () => {
      await page.getByRole('searchbox').fill(word);
      // A failure's source panel shows the lines around it, so the word may find a failing neighbour too.
      const neighbours = page.locator('.card', { has: page.locator('.code', { hasText: word }) });
      const others = await neighbours
        .locator('> summary .name')
        .evaluateAll((all) => all.map((name) => name.firstChild.textContent));
      expect(await names()).to.have.members([...new Set([found, ...others])]);
    });

  it('has a skipped test’s reason on its first line', async () =>
    expect(await texts('summary .why', card('later'))).to.deep.equal(['no printer']));

  it('nests steps with their attachments, shows bytes of text, and enlarges a picture', async () => {
    await page.locator('.steps .steps summary', { hasText: 'server log' }).click();
    await page.getByText('listening on 80').waitFor();
    await page.getByRole('button', { name: 'Enlarge shot' }).first().click();
    expect((await page.locator('dialog img').boundingBox()).height).to.equal(600);
    await page.keyboard.press('Escape');
    await page.locator('dialog').waitFor({ state: 'detached' });
  });

  it('lands on a linked row below pictures, clear of the bar, and with the focus', async () => {
    const link = card('columns').locator('tbody .anchor').first();
    await open(await link.getAttribute('href'), { width: 700, height: 500 });
    await page.evaluate(() => Promise.all([...document.images].map((image) => image.decode())));
    const [row, bar] = await Promise.all(['tr.target', 'nav'].map((one) => page.locator(one).boundingBox()));
    expect(row.y - bar.y - bar.height).to.be.within(0, 20);
    expect(await focused()).to.equal(await page.locator('tr.target').getAttribute('id'));
  });

  it('goes back to where the reader was, with what they had closed', async () => {
    await card('pictures').locator('> summary .mark').click();
    await page.evaluate(() => scrollTo(0, 900));
    await page.locator('.specs a').last().click();
    await page.locator('.target').waitFor();
    await page.goBack();
    await page.waitForFunction(() => scrollY === 900 && !document.querySelector('.target'));
    expect(await card('pictures').getAttribute('open')).to.equal(null);
  });

  it('says when a link leads nowhere', async () => {
    await open('#at=gone');
    expect(await texts('[role=status]')).to.deep.equal(['What this link points to is not in this report.']);
  });

  it('lets the keyboard skip to the tests, and keeps its focus on a filter', async () => {
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    expect(await focused()).to.equal('MAIN');
    await page.getByRole('button', { name: /^\d+ failed$/ }).press('Enter');
    expect(await focused()).to.equal('BUTTON');
  });

  it('has each cell under its own column, and counts that add up under every filter, for random reports', async () => {
    const status = fc.constantFrom('passed', 'failed', 'skipped');
    const row = fc.record({
      status,
      columns: fc.shuffledSubarray(['a', 'b', 'c', 'd'], { minLength: 1 }),
      tags: fc.subarray(['x']),
    });
    const feature = fc.record({
      isRollup: fc.boolean(),
      hasHook: fc.boolean(),
      rows: fc.array(row, { minLength: 1, maxLength: 5 }),
    });
    const check = async (features) => {
      const { made, tests } = reportOf(features);
      const cwd = workspace({ 'run.json': JSON.stringify(made) });
      await execute(
        process.execPath,
        [join(repository, 'dist/cli.js'), 'report', 'run.json', '--html', 'out/b/report.html'],
        { cwd },
      );
      await page.goto(urlOf({ cwd }));
      const seen = await page.evaluate(async () => {
        const views = [];
        for (const only of ['', 'passed', 'failed', 'skipped'])
          for (const tag of ['', 'x']) {
            const drawn = new Promise((resolve) => addEventListener('hashchange', resolve, { once: true }));
            location.hash = `only=${only}&tag=${tag}`;
            await drawn;
            const cells = [...document.querySelectorAll('tbody > tr:not(.details) > td:not(.end)')].filter(
              (cell) => cell.textContent,
            );
            const all = (selector) =>
              [...document.querySelectorAll(selector)].map(({ textContent }) => parseInt(textContent));
            const astray = cells.filter(
              (cell) => cell.closest('table').tHead.rows[0].cells[cell.cellIndex].textContent !== cell.textContent[0],
            );
            views.push({
              only,
              tag,
              astray: astray.length,
              shown: all('[role=status]')[0],
              overview: all('.specs b'),
              buttons: all('.statuses b'),
            });
          }
        return views;
      });
      for (const { only, tag, astray, shown, overview, buttons } of seen) {
        const fits = (test) =>
          (!only || test.status === only) &&
          test.iterations.some((one) => (!tag || one.tags.includes(tag)) && (!only || one.status === only));
        const count = tests.filter(fits).length;
        expect({
          astray,
          overview: overview.reduce((a, b) => a + b, 0),
          shown: only || tag ? shown : count,
        }).to.deep.equal({ astray: 0, overview: count, shown: count });
        expect(buttons).to.deep.equal(
          [tests, ...['passed', 'failed', 'skipped'].map((one) => tests.filter((test) => test.status === one))].map(
            ({ length }) => length,
          ),
        );
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(feature, { minLength: 1, maxLength: 6 }), check), {
      seed: 27,
      numRuns: 15,
    });
  });
});

/** A report in which each cell starts with the name of its column. */
function reportOf(features) {
  const testOf = (iterations) => {
    const status = ['failed', 'passed', 'skipped'].find((one) => iterations.some((row) => row.status === one));
    return { kind: 'test', title: iterations[0].name, status, duration: 0, iterations };
  };
  const suites = features.map(({ isRollup, hasHook, rows }, number) => {
    const iterations = rows.map(({ status, columns, tags }, index) => {
      const data = columns.map((column) => ({ column, value: column + index }));
      return { name: `row ${index}`, index, attempt: 1, status, duration: 0, tags, data, blocks: [], attachments: [] };
    });
    const hooks = hasHook ? [{ kind: 'hook', title: 'hook', status: 'failed', duration: 0, iterations: [] }] : [];
    const tests = [...(isRollup ? [testOf(iterations)] : iterations.map((one) => testOf([one]))), ...hooks];
    return { kind: 'feature', name: `f${number}`, tags: [], links: [], tests, suites: [] };
  });
  const all = suites.flatMap(({ tests }) => tests);
  const tests = all.filter(({ kind }) => kind === 'test');
  const totals = { tests: tests.length, passed: 0, failed: 0, skipped: 0 };
  for (const { status } of all) totals[status]++;
  const head = { format: 'blockspec-report', version: 1, startedAt: '2026-01-01T00:00:00Z', duration: 0, shards: [] };
  return { made: { ...head, totals, tests: [], suites }, tests };
}

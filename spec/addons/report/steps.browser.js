import { expect } from 'chai';
import { cardOf, pageOpener, textsOf } from './open-page.js';
import { STEPS } from './page-samples.js';
import { report } from './samples.js';

describe('steps on the HTML page', () => {
  const open = pageOpener();
  let run;
  before(async () => (run = await report(STEPS)));

  /** Returns each visible error, after the label of the step or block that it stands under. */
  const errorsIn = (card) =>
    card
      .locator('pre.error:visible')
      .evaluateAll((all) =>
        all.map((pre) => `${pre.closest('li').querySelector('.label').textContent}: ${pre.textContent}`),
      );

  for (const [name, errors] of Object.entries({
    wrapped: ['save: Error: disk full', 'it signs up: Error: sign-up failed'],
    caught: ['ask the cache: Error: cache is cold'],
    'two at once': ['prices: Error: no prices', 'stock: Error: no stock'],
    nested: ['add up: AssertionError: expected { total: 2 } to deeply equal { total: 3 }'],
    polled: ['ping: Error: no answer'],
  }))
    it(`shows each error of "${name}" once, under the step that threw it`, async () => {
      expect(await errorsIn(cardOf(await open(run), name))).to.deep.equal(errors);
    });

  it('has the diff under the step too', async () => {
    expect(await textsOf(cardOf(await open(run), 'nested'), '.steps .steps .diff mark')).to.deep.equal(['2', '3']);
  });

  for (const [name, comment] of Object.entries({
    nested: '/* nested */',
    'a false step': '/* false */',
    'a helper': '/* in a helper */',
    'a long block': '/* no step */',
  }))
    it(`marks the line that failed in "${name}"`, async () => {
      expect(
        await cardOf(await open(run), name)
          .locator('.code mark')
          .textContent(),
      ).to.include(comment);
    });

  it('has the source and the stack of a step whose error did not fail the test', async () => {
    const step = cardOf(await open(run), 'wrapped').locator('.steps');
    await step.getByText('Source and stack').click();
    expect(await step.locator('.code mark').textContent()).to.include('/* wrapped */');
    expect(await step.locator('.stack').textContent()).to.match(/^at step \(steps\.spec\.mjs:\d+:\d+\)\nat fail /);
  });

  it('puts the steps of set-up before the blocks, and those of cleanup after, with their attachments', async () => {
    const card = cardOf(await open(run), 'in order');
    expect(await textsOf(card, '.caption, .label, .attachment')).to.deep.equal([
      'before the blocks',
      'open the shop',
      'a customer',
      'she is served',
      'after the blocks',
      'close the shop',
      'till roll',
      'sweep',
    ]);
  });

  it('keeps deep steps at one size, and with room on a phone', async () => {
    const page = await open(run, { viewport: { width: 360, height: 700 } });
    const labels = await cardOf(page, 'deep')
      .locator('.steps .label')
      .evaluateAll((all) => all.map((label) => ({ size: getComputedStyle(label).fontSize, width: label.offsetWidth })));
    expect(labels.map(({ size }) => size)).to.deep.equal(Array(12).fill('14px'));
    expect(labels.at(-1).width).to.be.above(150);
  });

  it('draws and searches steps that are nested to the limit', async () => {
    const page = await open(
      await report(`import { feature, step } from 'blockspec';
        const dig = (level) => step('dig-' + level, async () => (await null, level === 1000 || dig(level + 1)));
        feature('f').timeout(100_000).expect('it digs', () => dig(1));`),
    );
    await page.getByRole('searchbox').fill('dig-1000');
    expect(await page.locator('.steps .label').last().textContent()).to.equal('dig-1000');
  });
});

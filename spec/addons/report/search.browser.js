import { expect } from 'chai';
import { namesOn, openEverything, pageOpener } from './open-page.js';
import { READING, SEARCHED, STEPS, UNRUN } from './page-samples.js';
import { DEBUGGED, GENERATED, MIXED, report, SAMPLES } from './samples.js';

/** The page's own words, which are the same in every report, and its durations and counts. All else must be found. */
const PAGES_OWN_WORDS = [
  '.mark, .time, .count, .caption, .more, .aside > summary, .rerun > :not(code), .diff > figcaption',
  '.difference > small, .content > a[download], tbody th, thead th:first-child',
].join();

describe('the search box of the HTML page', () => {
  const open = pageOpener();

  describe('finds', () => {
    let run;
    before(async () => (run = await report(SEARCHED)));

    for (const [what, words, names] of [
      ['the text of an attachment', 'aardvark-soup', ['receipts']],
      ['the text of an attachment of bytes', 'ZEBRA-pie', ['receipts']],
      ['a frame of a stack', 'at include (searched.spec.mjs:4', ['a shared block']],
      ['the place in a source panel', 'shared.mjs:4', ['a shared block']],
      ['the second error of a rollup’s row', 'till-jammed', ['counting #n']],
      ['words that are in the spec and in the test', 'accounts ledger aardvark-soup', ['receipts']],
      ['nothing by the words of a button', 'copy', []],
    ])
      it(what, async () => {
        const page = await open(run);
        await page.getByRole('searchbox').fill(words);
        expect(await namesOn(page)).to.deep.equal(names);
        expect(await page.locator('tbody > tr:not(.details)').count()).to.be.at.most(1);
      });
  });

  for (const [name, files] of Object.entries({
    'mixed runs': { ...SAMPLES, ...MIXED },
    'a run to debug': DEBUGGED,
    'generated rows': GENERATED,
    'steps, hooks and long texts': { ...STEPS, ...UNRUN, ...READING, ...SEARCHED },
  }))
    it(`finds each test by every word that the page shows for it, in ${name}`, async () => {
      const page = await open(await report(files));
      await openEverything(page);
      const shown = await page.evaluate(wordsByEntry, PAGES_OWN_WORDS);
      expect(shown.length).to.be.at.least(4);
      expect(await page.evaluate(wordsThatMiss, shown)).to.deep.equal([]);
    });
});

/** Runs in the page. For each row, test and hook, returns its id and the words that are shown in it and above it. */
function wordsByEntry(pagesOwnWords) {
  for (const element of document.querySelectorAll(pagesOwnWords)) element.remove();
  // A card's badges are those of all its rows together. They are checked at the rows and at the plain tests.
  for (const badge of document.querySelectorAll('.card:has(.entry, table) > summary .badge')) badge.remove();
  // These stand beside a name with no space in the text, only in the style.
  for (const element of document.querySelectorAll('.tag, .badge, .why')) element.before(' ');

  const entries = document.querySelectorAll('tr[id], .entry, .plain, .card:not(:has(.entry, table))');
  return Array.from(entries, (entry) => {
    const parts = [entry];
    if (entry.matches('tr')) parts.push(entry.nextElementSibling);
    const card = entry.parentElement.closest('.card');
    if (card) parts.push(...card.querySelectorAll(':scope > summary, :scope > .content > .source'));
    if (entry.matches('tr')) parts.push(...card.querySelectorAll('.outline, thead'));
    for (let section = entry.closest('section'); section; section = section.parentElement.closest('section'))
      parts.push(...section.querySelectorAll(':scope > :not(.list)'));
    const words = parts.flatMap((part) => part.innerText.match(/\S+/g) ?? []);
    return { id: entry.id, words: [...new Set(words)] };
  });
}

/** Runs in the page. Searches for all the words of each entry at once. For the first entry that is lost, it tries each word. */
function wordsThatMiss(entries) {
  const box = document.querySelector('input[type=search]');
  function finds(id, search) {
    box.value = search;
    box.dispatchEvent(new Event('input'));
    return document.getElementById(id) !== null;
  }
  const missed = entries.find(({ id, words }) => !finds(id, words.join(' ')));
  if (!missed) return [];
  return [`in ${missed.id}`, ...missed.words.filter((word) => !finds(missed.id, word))];
}

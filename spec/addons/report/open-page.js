// Opens the HTML page of a run in a browser, for the tests of one `describe`.

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { launchBrowser } from '../../support/browser.js';
import { execute, repository, workspace } from '../../support/workspace.js';

const PAGE_FILE = 'out/b/report.html';
const DEFAULT_VIEWPORT = { width: 1100, height: 700 };

/** Call this in a `describe`. It returns a function that opens a run's page. An error in that page fails the test. */
export function pageOpener() {
  let browser;
  let pages = [];
  let errors = [];

  before(async () => {
    browser = await launchBrowser();
  });
  afterEach('the page had no error', async () => {
    await Promise.all(pages.map((page) => page.close()));
    const errorsOfTest = errors;
    pages = [];
    errors = [];
    expect(errorsOfTest).to.deep.equal([]);
  });
  after(() => browser?.close());

  return async function open({ cwd }, { hash = '', viewport = DEFAULT_VIEWPORT } = {}) {
    const page = await browser.newPage({ offline: true, viewport });
    pages.push(page);
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(pathToFileURL(join(cwd, PAGE_FILE)).href + hash);
    return page;
  };
}

/** Writes the page of a JSON report, and returns what `open` takes. */
export async function pageOfJson(json) {
  const cwd = workspace({ 'run.json': JSON.stringify(json) });
  const args = [join(repository, 'dist/cli.js'), 'report', 'run.json', '--html', PAGE_FILE];
  const { code, stderr } = await execute(process.execPath, args, { cwd });
  expect(code, stderr).to.equal(0);
  return { cwd };
}

/** Returns the card of the feature, test or hook with exactly this name. */
export function cardOf(page, name) {
  const link = page.getByRole('link', { name: `Link to ${name}`, exact: true });
  return page.locator('.card', { has: page.locator('> summary', { has: link }) });
}

/** Returns the name of each card and each plain test on the page. */
export function namesOn(page) {
  const names = page.locator('.card > summary .name, .plain .name');
  return names.evaluateAll((all) => all.map((name) => name.firstChild.textContent));
}

export function textsOf(within, selector) {
  return within.locator(selector).allTextContents();
}

/** Opens every card, row and aside, and all that those hold. */
export function openEverything(page) {
  return page.evaluate(() => {
    const closed = 'main details:not([open]) > summary, main [aria-expanded="false"]';
    // Each part is clicked only once, so that a part which does not open cannot make this loop for ever.
    const clicked = new Set();
    const findNew = () => [...document.querySelectorAll(closed)].filter((control) => !clicked.has(control));
    for (let controls = findNew(); controls.length > 0; controls = findNew()) {
      for (const control of controls) {
        clicked.add(control);
        control.click();
      }
    }
    if (document.querySelector(closed)) throw new Error('A part of the page does not open.');
  });
}

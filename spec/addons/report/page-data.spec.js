import { expect } from 'chai';
import { PARALLEL } from '../../support/run-mocha.js';
import { READING, STEPS, UNRUN } from './page-samples.js';
import { report, untimed } from './samples.js';

describe('what the JSON report holds for the HTML page', () => {
  const FILES = { ...STEPS, ...UNRUN, ...READING };
  let json;
  before(async () => (json = untimed((await report(FILES)).json)));
  const suiteNamed = (name) => json.suites.find((suite) => suite.name === name);

  it('has the tests that a hook held up, outside the totals', () => {
    const [{ heldUp }] = suiteNamed('No database').tests;
    const [ordering] = heldUp.suites[0].suites[0].suites;
    expect(ordering.tests[1].planned[0]).to.deep.include({
      tags: ['smoke', 'sweet'],
      data: [{ column: 'item', value: 'jam' }],
    });
    expect(json.totals.skipped).to.equal(3);
  });

  it('has the planned rows of a test that a hook skipped, and no iteration', () => {
    const [test] = suiteNamed('Offline').suites[0].tests;
    expect([test.iterations, test.planned[0].blocks[0].label]).to.deep.equal([[], 'a.test answers']);
  });

  it('is the same under --parallel', async () => {
    expect(untimed((await report(FILES, PARALLEL)).json)).to.deep.equal(json);
  });
});

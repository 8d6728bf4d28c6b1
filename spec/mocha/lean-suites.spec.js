// A feature's suite is not made by Mocha's constructor, but must work like one that is.

import { expect } from 'chai';
import { runMocha, withPrelude } from '../support/run-mocha.js';

const SPEC = withPrelude(`
  describe('outer', function () {
    this.timeout(1234).slow(56).retries(2);
    for (const name of ['a', 'b']) {
      feature(name).expect((_vars, { context }) => {
        const { parent: suite } = context.test;
        const isLean = !Object.hasOwn(suite, 'id');
        log({ isLean, id: suite.id, extra: suite.extra, facts: [suite instanceof this.constructor, suite.fullTitle(), suite.timeout(), suite.slow(), suite.retries()] });
      });
    }
  });`);

/** It stands for a version of Mocha whose suites have more state. */
const EXTRA_FIELD = `
  const { Suite } = require('mocha');
  const { reset } = Suite.prototype;
  Suite.prototype.reset = function () { this.extra = new Array(1).fill('state'); return reset.call(this); };`;

describe('the suite of a feature', () => {
  it('is lean, has an id of its own, and inherits the settings of its describe', async () => {
    const [first, second] = (await runMocha(SPEC)).expectGreen(2).log;
    expect(first).to.deep.include({ isLean: true, facts: [true, 'outer a', 1234, 56, 2] });
    expect(first.id).to.be.a('string').and.not.equal(second.id);
  });

  it("lets go of its tests' functions when it has run, and keeps the tests", async () => {
    const spec = withPrelude(`
      describe('outer', function () {
        const functionsOfTests = () => this.suites[0].tests.map(({ fn }) => typeof fn);
        before(() => log(functionsOfTests()));
        feature('a').where([{ n: 1 }, { n: 2 }]).expect(({ n }) => n > 0);
        after(() => log(functionsOfTests()));
      });`);
    expect((await runMocha(spec, { needsOwnProcess: true })).expectGreen(2).log).to.deep.equal([
      ['function', 'function'],
      ['undefined', 'undefined'],
    ]);
  });

  it('is left to Mocha if its suites have a field that is not known', async () => {
    const options = { args: ['--require=./extra.cjs'], needsOwnProcess: true };
    const [first] = (await runMocha({ 'spec.mjs': SPEC, 'extra.cjs': EXTRA_FIELD }, options)).expectGreen(2).log;
    expect(first).to.deep.include({ isLean: false, extra: ['state'] });
  });
});

import { expect } from 'chai';
import { runMocha, withPrelude } from '../support/run-mocha.js';

/** Runs a spec on a Mocha whose classes `change` has altered, as a later release might. */
function onChangedMocha(change, spec, args = []) {
  const setup = `const mocha = require('mocha'); const { Test, Suite, Runnable, Runner } = mocha.default ?? mocha; ${change}`;
  return runMocha(
    { 'setup.cjs': setup, 'spec.mjs': withPrelude(spec) },
    { args: ['--require', './setup.cjs', ...args], needsOwnProcess: true },
  );
}

const ROWS = "feature('#n').expect(({ n }) => n < 599).where(Array.from({ length: 600 }, (_row, n) => ({ n })));";
const expectAllRows = (run) =>
  expect([run.tests.length, run.cause.split('\n')[0]]).to.deep.equal([600, 'Condition not satisfied:']);

describe('Mocha’s private members', () => {
  it('leave a test its timeout, as hooks and reporters see it', async () => {
    const run = await runMocha(
      () => {
        afterEach(function () {
          log(this.currentTest.timeout());
        });
        feature('passes')
          .timeout(321)
          .expect(() => true);
        feature('passes on a retry')
          .timeout(123)
          .expect((_vars, { attempt }) => attempt === 2);
      },
      { args: ['--retries', '1'] },
    );
    expect(run.expectGreen(2).log).to.deep.equal([321, 123, 123]);
  });

  it('fall back to plain tests if a test holds more than its fields', async () => {
    const change = `
      const { reset, run } = Runnable.prototype;
      Runnable.prototype.reset = function () { Object.defineProperty(this, 'hidden', { value: true }); reset.call(this); };
      Runnable.prototype.run = function (done) { return this.hidden ? run.call(this, done) : done(new Error('not made by Mocha')); };`;
    expectAllRows(await onChangedMocha(change, ROWS));
  });

  it('fall back to one batch if the runner reads its tests in another way', async () => {
    const change = `
      const { runTests } = Runner.prototype;
      Runner.prototype.runTests = function (suite, done) { return runTests.call(this, { tests: Array.from(suite.tests) }, done); };`;
    expectAllRows(await onChangedMocha(change, ROWS));
  });

  it('fall back to Mocha’s own rounds of hooks if those take other arguments', async () => {
    const change = `const { hookDown } = Runner.prototype;
      Runner.prototype.hookDown = function (name, done, _more) { this.test.timeout(777); return hookDown.call(this, name, done); };`;
    const run = await onChangedMocha(
      change,
      "afterEach(function () { log(this.currentTest.timeout()); }); feature('f').expect(() => true);",
    );
    expect(run.expectGreen(1).log).to.deep.equal([777]);
  });

  for (const [member, owner, spec] of [
    ['markOnly', 'Suite', "feature('f').only().expect(() => true);"],
    ['retriedTest', 'Test', "feature('f').expect(() => true);"],
  ]) {
    it(`fail with Mocha’s version if ${member} is gone`, async () => {
      // Mocha's own runner asks for retriedTest at the end of each test.
      const change = `const gone = ${owner}.prototype.${member}; delete ${owner}.prototype.${member};
        const { emit } = Runner.prototype;
        Runner.prototype.emit = function (event, ...args) { if (event === 'fail') ${owner}.prototype.${member} = gone; return emit.call(this, event, ...args); };`;
      const run = await onChangedMocha(change, spec);
      expect(run.code).to.be.above(0);
      expect(run.messages.join() + run.stderr).to.match(
        new RegExp(`Mocha 1\\d\\.\\d+\\.\\d+ has no ${member}, and blockspec needs it to `),
      );
    });
  }
});

// matches() in a plain test, and Mocha's `this` in a feature.

import { expect } from 'chai';
import {
  allGreen,
  green,
  PARALLEL,
  red,
  runMocha,
  scenarios,
  scenariosBothWays,
  withPrelude,
} from '../support/run-mocha.js';

const DIFFERENCE = 'the value at .n is 1, not 2';

describe('a plain test that returns matches()', () => {
  const scenario = scenariosBothWays();
  const RETURNS = [
    '() => matches({ n: 1 }, { n: N })',
    'async () => { await sleep(1); return matches({ n: 1 }, { n: N }); }',
    'function () { const isSame = matches({ n: 1 }, { n: N }); return isSame; }',
    '() => sleep(1).then(() => matches({ n: 1 }, { n: N })).finally(() => {})',
    '() => matches({ n: 1 }, { n: N }) && matches(1, 1)',
    '() => [matches({ n: 1 }, { n: N }), matches(1, 1)]',
    '() => Promise.reject({ n: 1 }).catch((error) => matches(error, { n: N }))',
    '() => Promise.reject({ n: 1 }).then(assert.fail, (error) => matches(error, { n: N }))',
    '() => Promise.all([1, 1].map(async (n) => matches({ n }, { n: N })))',
    '() => { [1, 1].forEach((n) => matches({ n }, { n: N })); }',
    'async () => { await sleep(1).then(() => matches({ n: 1 }, { n: N })); }',
    '() => sleep(1).then(() => matches({ n: 1 }, { n: N })).then(() => true)',
    '(done) => { sleep(1).then(() => matches({ n: 1 }, { n: N })).then(() => done(), done); }',
    '() => [1, 1].every((n) => matches({ n }, { n: N }))',
  ];
  for (const fn of RETURNS) {
    scenario(`passes if they match: ${fn}`, `it('t', ${fn.replace('N', '1')});`, green);
    scenario(`fails if they differ: ${fn}`, `it('t', ${fn.replace('N', '2')});`, red(DIFFERENCE));
  }

  for (const fn of [
    '() => false',
    '() => !matches(1, 1)',
    '() => { assert(!matches(1, 2)); return new Set().delete(1); }',
    '() => matches(1, 2) || matches(1, 1)',
    '() => { assert.equal([1, 2].filter((n) => matches(n, 1)).length, 1); }',
    '() => matches(1, 1) && new Set().delete(1)',
    '() => ({ matches: () => false }).matches(1, 2)',
    'function () { return matches(this.test.title, "t"); }',
    '(done) => { setTimeout(done, matches(1, 2) ? 1 : 2); }',
  ]) {
    scenario(`passes, as in Mocha: ${fn}`, `it('t', ${fn});`, green);
  }

  scenario('has a diff, and points at the call', "\nit('t', () => matches({ n: 1 }, { n: 2 }));", ({ error }) => {
    expect(error).to.deep.include({ actual: { n: 1 }, expected: { n: 2 } });
    expect(error.stack).to.match(/at matches \(.*spec\.mjs:2:/);
  });
  scenario(
    'shows the difference of each call in a list',
    "it('t', () => [matches({ n: 1 }, { n: 2 }), matches({ m: 3 }, { m: 4 })]);",
    (run) => expect(run.message).to.include(DIFFERENCE).and.include('the value at .m is 3, not 4'),
  );
  scenario(
    'can be skipped, and is judged anew on a retry',
    `let n = 0;
     it('skips', function () { this.skip(); return matches(1, 2); });
     it('retries', () => matches(++n, 2)).retries(1);
     it('runs out', () => matches({ n: 1 }, { n: 2 })).retries(1);`,
    ({ states }) => expect(states).to.deep.equal(['pending', 'passed', 'failed']),
  );

  it('fails under tsx', async () => {
    const source = "import { matches } from 'blockspec';\nit('t', async () => matches({ n: 1 }, { n: 2 as number }));";
    (await runMocha({ 'a.spec.cts': source }, { args: ['--require=tsx'] })).expectRed(DIFFERENCE);
  });
  it('fails under --parallel @workers', async () => {
    const source = withPrelude("it('t', () => matches({ n: 1 }, { n: 2 }));");
    (await runMocha({ 'a.spec.mjs': source, 'b.spec.mjs': source }, { args: PARALLEL })).expectRed(
      DIFFERENCE,
      DIFFERENCE,
    );
  });
});

describe('the failure of a plain test shows the differences', () => {
  const scenario = scenariosBothWays();
  for (const fn of [
    '() => assert(matches({ n: 1 }, { n: 2 }))',
    '() => {\n expect(\n matches({ n: 1 }, { n: 2 }),\n ).to.be\n .true; }',
    '(done) => { setTimeout(() => { assert(matches({ n: 1 }, { n: 2 })); done(); }); }',
    '() => verifyAll(() => matches({ n: 1 }, { n: 2 }), () => true)',
    '() => eventually(async () => matches({ n: await 1 }, { n: 2 }), { timeout: 1 })',
  ]) {
    scenario(`of ${fn.replace(/\s+/g, ' ')}`, `it('t', ${fn});`, red(DIFFERENCE));
  }
  scenario(
    'but not those of another statement',
    "it('t', () => { assert(!matches(1, 2)); assert(1 === 2); });",
    (run) => expect(run.expectRed('').messages[0]).not.to.include('matches() found'),
  );
});

describe('iteration.context', () => {
  const scenario = scenarios();
  scenario(
    'has what the hooks have set, and passes on what the feature sets',
    () => {
      describe('d', function () {
        this.timeout(1234);
        before(function () {
          this.app = 'app';
        });
        beforeEach(function () {
          this.count = (this.count ?? 0) + 1;
        });
        afterEach(function () {
          log(this.seen);
        });
        spec('s')
          .feature('#n')
          .where([{ n: 1 }, { n: 2 }])
          .when(
            ({ n }, { context }) =>
              (context.seen = [context.app, context.count, context.timeout(), context.test.title, n]),
          )
          .then(({ result }) => result.length === 5);
      });
    },
    (run) => {
      allGreen(2)(run);
      expect(run.log).to.deep.equal([
        ['app', 1, 1234, '1', 1],
        ['app', 2, 1234, '2', 2],
      ]);
    },
  );
  for (const [call, advice] of [
    ['skip()', 'iteration.skip(reason)'],
    ['timeout(5)', '.timeout(ms) on the feature'],
    ['retries(1)', '.retry(times) on the feature'],
  ]) {
    scenario(
      `refuses ${call}`,
      `feature('f').when((_vars, { context }) => context.${call}).then(thrown());`,
      red(advice),
    );
  }
});

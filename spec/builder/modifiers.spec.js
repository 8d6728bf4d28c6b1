import { expect } from 'chai';
import { PARALLEL, red, runMocha, scenarios } from '../support/run-mocha.js';

/** `expected` has a letter for each test: passed, Failed or - for pending. */
const states = (expected, log) => (run) => {
  expect(
    run.states.map((state) => ({ passed: 'p', failed: 'F', pending: '-' })[state]).join(''),
    run.messages.join('\n'),
  ).to.equal(expected);
  if (log) expect(run.log).to.deep.equal(log);
};
const REASONS = 'listen({ iterationFinished: ({ status, reason }) => log(reason ?? status) })';
const rows = (...oks) => `expect(({ ok }) => ok).where(${JSON.stringify(oks.map((ok) => ({ ok })))})`;

describe('skipping', () => {
  const scenario = scenarios();
  scenario(
    'gives listeners the reason',
    `feature('f').${REASONS}.${rows(0, 0)}.skip('later');`,
    states('--', ['later', 'later']),
  );
  scenario('is inherited', `spec('s').skip('why').spec('t').feature('f').${REASONS}.${rows(0)};`, states('-', ['why']));
  scenario('calls no provider', "feature('f').skip().expect(() => false).where(() => log('called'));", states('-', []));
  scenario(
    'by a boolean',
    ['skipIf(true)', 'skipIf(false)', 'requires(true)', 'requires(false)']
      .map((call) => `feature('f').${call}.${rows(1)};`)
      .join(''),
    states('-pp-'),
  );
  scenario(
    'by the row',
    `feature('f').skipIf(async ({ ok }) => !ok, 'odd').${REASONS}.${rows(0, 1)};`,
    states('-p', ['odd', 'passed']),
  );
  scenario('unless the row has what is required', `feature('f').requires(({ ok }) => ok).${rows(0, 1)};`, states('-p'));
  scenario('does not hide a malformed chain', "feature('f').skip().given(() => {});", red('cannot end after given'));

  for (const [call, message] of [
    ['requires(({ typo }) => typo)', 'No variable is named "typo"'],
    ['skipIf(() => null.x)', 'Failed in the condition of .skipIf()'],
    ["skipIf('a reason')", ".skipIf() needs true, false or a function of the row, but got 'a reason'."],
    ['skip(false)', '.skip() needs a string, but got false.'],
    ['retry(-1)', 'a whole number'],
    ['retry({ delay: 1 })', '.retry() needs a whole number'],
    ["retry({ times: 1, on: 'x' })", 'an error class'],
    ["tag('a', 'b')", ".tag('a') needs its attributes as an object"],
    ["tag('a,b')", 'cannot be a tag'],
    ['link()', '.link() needs a URL'],
    ["dirties('db')", '.dirties() needs what resource() gave'],
    ['use(tempDir)', 'If it makes an extension, call it.'],
    ['use()', '.use() needs an extension or a resource.'],
    ['use({ aroundBlock() {} })', 'An extension for .use() needs a name'],
    ["use({ name: 'x', aroundBlocks() {} })", 'was given aroundBlocks()'],
    ["use({ name: 'x', after: 'y' })", 'needs an array of names'],
    ['listen({ aroundBlock() {} })', 'listeners only observe'],
  ]) {
    scenario(`refuses .${call}`, `feature('f').${call}.${rows(1)};`, red(message));
  }
});

describe('.only()', () => {
  const spec = "import { feature, spec } from 'blockspec'; it('plain', () => {}); feature('no').expect(() => false);";
  it('runs one feature, or one spec', async () => {
    const run = await runMocha(
      `${spec} feature('f').expect(() => true).only(); spec('s').only().feature('g').expect(() => true);`,
    );
    expect(run.titles).to.deep.equal(['f', 'g']);
  });
  for (const args of [['--forbid-only'], PARALLEL]) {
    it(`is refused under ${args[0]}`, async () => {
      const run = await runMocha(`${spec} feature('f').only().expect(() => true);`, { args });
      expect([run.code > 0, run.states.includes('passed')]).to.deep.equal([true, false]);
      expect(run.messages.join() + run.stderr).to.include('.only');
    });
  }
});

describe('.failing()', () => {
  const scenario = scenarios();
  scenario(
    'is pending while it fails',
    `feature('f').failing('bug 7').${REASONS}.${rows(0, 1)};`,
    states('-p', ['Known to fail: bug 7', 'passed']),
  );
  scenario(
    'is red once it passes',
    "feature('f').failing('bug 7').expect(() => true);",
    red('This is marked as failing (bug 7), but it passes.'),
  );
  scenario(
    'is red once no row fails',
    `feature('f').failing().${REASONS}.${rows(1, 1)};`,
    states('pF', ['passed', 'failed']),
  );
  scenario(
    'is red also if the last row is skipped',
    `feature('f').failing().requires(({ ok }) => ok).${rows(1, 0)};`,
    states('pF'),
  );
  scenario(
    'or skips itself',
    "feature('f').failing().expect(({ ok }, { skip }) => ok || skip()).where([{ ok: 1 }, { ok: 0 }]);",
    states('pF'),
  );
  scenario('but not if no row ran', `feature('f').failing().skipIf(() => true).${rows(1, 1)};`, states('--'));
  scenario(
    'on a row',
    "feature('f').expect(({ ok }) => ok).where([0, 1].map((ok) => row({ ok }, { failing: true })).concat({ ok: 0 }));",
    states('-FF'),
  );
  scenario(
    'takes a timeout, and is not retried',
    "feature('f').failing().retry(1).timeout(10).expect(() => (log(1), never()));",
    states('-', [1]),
  );
  scenario(
    'in a rollup',
    `feature('f').failing().rollup().${rows(0, 1)}; feature('g').failing().rollup().${rows(1, 1)};`,
    states('-F'),
  );
  scenario(
    'takes no misuse, and no failure of a fixture or listener',
    () => {
      feature('misuse')
        .failing()
        .expect(({ typo }) => typo);
      spec('s')
        .setup(() => null.x)
        .feature('setup')
        .failing()
        .expect(() => false);
      feature('listener')
        .failing()
        .listen({ blockExited: () => null.x })
        .expect(() => false);
    },
    states('FFF'),
  );

  it('proves nothing when only some rows run', async () => {
    states('p')(
      await runMocha(`import { feature } from 'blockspec'; feature('row #ok').failing().${rows(0, 1)};`, {
        args: ['--grep', 'row 1'],
      }),
    );
  });
});

describe('.retry()', () => {
  const scenario = scenarios();
  const flaky = (retry, body) =>
    `spec('s').setup(() => ({ list: [] })).feature('f').retry(${retry}).expect((vars, { attempt }) => { log(attempt * vars.list.push(0)); ${body} });`;
  scenario('starts afresh until it passes', flaky('5', 'return attempt === 3;'), states('p', [1, 2, 3]));
  scenario('lists the earlier failures', flaky('{ times: 2, delay: 1 }', 'throw new Error(`try ${attempt}`);'), (run) =>
    run.expectRed(
      /^try 3\n[^]*Attempt 1 had failed with:\n {2}Error: try 1\n\nAttempt 2 had failed with:\n {2}Error: try 2$/,
    ),
  );
  for (const on of ['RangeError', '[SyntaxError, RangeError]', "(error) => error.name === 'RangeError'"]) {
    scenario(
      `only on ${on}`,
      flaky(`{ times: 5, on: ${on} }`, 'throw attempt < 2 ? new RangeError() : new TypeError();'),
      states('F', [1, 2]),
    );
  }
  scenario(
    'keeps a failure if the next attempt skips',
    flaky('1', 'return attempt > 1 && currentIteration().skip();'),
    states('F', [1, 2]),
  );
  scenario('never after a misuse', flaky('2', 'return vars.typo;'), states('F', [1]));
  scenario(
    'reports a broken on',
    flaky('{ times: 2, on: () => null.x }', 'return false;'),
    red('Also failed in the on of .retry()'),
  );
  scenario(
    'waits for its delay',
    "let first; feature('f').retry({ times: 1, delay: 60 }).expect(() => Date.now() - (first ??= Date.now()) >= 50);",
    states('p'),
  );
});

describe('.stepwise()', () => {
  const scenario = scenarios();
  scenario(
    'skips the remaining rows',
    `feature('#iterationIndex').stepwise().${REASONS}.${rows(1, 0, 1)};`,
    states('pF-', ['passed', 'failed', 'An earlier step failed: 1']),
  );
  scenario(
    'skips the remaining features and specs, and nothing outside',
    `const s = spec('s').stepwise(); s.feature('a').${rows(1)}; const t = s.spec('t'); t.feature('b').${rows(0, 1)}; t.feature('c').${rows(1)};
     s.feature('d').${rows(1)}; s.spec('u').setupSpec(() => log('ran')).feature('e').${rows(1)}; feature('f').${rows(1)};`,
    states('pFpp--p', []),
  );
  scenario(
    'counts a malformed feature as a failure',
    `const s = spec('s').stepwise(); s.feature('a').when(() => {}); s.feature('b').${rows(1)};`,
    states('F-'),
  );

  it('waits for Mocha’s last retry', async () => {
    const spec =
      "import { feature } from 'blockspec'; feature('f').stepwise().expect(({ n }, { attempt }) => attempt === n).where([{ n: 2 }, { n: 3 }, { n: 1 }]);";
    states('pF-')(await runMocha(spec, { args: ['--retries', '1'] }));
  });
});

describe('.rollup()', () => {
  const scenario = scenarios();
  scenario(
    'is one test, with events for each row',
    `feature('f').rollup().${REASONS}.${rows(1, 1)};`,
    states('p', ['passed', 'passed']),
  );
  scenario('is pending if no row runs', `feature('f').rollup().skipIf(() => true).${rows(1, 1)};`, states('-'));
  scenario(
    'gives each row the whole timeout',
    "feature('f').rollup().timeout(200).expect(() => sleep(80, true)).where([{}, {}, {}, {}]);",
    states('p'),
  );
  scenario('can be stepwise', `feature('f').rollup().stepwise().${rows(0, 0, 1)};`, red(/^1 of 3 rows failed/));
  scenario(
    'reports every failing row',
    "feature('n = #n').rollup().expect(({ n }) => n % 2 === 0).where(Array.from({ length: 60 }, (_, n) => row({ n }, { skip: n === 3 })));",
    (run) => {
      expect(run.message).to.match(/^29 of 60 rows failed:\n\nn = 1:\n {2}Condition not satisfied/);
      expect(run.message.match(/^n = \d+:/gm)).to.have.length(29);
    },
  );
});

describe('.tag()', () => {
  scenarios()(
    'gives an iteration the tags of its feature and its row',
    "feature('f').tag('a').expect((_vars, { tags }) => log(tags)).where([{}, row({}, { tags: ['a', 'b'] })]);",
    states('pp', [['a'], ['a', 'b']]),
  );
});

describe('.skipSetup()', () => {
  scenarios()(
    'leaves out setup and cleanup, but not setupSpec',
    "spec('s').setupSpec(() => log('once')).setup(() => log('setup')).cleanup(() => log('cleanup')).feature('f').skipSetup().expect(() => true);",
    states('p', ['once']),
  );
});

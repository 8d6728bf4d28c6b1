import { expect } from 'chai';
import { REASONS, rows, states } from '../support/row-states.js';
import { PARALLEL, red, runMocha, scenarios } from '../support/run-mocha.js';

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
  for (const args of [['--forbid-only'], PARALLEL]) {
    it(`is refused under ${args[0]}`, async () => {
      const run = await runMocha(`${spec} feature('f').only().expect(() => true);`, { args });
      expect([run.code > 0, run.states.includes('passed')]).to.deep.equal([true, false]);
      expect(run.messages.join() + run.stderr).to.include('.only');
    });
  }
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

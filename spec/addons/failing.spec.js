import { REASONS, rows, states } from '../support/row-states.js';
import { red, runMocha, scenarios } from '../support/run-mocha.js';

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

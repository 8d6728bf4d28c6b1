import { expect } from 'chai';
import { REASONS, rows, states } from '../support/row-states.js';
import { red, runMocha, scenarios } from '../support/run-mocha.js';

describe('.rollup()', () => {
  it('is not retried by Mocha after a misuse in any row', async () => {
    const spec = () => {
      let tries = 0;
      feature('f')
        .rollup()
        .where([{ n: 1 }, { n: 2 }])
        .expect((vars) => (vars.n === 1 ? ++tries > 1 : tries > 1 || vars.misspelt));
    };
    (await runMocha(spec, { args: ['--retries', '1'] })).expectRed(
      /2 of 2 rows failed[^]*No variable is named "misspelt"/,
    );
  });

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

import { REASONS, rows, states } from '../support/row-states.js';
import { runMocha, scenarios } from '../support/run-mocha.js';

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

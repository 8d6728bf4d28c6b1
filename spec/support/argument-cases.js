import { feature, interactions, mock, on } from 'blockspec';

/**
 * Declares features that test how arguments are matched. Each case is a list: the expected arguments, then arguments
 * that match them, then any number that do not. Each item is a function that returns the arguments, so that every test
 * gets values of its own, and has the code in its title.
 */
export function argumentCases(cases) {
  const matching = [];
  const notMatching = [];
  for (const [expected, match, ...misses] of cases) {
    matching.push({ expected, actual: match });
    for (const miss of misses) notMatching.push({ expected, actual: miss });
  }

  declareFeature('#expected matches #actual', matching, { calls: 1 });
  declareFeature('#expected does not match #actual', notMatching, { calls: 0 });
}

function declareFeature(name, rows, { calls }) {
  feature(name)
    .where(rows)
    .given(() => ({ run: mock('run') }))
    .when(({ run, actual }) => run(...actual()))
    .then(interactions(({ run, expected }) => on(run)(...expected()).times(calls)));
}

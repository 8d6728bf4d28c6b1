import { feature, interactions, mock, on } from 'blockspec';

/**
 * Declares the features for cases that each hold the expected arguments, arguments that match them, and any that do not.
 * Each is a function, so that every test gets values of its own, and is titled by the code.
 */
export function argumentCases(cases) {
  const calling = (name, rows, count) =>
    feature(name)
      .where(rows)
      .given(() => ({ run: mock('run') }))
      .when(({ run, given }) => run(...given()))
      .then(interactions(({ run, expected }) => on(run)(...expected()).times(count)));

  calling(
    '#expected matches #given',
    cases.map(([expected, given]) => ({ expected, given })),
    1,
  );
  calling(
    '#expected does not match #given',
    cases.flatMap(([expected, , ...misses]) => misses.map((given) => ({ expected, given }))),
    0,
  );
}

// Short forms for scenarios about which rows pass, fail or are skipped.

import { expect } from 'chai';

const LETTERS = { passed: 'p', failed: 'F', pending: '-' };

/** Returns a check of each test's state, such as `states('pF-')` for passed, failed and pending. It can check the log too. */
export function states(expectedLetters, expectedLog) {
  return (run) => {
    const letters = run.states.map((state) => LETTERS[state]).join('');
    expect(letters, run.messages.join('\n')).to.equal(expectedLetters);
    if (expectedLog) expect(run.log).to.deep.equal(expectedLog);
  };
}

/** The code of a modifier that logs why each iteration was skipped, or else its status. */
export const REASONS = 'listen({ iterationFinished: ({ status, reason }) => log(reason ?? status) })';

/** The code of a condition with one row for each argument. `rows(1, 0)` has a row that passes, and then one that fails. */
export function rows(...outcomes) {
  const table = JSON.stringify(outcomes.map((ok) => ({ ok })));
  return `expect(({ ok }) => ok).where(${table})`;
}

import { expect } from 'chai';

/** `expected` has a letter for each test: passed, Failed or - for pending. */
export const states = (expected, log) => (run) => {
  expect(
    run.states.map((state) => ({ passed: 'p', failed: 'F', pending: '-' })[state]).join(''),
    run.messages.join('\n'),
  ).to.equal(expected);
  if (log) expect(run.log).to.deep.equal(log);
};
export const REASONS = 'listen({ iterationFinished: ({ status, reason }) => log(reason ?? status) })';
export const rows = (...oks) => `expect(({ ok }) => ok).where(${JSON.stringify(oks.map((ok) => ({ ok })))})`;

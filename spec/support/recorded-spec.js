// One spec, and its check, for testing that conditions are recorded under each loader and compiler.

import { expect } from 'chai';
import { causeOf, text } from './run-mocha.js';

/** Only recording can show the values of these conditions. The failures are on lines 5, 6 and 7. */
export const TYPED_SPEC = `import { feature } from 'blockspec';
interface User { city: string }
const count = async (): Promise<number> => 3;
const given = () => ({ stack: ['a', 'b'], users: new Map<number, User>() });
feature('pop').given(given).expect(({ stack }) => stack.pop() === 'c');
feature('await').expect(async () => (await count()) === 2);
feature('throw').given(given).expect(({ users }) => users.get(1)!.city === 'Oslo');
feature('pass').given(given).expect(({ stack }) => [stack.pop() === 'b', stack.length === 1]);
`;

/** Each piece of TypeScript's own syntax in that spec. */
const TYPE_SYNTAX = /interface.*|: Promise<number>|<number, User>|!/g;

/** The same spec in JavaScript. */
export const PLAIN_SPEC = TYPED_SPEC.replace(TYPE_SYNTAX, '');

/** Asserts that a run of the spec shows the recorded values. Set `hasLines` to false if the compiler moves lines. */
export function expectRecorded(run, { hasLines = true } = {}) {
  expect(run.states, run.stderr).to.deep.equal(['failed', 'failed', 'failed', 'passed']);

  const [popCause, awaitCause, throwCause] = run.messages.map(causeOf);
  expect(popCause).to.include(text`
    Condition not satisfied:

      stack.pop() === 'c'
      |     |     |
      |     'b'   false
      [ 'a', 'b' ]`);
  expect(awaitCause).to.match(/\(await count\(\)\) === 2\n[ |\n]+3 +false/);
  expect(throwCause).to.match(/^Cannot read properties of undefined[^]*users\.get\(1\)!?\.city[^]*Map\(0\)/);

  if (hasLines) expect(run.errors.map(firstLineInSpec)).to.deep.equal(['5', '6', '7']);
}

/** The line of the first stack frame in the spec. The frames come after the message, which ends with the trail of blocks. */
function firstLineInSpec({ stack }) {
  const [, afterCause] = stack.split('Blocks:');
  return /spec\.\w+:(\d+)/.exec(afterCause)?.[1];
}

import { expect } from 'chai';
import { causeOf, text } from './run-mocha.js';

/** A spec whose values only recording can show. Its failures are on lines 5, 6 and 7. */
export const TYPED_SPEC = `import { feature } from 'blockspec';
interface User { city: string }
const count = async (): Promise<number> => 3;
const given = () => ({ stack: ['a', 'b'], users: new Map<number, User>() });
feature('pop').given(given).expect(({ stack }) => stack.pop() === 'c');
feature('await').expect(async () => (await count()) === 2);
feature('throw').given(given).expect(({ users }) => users.get(1)!.city === 'Oslo');
feature('pass').given(given).expect(({ stack }) => [stack.pop() === 'b', stack.length === 1]);
`;
export const PLAIN_SPEC = TYPED_SPEC.replace(/interface.*|: Promise<number>|<number, User>|!/g, '');

export function expectRecorded(run, { hasLines = true } = {}) {
  expect(run.states, run.stderr).to.deep.equal(['failed', 'failed', 'failed', 'passed']);
  const [popped, awaited, thrown] = run.messages.map(causeOf);
  expect(popped).to.include(text`
    Condition not satisfied:

      stack.pop() === 'c'
      |     |     |
      |     'b'   false
      [ 'a', 'b' ]`);
  expect(awaited).to.match(/\(await count\(\)\) === 2\n[ |\n]+3 +false/);
  expect(thrown).to.match(/^Cannot read properties of undefined[^]*users\.get\(1\)!?\.city[^]*Map\(0\)/);
  if (hasLines)
    expect(run.errors.map(({ stack }) => /spec\.\w+:(\d+)/.exec(stack.split('Blocks:')[1])?.[1])).to.deep.equal([
      '5',
      '6',
      '7',
    ]);
}

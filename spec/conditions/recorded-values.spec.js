import { expect } from 'chai';
import { causeOf, PLUGIN, runMocha, withPrelude } from '../support/run-mocha.js';
import { CASES, PRELUDE } from './recorded-cases/real-code.js';

describe('under the plugin, a condition on real code shows the value that decided it', () => {
  let run;
  before(async () => {
    const features = CASES.map(([condition]) => {
      const head = `${condition.includes('await') ? 'async ' : ''}({ title, day, time, stack, users, people, repo })`;
      return `feature('f').given(variables).expect(${head} => ${condition});`;
    });
    const spec = withPrelude([PRELUDE, ...features].join('\n'));
    run = await runMocha({ 'spec.mjs': spec, 'data.txt': 'cocoa' }, { args: PLUGIN, needsOwnProcess: true });
    expect(run.messages, run.stderr).to.have.length(CASES.length);
  });

  for (const [index, [condition, value]] of CASES.entries()) {
    it(condition, () => {
      const has = typeof value === 'string' ? 'include' : 'match';
      expect(condition).not.to[has](value);
      expect(causeOf(run.messages[index])).to[has](value).and.not.to.include('left out');
    });
  }
});

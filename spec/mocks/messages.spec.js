import { expect } from 'chai';
import { interactionCase } from '../support/interaction-case.js';
import { scenarios } from '../support/run-mocha.js';

describe('the message for', () => {
  const scenario = scenarios();

  scenario(
    'too few calls keeps the nearest miss, however late it came',
    interactionCase('for (let i = 0; i < 20; i++) b.other(i); a.run(2)', 'on(a).run(1)'),
    (run) => expect(run.cause).to.include('most similar first:\n    a.run(2)\n').and.include('… and 16 more calls'),
  );

  const many = (then) =>
    interactionCase('for (let i = 0; i < 100_000; i++) try { a.run(i) } catch {}', then).replace(
      "('f')",
      "('f').timeout(0)",
    );
  for (const [then, count] of [
    ['on(a).run(-1)', '… and 99,995 more calls'],
    ['on(a).run(_)', 'got 100,000'],
    ['noOtherCalls()', '… and 99,995 more calls'],
  ]) {
    scenario(`100,000 calls against ${then} stays short`, many(then), (run) =>
      expect(run.message).to.include(count).and.have.length.below(700),
    );
  }

  scenario(
    'many calls costs one match for each',
    `let tests = 0; after(() => log(tests));${many('on(a).run(that(() => ++tests < 0))')}`,
    (run) => expect(run.log).to.deep.equal([100_000]),
  );
});

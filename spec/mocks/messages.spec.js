import { expect } from 'chai';
import { interactionCase, stubbedCase } from '../support/interaction-case.js';
import { scenarios, text } from '../support/run-mocha.js';

describe('the message for', () => {
  const scenario = scenarios();
  const reads = (message) => (run) => expect(run.cause).to.equal(message);

  scenario(
    'too few calls',
    interactionCase(
      "b.other(); b.save(1); a.save(); a.save({ id: 7, total: 3 }); a.save('text'); a.save('text')",
      'on(a).save({ id: 7, total: 4 }).atLeast(2)',
    ),
    reads(text`
      Too few calls:

        a.save({ id: 7, total: 4 })
          expected at least 2 calls, got 0
          declared in then "step 1" (spec.mjs:5)

        Unmatched calls, most similar first:
          a.save({ id: 7, total: 3 })
            argument 1 at .total is 3, not 4
          a.save('text') (2 times)
            argument 1 is 'text', not { id: 7, total: 4 }
          a.save()
            it has 0 arguments, not 1
          b.save(1)
          b.other()
    `),
  );

  scenario(
    'too few calls of several interactions',
    interactionCase('a.open()', 'on(a).open().between(2, 3)', 'on(b).close(_, anyArgs)'),
    reads(text`
      Too few calls:

        a.open()
          expected 2 to 3 calls, got 1
          declared in then "step 1" (spec.mjs:5)

        b.close(_, anyArgs)
          expected 1 call, got 0
          declared in then "step 2" (spec.mjs:6)
    `),
  );

  scenario(
    'too many calls',
    interactionCase("a.send('x', 1); a.send('y', 1); a.send('x', 2)", "on(a).send('x', _)"),
    reads(text`
      Too many calls:

        a.send('x', _)
          expected 1 call, got 2
          declared in then "step 1" (spec.mjs:5)

        Matching calls:
          a.send('x', 1)
          a.send('x', 2)  ← one too many

        Near misses:
          a.send('y', 1)
            argument 1 is 'y', not 'x'
    `),
  );

  scenario(
    'a wrong order',
    interactionCase('b.commit(); a.write(1)', 'on(a).write(_)', 'on(b).commit()'),
    reads(text`
      Wrong order:

        a.write(1)
          declared in then "step 1" (spec.mjs:5)

        must come before, but came after

        b.commit()
          declared in then "step 2" (spec.mjs:6)
    `),
  );

  scenario(
    'an unexpected call',
    stubbedCase('on(a).find(1)', 'a.find(2)', 'noOtherCalls(a)'),
    reads(text`
      Unexpected call:

        a.find(2)
          it is not a.find(1): argument 1 is 2, not 1

        noOtherCalls() was declared in then "step 1" (spec.mjs:5)
    `),
  );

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

import { expect } from 'chai';
import { green, red, scenarios } from '../support/run-mocha.js';

// Time is the benchmark's to measure. These count comparisons, and hold the shortcuts to the plain verdicts.
describe('with thousands of', () => {
  const scenario = scenarios();
  const ids = 'const ids = Array.from({ length: 2000 }, (_id, id) => id); let compared = 0;';
  const counting = 'that(() => ++compared > 0)';

  scenario(
    'objects, inAnyOrder compares each with only a few',
    `${ids} const actual = ids.map((id) => ({ seen: 1, id })).reverse();
    feature('f').timeout(0).expect(() => matches(actual, inAnyOrder(ids.map((id) => like({ seen: ${counting}, id }))))).cleanup(() => log(compared));`,
    (run) => expect(green(run).log[0]).to.be.within(2000, 10_000),
  );

  scenario(
    'objects, inAnyOrder still finds the one that is missing',
    `${ids} feature('f').timeout(0).expect(() => matches(ids.map((id) => ({ id: id || -1 })).reverse(), inAnyOrder(ids.map((id) => ({ id })))));`,
    red(/missing: \{ id: 0 \}\s+extra: \{ id: -1 \}/),
  );

  const declaring = (more, calls) => `${ids}
    feature('f').timeout(0).given(() => ({ store: mock('store') }))
      .when(({ store }) => { for (const id of ${calls}) store.save('key', id); })
      .then(interactions(({ store }) => { for (const id of ids) on(store).save(${counting}, id); ${more} }))
      .cleanup(() => log(compared));`;

  scenario('declarations, a call is held against only a few', declaring('', 'ids'), (run) =>
    expect(green(run).log[0]).to.be.within(2000, 10_000),
  );

  scenario(
    'declarations, one that is unmet is named',
    declaring('', 'ids.slice(0, -1)'),
    red(/, 1999\)\s+expected 1 call, got 0/),
  );

  scenario(
    'declarations, a ban with no plain argument still holds',
    declaring('on(store).save(_, that((id) => id === 77)).never();', 'ids'),
    red('expected no calls, got 1'),
  );
});

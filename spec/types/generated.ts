import { feature, fromFixtures, matchesSnapshot, spec } from 'blockspec';
import { forAll } from 'blockspec/fast-check';
import * as fc from 'fast-check';
import { exactly } from './exactly.js';

const yes = () => true;

feature('columns')
  .where(forAll({ a: fc.nat(), b: fc.array(fc.string()) }, { runs: 5, seed: 1, examples: [{ a: 1, b: [] }] }))
  .expect(({ a, b }) => {
    exactly<number>()(a);
    exactly<string[]>()(b);
  });
feature('whole rows')
  .where(forAll(fc.record({ a: fc.boolean() })))
  .expect(({ a }) => { exactly<boolean>()(a); });
spec('fixtures')
  .setupSpec(() => ({ ids: ['x', 'y'] }))
  .feature('f')
  .where(fromFixtures(({ ids }) => forAll({ id: fc.constantFrom(...ids) })))
  .expect(({ id }) => { exactly<string>()(id); });

feature<{ a: number }>('last').expect(yes).where(forAll({ a: fc.nat() }));
// @ts-expect-error a wrong column
feature<{ a: number }>('last').expect(yes).where(forAll({ a: fc.string() }));
// @ts-expect-error a misspelt column
feature('f').where(forAll({ a: fc.nat() })).expect(({ b }) => b === 1);
// @ts-expect-error no arbitrary
forAll({ a: [1, 2] });
// @ts-expect-error no rows
forAll(fc.nat());
// @ts-expect-error a wrong example
forAll({ a: fc.nat() }, { examples: [{ a: 'x' }] });

exactly<boolean>()(matchesSnapshot({ a: 1 }, 'name'));

import { feature, interactions, label, listen, notThrown, thrown } from 'blockspec';
import { expect } from 'chai';
import { exactly } from './exactly.js';

const yes = () => true;

// The grammar.
feature('f')
  .given(yes)
  .and(yes)
  .when(yes)
  .and(yes)
  .then(yes)
  .and(yes)
  .then(yes)
  .expect(yes)
  .when(yes)
  .then(yes)
  .cleanup(yes)
  .and(yes);
feature('f').timeout(1).given('text').timeout(1).when('text').timeout(1).then('to do').where([{}]).timeout(1);
// @ts-expect-error then cannot come first
feature('f').then(yes);
// @ts-expect-error and cannot come first
feature('f').and(yes);
// @ts-expect-error then cannot follow given
feature('f').given(yes).then(yes);
// @ts-expect-error expect cannot follow when
feature('f').when(yes).expect(yes);
// @ts-expect-error where cannot follow when
feature('f').when(yes).where([{}]);
// @ts-expect-error given cannot follow then
feature('f').when(yes).then(yes).given(yes);
// @ts-expect-error then cannot follow expect
feature('f').expect(yes).then(yes);
// @ts-expect-error when cannot follow cleanup
feature('f').expect(yes).cleanup(yes).when(yes);
// @ts-expect-error where comes once
feature('f').where([{}]).expect(yes).where([{}]);
// @ts-expect-error no block follows a trailing where
feature('f').expect(yes).where([{}]).and(yes);
// @ts-expect-error a clause needs a when
feature('f').expect(thrown());
// @ts-expect-error then is not a promise's then
feature('f').when(yes).then(yes, yes);

// Variables flow down the chain.
feature('f')
  .given(async () => ({ list: [1], name: 'a' }))
  .and(({ list }) => ({ name: list.length }))
  .and(() => 'ignored')
  .and(() => new Map<string, number>())
  .as('map')
  .when(
    label(({ list }) => list.join()),
    async ({ name }) => exactly<number>()(name) && 'text',
  )
  .and(() => {})
  .then(({ result, map }) => exactly<string>()(result) && exactly<Map<string, number>>()(map))
  .and(interactions(({ list }) => exactly<number[]>()(list)))
  .when(({ result }) => result.length)
  .as('length')
  .then(thrown(RangeError))
  .and(({ error, length }) => exactly<RangeError>()(error) && exactly<number>()(length))
  .and(({ anything }) => exactly<any>()(anything)) // oxlint-disable-line typescript/no-explicit-any
  .cleanup(({ list }, { attempt }) => exactly<number[]>()(list) && exactly<number>()(attempt));

// A declared row is strict.
feature<{ a: number; problem?: typeof RangeError }>('f')
  .when(({ a }) => a + 1)
  .then(thrown(({ problem }) => problem))
  .as('caught')
  .and(({ caught }) => exactly<RangeError | undefined>()(caught))
  // @ts-expect-error .as() named the error
  .and(({ error }) => error)
  .when(() => {})
  .then(notThrown())
  .and(({ result }) => exactly<undefined>()(result))
  // @ts-expect-error a wrong cell
  .where([{ a: 'x' }]);

// So is a row that comes first.
feature('f')
  .where([{ a: 1, result: 'x' }])
  .when(({ a }) => exactly<number>()(a))
  .as('ok')
  .then(({ result }) => exactly<string>()(result))
  // @ts-expect-error no such variable
  .and(({ b }) => b);

feature<{ a: number }>('f')
  .when(() => 1)
  // @ts-expect-error a clause runs before the when has a result
  .then(interactions(({ result }) => result));

interface Row {
  a: number;
}
declare const rows: readonly Row[];
feature('f')
  .expect(({ a }) => a > 0)
  .where(rows);
feature('f')
  .where(rows)
  .expect(({ a }) => exactly<number>()(a));
feature<Row>('f').expect(({ a }) => exactly<number>()(a)).where`a\n1`;

// Conditions.
feature('f')
  .given(() => ({ map: new Map<string, number>() }))
  .expect(({ map }) => expect(map.size).to.equal(0))
  .and(async () => {})
  .and(({ map }) => map.get('a') === 1)
  // @ts-expect-error undefined would pass
  .and(({ map }) => map.get('a'));
feature('f')
  .when(() => new Map<string, boolean>())
  // @ts-expect-error undefined would pass
  .then('label', async ({ result }) => result.get('a'));

listen({ blockExited: ({ status }) => exactly<'passed' | 'failed' | 'skipped'>()(status) });
// @ts-expect-error no such event
listen({ blockEnter() {} });

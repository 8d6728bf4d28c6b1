import {
  blocks,
  changes,
  feature,
  interactions,
  label,
  listen,
  resource,
  type Spec,
  spec,
  thrown,
  use,
} from 'blockspec';
import { exactly } from '../exactly.js';

const yes = () => true;
const given = () => feature('f').given(() => ({ repo: [1] }));
const when = () => given().when(({ repo }) => repo.length);

given().expect((vars) => exactly<{ repo: number[] }>()(vars));
when().then((vars) => exactly<{ repo: number[]; result: number }>()(vars));
given()
  .when(() => {})
  .then(({ result }) => exactly<undefined>()(result));

// @ts-expect-error a misspelt variable, in a given
given().and(({ rep }) => rep);
// @ts-expect-error in a when
given().when('w', ({ rep }) => rep);
// @ts-expect-error in a then
when().then(({ rep }) => rep === 1);
// @ts-expect-error in an expect
given().expect((vars) => vars.rep === 1);
given()
  .expect(yes)
  // @ts-expect-error in a cleanup
  .cleanup(({ rep }) => rep);
// @ts-expect-error nothing was thrown
when().then(({ error }) => error === 1);

// Clauses and labels
when().then(interactions((vars) => exactly<{ repo: number[] }>()(vars)));
when().then(changes(({ repo }) => repo.length, { by: 1 }));
given().when(
  label(({ repo }) => `${exactly<number[]>()(repo)}`),
  yes,
);
// @ts-expect-error a misspelt variable
when().then(interactions(({ rep }) => rep));
// @ts-expect-error a clause is set up before the when
when().then(interactions(({ result }) => result));
// @ts-expect-error a misspelt variable
when().then(changes(({ rep }) => rep, { to: 1 }));
// @ts-expect-error a misspelt variable
when().then(thrown(({ problem }) => problem));
// @ts-expect-error a misspelt variable
given().when(label(({ rep }) => `${rep}`));

// Specs and fixtures
const db = resource('db', { scope: 'spec', start: () => 'db' });
const shop = spec('s')
  .use(db)
  .setup(() => ({ cart: [1] }));
shop
  .spec('inner')
  .feature('f')
  .expect((vars) => exactly<{ db: string; cart: number[] }>()(vars));
// @ts-expect-error a misspelt variable, in a feature of a spec
shop.feature('f').expect(({ kart }) => kart === 1);
// @ts-expect-error in a fixture
shop.setup(({ kart }) => kart);

export function contract<Item>(bags: Spec<{ bag: Item[] }>) {
  bags.feature('f').expect(({ bag }) => bag.length === 0);
  // @ts-expect-error a misspelt variable
  bags.feature('f').expect(({ bog }) => bog === 0);
}

// Shared blocks
const needsCart = blocks<{ cart: number[] }>().given(({ cart }) => ({ size: cart.length }));
shop
  .feature('f')
  .include(needsCart)
  .expect(({ size }) => exactly<number>()(size));
feature('f')
  .where([{ cart: [1] }])
  .include(needsCart);
feature<{ cart: number[] }>('f').include(needsCart);
feature('f').include(blocks<{ cart?: number[] }>().given(yes));
// @ts-expect-error the need is unmet
feature('f').include(needsCart);
// @ts-expect-error the need is unmet
given().include(needsCart);
// @ts-expect-error a misspelt variable
needsCart.and(({ kart }) => kart);

// What belongs to no one feature is `unknown`, and not `any`.
shop.skipIf(({ column }) => exactly<unknown>()(column));
use({ name: 'e', visitFeature: (visited) => visited.requires(({ column }) => exactly<unknown>()(column)) });
listen({ blockEntered: ({ vars }) => exactly<unknown>()(vars.anything) });

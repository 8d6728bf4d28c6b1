import { blocks, changes, feature, interactions, label, spec, step, thrown } from 'blockspec';
import { exactly } from './exactly.js';

const yes = () => true;
const loggedIn = blocks<{ name: string }>().given('logged in', ({ name }) => ({ token: name.length }));
const orders = blocks<{ token: number }>()
  .when(label(({ token }) => `${token}`), async ({ token }) => [token])
  .as('order')
  .then('accepted', ({ order }) => exactly<number[]>()(order));
const refused = blocks<{ name: string }>().then(thrown(RangeError)).and(interactions(({ name }) => exactly<string>()(name)));
const acts = blocks().when(() => 'text');
const users = spec('s').setup(() => ({ name: 'ann' }));

// What blocks add is known afterwards.
users.feature<{ n: number }>('f').include(loggedIn).include(orders)
  .and(({ order, token, n }) => exactly<number[]>()(order) && exactly<number>()(token) && exactly<number>()(n))
  .when(() => 1).include(refused).and(({ error }) => exactly<RangeError>()(error))
  .include(acts).then(({ result }) => exactly<string>()(result)).and(changes(({ token }) => token, { by: 1 }))
  .where([{ n: 1 }]);
users.feature('f').include(loggedIn).given(({ token }) => ({ twice: token * 2 })).expect(({ twice }) => exactly<number>()(twice));
users.feature('f').include(blocks().expect(yes)).expect(yes).include(loggedIn).expect(yes);
users.feature('f').include(acts).as('text').then(({ text }) => exactly<string>()(text));
users.feature('f').include(blocks<{ name: string }>().include(loggedIn).include(orders)).and(({ order }) => exactly<number[]>()(order));
blocks().given(() => [1]).as('list').and('text').expect(({ list }) => exactly<number[]>()(list)).and('to do');

// Needs.
feature('f').include(loggedIn).expect(yes);
// @ts-expect-error name is missing
feature<{ n: number }>('f').include(loggedIn);
// @ts-expect-error name has another type
feature('f').given(() => ({ name: 1 })).include(loggedIn);
// @ts-expect-error token is missing
blocks().include(orders);
// @ts-expect-error nothing gives nome
blocks<{ name: string }>().expect(({ nome }) => nome === '');
// @ts-expect-error a when empties error
users.feature<{ n: number }>('f').when(yes).include(refused).include(acts).then(({ error }) => error === 1);

// The grammar.
// @ts-expect-error then needs a when
users.feature('f').given(yes).include(refused);
// @ts-expect-error when cannot follow when
users.feature('f').when(yes).include(acts);
// @ts-expect-error nor after an include
users.feature('f').include(acts).when(yes);
// @ts-expect-error a chain has no cleanup
blocks().expect(yes).cleanup(yes);
// @ts-expect-error a chain cannot begin with and
blocks().and(yes);
// @ts-expect-error a chain with no blocks
feature('f').include(blocks());
// @ts-expect-error a feature is no chain
feature('f').include(feature('g').expect(yes));
// @ts-expect-error it may give undefined
blocks().expect(() => new Map<string, number>().get('a'));

exactly<number>()(step('a', () => 1));
exactly<Promise<number>>()(step('a', (): PromiseLike<number> => Promise.resolve(1)));

// Under a type parameter.
export function contract<T extends { id: number }>(item: T): T {
  feature('f').given(() => ({ item })).include(blocks<{ item: T }>().expect((vars) => vars.item.id > 0)).and(yes);
  return step('a', () => item);
}

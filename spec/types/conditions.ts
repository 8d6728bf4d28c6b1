import { _, changes, eventually, feature, inAnyOrder, like, matches, that, verifyAll, verifyEach } from 'blockspec';
import { exactly } from './exactly.js';

exactly<true>()(
  verifyAll(
    () => true,
    () => {},
  ),
);
exactly<Promise<true>>()(
  verifyAll(
    () => true,
    async () => true,
  ),
);
exactly<true>()(verifyEach([1], (item, index) => exactly<number>()(item + index)));
exactly<Promise<true>>()(eventually(() => true, { timeout: 1 }));
declare const map: Map<string, number>;
// @ts-expect-error undefined would pass
eventually(async () => map.get('a'));
// @ts-expect-error undefined would pass
verifyAll(() => true, () => map.get('a'));
// @ts-expect-error undefined would pass
verifyEach(['a'], (key) => map.get(key));
// @ts-expect-error undefined would pass
that((key: string) => map.get(key));
// @ts-expect-error undefined would pass
changes(() => 'a', (key) => map.get(key));
// @ts-expect-error a condition is a function
verifyAll(1 > 2);

feature<{ step: number }>('f')
  .given(() => ({ list: ['a'] }))
  .when(({ list }) => list.pop())
  .then(changes(({ list }) => list.length, { by: -1 }))
  .and(changes(({ list }) => list, { from: ['a'], to: [] }))
  .and(
    changes(
      async ({ list }) => list.length,
      (before, after, { step }) => exactly<number>()(before) && after === before + step,
    ),
  )
  // @ts-expect-error only numbers change by an amount
  .and(changes(({ list }) => list.join(), { by: 1 }))
  // @ts-expect-error the wrong type of value
  .and(changes(({ list }) => list.length, { to: 'none' }));

declare const order: { id: number; to: { name: string; city: string }; tags: Set<string> };
exactly<boolean>()(matches(order, { id: _, to: like({ name: 'Ann' }), tags: inAnyOrder(['a', _]) }));
matches(order, like({ to: { city: 'Oslo' } }));
// @ts-expect-error an id is a number
matches(order, like({ id: '1' }));
// @ts-expect-error no such member
matches(order, like({ to: { town: 'Oslo' } }));
// @ts-expect-error the tags are strings
matches(order.tags, inAnyOrder([1]));
// @ts-expect-error without like(), every member is needed
matches(order, { id: 1 });

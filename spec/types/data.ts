import { combine, feature, fromFile, fromFixtures, resource, row, spec, table, zip } from 'blockspec';
import { z } from 'zod';
import { exactly } from './exactly.js';

const yes = () => true;

exactly<{ a: number; b: string }[]>()(table(['a', 'b'], [1, 'x'], row([2, 'y'], { skip: true })));
exactly<{ a: number | undefined }[]>()(table(['a'], [1], [undefined]));
exactly<{ a: number; b: string }[]>()(zip({ a: [1], b: new Set(['x']) }));
exactly<{ a: number; b: boolean; c: string }[]>()(combine({ a: [1], b: [true, false] }, [{ c: 'x' }]));
exactly<{ a: number }[]>()(table<{ a: number }>`a\n1`);
// @ts-expect-error a cell is missing
table(['a', 'b'], [1]);
// @ts-expect-error a cell too many
table(['a', 'b'], [1, 2, 3]);

const typed = () => feature<{ a: number; b: string }>('f').expect(yes);
typed().where(table(['a', 'b'], [1, 'x']));
typed().where([row({ a: 1, b: 'x' }, { failing: 'why', tags: ['slow'] })]);
typed().where(async ({ name }) => [{ a: 1, b: name }]);
typed().where(fromFile());
typed().where(table`a | b\n1 | x`);
// @ts-expect-error a wrong cell
typed().where(table(['a', 'b'], [1, 'x'], ['2', 'y']));
// @ts-expect-error a misspelt column
typed().where(table(['a', 'bb'], [1, 'x']));
// @ts-expect-error a misspelt column
typed().where([{ a: 1, b: 'x', c: 2 }]);
// @ts-expect-error a wrong cell
typed().where(zip({ a: [1], b: [2] }));
// @ts-expect-error the schema gives another row
typed().where(fromFile('a.csv', { schema: z.object({ a: z.string(), b: z.string() }) }));

feature('f')
  .where(fromFile('a.csv', { schema: z.object({ a: z.number() }) }))
  .expect(({ a }) => exactly<number>()(a));
feature('f')
  .where(fromFile())
  .expect(({ anything }) => anything.goes === 1);
feature('f')
  .expect(({ anything }) => anything === 1)
  .where(fromFile());
feature('f')
  .where(Promise.resolve([{ a: 1 }]))
  .expect(({ a }) => exactly<number>()(a));
feature('f')
  .where(async function* () {
    yield { a: 1 };
  })
  .expect(({ a }) => exactly<number>()(a));
feature('f')
  .where([{ a: 1 }, { a: 2, b: 'x' }])
  .expect(({ b }) => exactly<string | undefined>()(b));
feature('f')
  .where(table(['a'], [1]).map((one) => ({ ...one, twice: one.a * 2 })))
  .expect(({ twice }) => exactly<number>()(twice))
  // @ts-expect-error a misspelt column
  .and(({ twise }) => twise > 0);

const seeded = spec('s')
  .setupSpec(() => ({ ids: [1] }))
  .setup(() => ({ each: 1 }));
seeded
  .feature('f')
  .use(resource('db', { scope: 'spec', start: () => ({ name: 'x' }) }))
  .where(fromFixtures(async ({ ids, db }) => ids.map((id) => ({ id, name: db.name }))))
  .expect(({ id, name }) => exactly<number>()(id) && exactly<string>()(name));
seeded
  .feature<{ id: number }>('f')
  .expect(yes)
  .where(fromFixtures(({ ids }) => (exactly<number[]>()(ids) ? [{ id: 1 }] : [])));
// @ts-expect-error setup comes later
seeded.feature('f').where(fromFixtures(({ each }) => [{ each }]));
// @ts-expect-error a wrong cell
typed().where(fromFixtures(() => [{ a: '1', b: 'x' }]));

import { combine, feature, fromFile, fromFixtures, spec, table } from 'blockspec';
import { forAll } from 'blockspec/fast-check';
import fc from 'fast-check';
import { z } from 'zod';
import { exactly } from '../exactly.js';

interface Row {
  a: number;
}
type Any = ReturnType<typeof JSON.parse>;
const yes = () => true;
const isRow = exactly<{ a: number }>();
const seeded = spec('s').setupSpec(() => ({ ids: [1] }));

// Rows that come first give their type.
feature('f')
  .where([{ a: 1 }])
  .skipIf((row) => isRow(row))
  .expect((vars) => isRow(vars));
feature('f')
  .where(table(['a'], [1]))
  .expect((vars) => isRow(vars));
feature('f')
  .where(async () => [{ a: 1 }])
  .expect((vars) => isRow(vars));
feature('f')
  .where(forAll({ a: fc.integer() }))
  .expect(({ a }) => exactly<number>()(a));
feature('f')
  .where(fromFile('a.csv', { schema: z.object({ a: z.number() }) }))
  .expect((vars) => isRow(vars));
seeded
  .feature('f')
  .where(fromFixtures(({ ids }) => ids.map((a) => ({ a }))))
  .expect(({ a }) => exactly<number>()(a));
feature('f')
  .where([{ a: 1 }, { a: 2, b: 'x' }])
  .expect(({ b }) => exactly<string | undefined>()(b));
feature('f').where([], { allowEmpty: true }).expect(yes);

// A text table or a file takes its Row from the feature, or has its own.
feature<Row>('f').where`a\n1`.expect((vars) => isRow(vars));
feature<Row>('f')
  .where(table`a\n1`)
  .expect((vars) => isRow(vars));
feature<Row>('f')
  .where(fromFile())
  .expect((vars) => isRow(vars));
feature('f')
  .where(table<Row>`a\n1`)
  .expect((vars) => isRow(vars));
feature('f')
  .where(fromFile<Row>('a.csv'))
  .expect((vars) => isRow(vars));

const typed = () => feature<Row>('f').expect((vars) => isRow(vars));
typed().where([{ a: 1 }]);
typed().where`a\n1`;
typed().where(table`a\n1`);
typed().where(fromFile());
// @ts-expect-error a wrong cell
typed().where([{ a: '1' }]);
// @ts-expect-error a misspelt column
typed().where([{ a: 1, b: 2 }]);
// @ts-expect-error the schema gives another row
typed().where(fromFile('a.csv', { schema: z.object({ a: z.string() }) }));
// @ts-expect-error a column is missing
feature<Row>('f').where([{}]);

// @ts-expect-error text has no type
feature('f').where(table('a\n1')).expect(yes);
feature('f')
  .where(combine(table`a\n1`, { b: [1] }))
  // @ts-expect-error a part of each row has no type
  .expect(yes);
// @ts-expect-error `any` names no columns
feature('f').where(Array.of<Any>()).expect(yes);
// @ts-expect-error nor does a type that allows every key
feature('f').where(Array.of<Record<string, Any>>()).expect(yes);
feature('f')
  .where(JSON.parse('[]'))
  // @ts-expect-error nor does a source that is `any`
  .expect(({ a }) => a === 1);

export function contract<Item, Case extends Row>(items: Item[], cases: Case[]) {
  feature('f')
    .where(items.map((item) => ({ item })))
    .expect(({ item }) => items.includes(item));
  feature('f').where(cases).expect(yes);
  feature<Case>('f').expect(yes).where`a\n1`;
  feature<{ item: Item }>('f')
    .expect(({ item }) => items.includes(item))
    .where(items.map((item) => ({ item })));
}

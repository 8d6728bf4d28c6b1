import { _, closeTo, containing, feature, like, matches, matchesSnapshot, matching, mock, not, on, that, thrown } from 'blockspec';
import sinon from 'sinon';
import { z } from 'zod';
import { exactly } from './exactly.js';

interface Order {
  total: number;
  at: Date;
  note?: string | null;
  state: 'new' | 'paid';
  tags: Set<string>;
  lines: { name: string; price: number }[];
  stock: Map<string, number>;
  extra: unknown;
}
declare const order: Order;
const shop = mock<{ pay(total: number, note?: string): void; save(order: Order): void }>('shop');

on(shop).pay(closeTo(1), containing('a', 'b'));
on(shop).pay(not(closeTo(1, 0.1)), not(matching(/a/)));
on(shop).save(like({ at: closeTo(new Date(), 5), note: matching(/a/), state: containing('ai') }));
on(shop).save(matching(z.object({ total: z.number() })));
matches(order, like({ tags: not(containing('a', matching(/b/))), stock: containing(['tea', _]) }));
matches(order.lines, containing(like({ price: closeTo(1) }), that((line) => exactly<number>()(line.price))));
matches(order, like({ extra: closeTo(1), note: matching(z.email()) }));
matches(order.extra, containing(1));
matchesSnapshot(order, { mask: { at: closeTo(new Date(), 5), note: matching(/a/), tags: containing('a') } });
sinon.assert.calledWith(sinon.spy(), closeTo(1), containing('a'), matching(/a/));
const aboutOne = closeTo(1);
on(shop).pay(aboutOne);

// @ts-expect-error a note is no number
on(shop).pay(1, closeTo(1));
// @ts-expect-error a total is no date
on(shop).pay(closeTo(new Date(), 1));
// @ts-expect-error a date is no number
matches(order.at, closeTo(1));
// @ts-expect-error a date needs a delta
matches(order.at, closeTo(new Date()));
// @ts-expect-error a number contains nothing
on(shop).pay(containing(1));
// @ts-expect-error a number contains nothing, also under not()
on(shop).pay(not(containing('a')));
// @ts-expect-error it needs an item
matches(order.tags, containing());
// @ts-expect-error the tags are strings
matches(order.tags, containing('a', 1));
// @ts-expect-error the parts of a string are strings
matches(order.note, containing(/a/));
// @ts-expect-error a Map has entries
matches(order.stock, containing('tea'));
// @ts-expect-error no such member
matches(order.lines, containing(like({ nme: 'a' })));
// @ts-expect-error a RegExp needs a string
matches(order, like({ total: matching(/1/) }));
// @ts-expect-error the schema accepts no number
matches(order.total, matching(z.string()));
// @ts-expect-error a string is no pattern
matches(order.note, matching('a'));
// @ts-expect-error a total is no string
matchesSnapshot(order, { mask: { total: matching(/a/) } });

class PaymentError extends Error {
  code: 'declined' | 'expired' = 'declined';
}
const paying = () => feature<{ problem: typeof PaymentError | undefined }>('f').when(() => 1);

paying().then(thrown(PaymentError, like({ code: 'declined' }))).and(({ error }) => exactly<PaymentError>()(error));
paying().then(thrown(PaymentError, that((error) => exactly<PaymentError>()(error))));
paying().then(thrown(PaymentError, not(containing('card'))));
paying().then(thrown(Error, like({ code: 'ENOENT' }))).and(({ error }) => exactly<Error>()(error));
paying().then(thrown(like({ code: 'ENOENT', message: matching(/a/) }))).and(({ error }) => exactly<Error>()(error));
paying().then(thrown(that((error) => exactly<string>()(error.message))));
paying().then(thrown(undefined, that((error) => exactly<string>()(error.message))));
paying().then(thrown(matching(/a/))).and(({ error }) => exactly<Error>()(error));
paying().then(thrown(like<PaymentError>({ code: 'expired' }))).and(({ error }) => exactly<PaymentError>()(error));
paying().then(thrown(sinon.match.has('code')));
paying()
  .then(thrown(({ problem }) => problem, like({ code: 'declined' })))
  .and(({ error }) => exactly<PaymentError | undefined>()(error));
paying().then(thrown(({ problem }) => problem, 'card'));
paying().then(thrown(({ problem }) => problem, like<PaymentError>({ code: 'declined' })));
paying().then(thrown(({ problem }) => problem && like<PaymentError>({ code: 'declined' })));
// @ts-expect-error no such code
thrown(PaymentError, like({ code: 'lost' }));
// @ts-expect-error no such member
thrown(PaymentError, like({ cod: 'declined' }));
// @ts-expect-error an error is no number
thrown(PaymentError, closeTo(1));
// @ts-expect-error the parts of a message are strings
thrown(PaymentError, containing(1));

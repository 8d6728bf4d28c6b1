import { _, anyArgs, type Double, feature, interactions, mock, noOtherCalls, not, on, onAnyCall, onGet, onSet, same, spy, that } from 'blockspec';
import sinon from 'sinon';
import { exactly } from './exactly.js';

interface Order {
  id: number;
  lines: { sku: string }[];
}
interface Store {
  size: number;
  save(order: Order, force?: boolean): number;
  load(id: number): Promise<Order>;
  close(): Promise<void>;
  log(...parts: string[]): void;
  flush?(now: boolean): string;
  find(id: number): Order;
  find(sku: string, limit: number): Order[];
  first<T>(items: T[]): T;
}
declare const order: Order;

const store = mock<Store>('store', { size: 1 });
export const assignable: Store = store;
export const named: Double<Store> = store;

on(store).save(order).once().returns(1, 2).throws(new Error());
on(store)
  .save(_, true)
  .answers((saved) => (exactly<Order>()(saved) ? 1 : 0));
on(store).save(that((saved) => exactly<Order>()(saved)));
on(store).save({ id: not(1), lines: [{ sku: sinon.match.string }, _] });
on(store).save(same(order), anyArgs);
on(store).save(anyArgs);
on(store).load(1).resolves(order).rejects(new Error());
on(store).close().resolves();
on(store).log('a', _, anyArgs);
on(store).flush(true).returns('done');
on(store).find(1).returns(order);
on(store).find('sku', _).returns([order]);
on(store).first([1]).returns(1);
onGet(store, 'size').returns(3);
onSet(
  store,
  'size',
  that((size) => size > 1),
);
onAnyCall(store).never();

// @ts-expect-error no such method
on(store).remove();
// @ts-expect-error a property is no method
on(store).size();
// @ts-expect-error a wrong argument
on(store).load('1');
// @ts-expect-error a missing argument
on(store).load();
// @ts-expect-error an extra argument
on(store).load(1, 2);
// @ts-expect-error a wrong value inside an argument
on(store).save({ id: 'x', lines: _ });
// @ts-expect-error a matcher of the wrong type
on(store).load(same('1'));
// @ts-expect-error anyArgs comes last
on(store).save(anyArgs, true);
// @ts-expect-error a wrong answer
on(store).save(order).returns('1');
// @ts-expect-error the answer of another overload
on(store).find(1).returns([order]);
// @ts-expect-error an async method takes resolves
on(store).load(1).returns(order);
// @ts-expect-error a sync method does not
on(store).save(order).resolves(1);
// @ts-expect-error a wrong property value
onSet(store, 'size', 'big');
// @ts-expect-error wrong data
mock<Store>('store', { size: 'big' });

// Methods are sinon spies.
sinon.assert.calledWith(store.load, 1);
exactly<number>()(store.save.callCount);
exactly<number>()(store.load.firstCall.args[0]);

const format = mock<(n: number) => string>();
on(format)(1).returns('one');
sinon.assert.calledOnce(format);
// @ts-expect-error a wrong argument
on(format)('1');

declare class Vault {
  #key: string;
  private code: number;
  constructor(key: string);
  open(pin: number): boolean;
}
declare abstract class Shape {
  abstract area(): number;
}
declare class Singleton {
  private constructor();
  run(): void;
}
export const vault: Vault = mock(Vault);
export const spied: Vault = spy(new Vault('key'));
on(mock(Vault)).open(1).returns(true);
on(spy(new Vault('key')))
  .open(_)
  .callsThrough();
on(mock(Shape)).area().returns(1);
on(mock(Singleton)).run();
// A double that is held under its plain type can still be declared on.
on(assignable).load(1).resolves(order);

feature('late calls')
  .leftoverCalls('count')
  .when(() => {})
  .then(interactions(() => noOtherCalls(), { within: 50 }))
  // @ts-expect-error
  .and(interactions(() => noOtherCalls(), { within: '50' }))
  // @ts-expect-error
  .leftoverCalls(true);

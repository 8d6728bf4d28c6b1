import childProcess from 'node:child_process';
import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import { _, anyArgs, type Double, like, mock, on, onAnyCall, onCall, spy, that } from 'blockspec';
import express, { type Express, type Response } from 'express';
import { exactly } from './exactly.js';

interface Order {
  id: number;
  to: { name: string; city: string };
  lines: { sku: string; count: number }[];
  placed: Date;
}
interface Db {
  url: string;
  orders: { table: string; find(id: number): Promise<Order>; audit?: { log(a: string, b: number, c: boolean): void } };
  read(path: string, done: (error: Error | null, text?: string) => void): void;
  watch(listener: (n: number) => void, options?: { once: boolean }): void;
}
declare const order: Order;

const db = mock<Db>('db', { orders: { table: 'orders' } });
on(db).orders.find(1).resolves(order);
on(db.orders).find(_).never();
on(db).orders.audit.log(that((text) => exactly<string>()(text)), anyArgs);
on(db).orders.audit.log('a', that((n) => exactly<number>()(n)), anyArgs);
on(db).orders.audit.log(anyArgs);
// @ts-expect-error a wrong argument before anyArgs
on(db).orders.audit.log(1, anyArgs);
// @ts-expect-error a wrong argument, deep down
on(db).orders.find('1');
// @ts-expect-error data has no methods
on(db).url.trim();

on(db).read('a', _).callsBack(null, 'text').callsBack(new Error());
on(db).watch(anyArgs).callsBack(1);
// @ts-expect-error a wrong argument for the callback
on(db).read('a', _).callsBack(null, 1);
// @ts-expect-error no callback
on(db).orders.find(1).callsBack();

mock<Order>('order', { to: { city: 'Oslo' }, lines: [{ sku: 'tea' }], placed: new Date() });
mock<Order>('order', order);
// @ts-expect-error a wrong value, deep down
mock<Order>('order', { to: { city: 1 } });
// @ts-expect-error a date is given whole
mock<Order>('order', { placed: {} });
export const generic = <T extends object>(data: Partial<T>): Double<T> => mock<T>('any', data);
exactly<number>()(mock('inferred', { size: 1 }).size);
exactly<number>()(mock('inferred', { box: { size: 1 } }).box.size);
mock<{ any: unknown; list: readonly string[]; either: Date | { at: number } }>('m', { any: null, list: ['a'], either: new Date() });

declare class Box<T = string> {
  static create(size: number): Box;
  static #made: number;
  constructor(size: number);
  content: T;
  chat: { create(text: string): string };
}
exactly<unknown>()(mock(Box).content);
exactly<Double<Box<number>>>()(mock<Box<number>>(Box, 'box', { content: 1 }));
mock(Box, { chat: {} });
on(mock(Box)).chat.create('hi').returns('ho');
on(spy(Box)).create(1).returns(new Box(1));
on(spy(Box))(1).never();
on(spy(Date)).now().returns(0);
on(spy(globalThis)).fetch('https://example.com', _).resolves(new Response());

on(mock<Socket>()).on('data', _);
on(mock<Socket>()).on('close', _).callsBack(true);
on(mock<Server>()).listen(3000, 'localhost', () => {}).callsBack();
on(mock<Express>()).use(express.Router());
on(mock<Response>()).status(404).returnsSelf();
on(spy(process)).on('SIGINT', _);
on(spy(childProcess)).execFile('git', ['status'], _).callsBack(null, 'clean', '');
on(spy(childProcess)).execFile('git', _, like({ cwd: '/' }), _);
on(mock<PromiseLike<Order[]>>()).then(anyArgs).resolves([order]);

onAnyCall(db).returnsSelf();
onCall(db, 'anything', 1, _).returns('x').callsBack(1).answers((n) => exactly<unknown>()(n));
onCall<[number], string>(db, 'anything', 1).answers((n) => n.toFixed());

// Asks Node what keeps the process alive, and puts that in ordinary words. It needs no async hook.
//
// `process.getActiveResourcesInfo()` gives only the names of types, and counts stdout and every idle pipe. So the
// objects come from `process._getActiveHandles()`, and some of their private members are read. Only this file and
// tracer.ts know such members.

import type { ChildProcess } from 'node:child_process';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { withoutFakes } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { formatNumber } from '../../support/words.js';

const PLURALS = {
  timer: 'timers',
  interval: 'intervals',
  server: 'servers',
  socket: 'sockets',
  'incoming connection': 'incoming connections',
  'UDP socket': 'UDP sockets',
  pipe: 'pipes',
  'child process': 'child processes',
  'file watcher': 'file watchers',
  'worker thread': 'worker threads',
  'message port': 'message ports',
  'reader of stdin': 'readers of stdin',
  'other handle': 'other handles',
};

export type HandleKind = keyof typeof PLURALS;

/** Something that keeps the process alive. */
export interface Handle {
  readonly kind: HandleKind;
  /** Tells it from others of its kind, such as `port 8080`. */
  readonly detail?: string | undefined;
  /** The object that an async hook gets for it. */
  readonly resource?: object | undefined;
}

/** Node's own object behind a socket, a server or the like. */
interface NativeHandle {
  readonly fd?: number;
  readonly reading?: boolean;
  /** Under a TLS socket, this is the plain one. */
  readonly _parent?: NativeHandle;
}

/** The members that are read of an item of `process._getActiveHandles()`. Each kind of item has only some of them. */
interface Owner extends Partial<Pick<ChildProcess, 'pid' | 'spawnfile' | 'stdio'>> {
  readonly _handle?: NativeHandle | null;
  readonly _readableState?: { readonly ended: boolean };
  readonly channel?: { readonly fd?: number } | null;
  readonly fd?: number;
  readonly listening?: boolean;
  readonly connecting?: boolean;
  readonly destroyed?: boolean;
  readonly writableLength?: number;
  /** The server that accepted this socket. */
  readonly server?: object | null;
  readonly remoteAddress?: string;
  readonly remotePort?: number;
  readonly localPort?: number;
  address?(): AddressInfo | string | null;
}

const RETRY_INTERVAL = 20;
const MOST_LOOKS = 10;

/** Returns `1 server`, or `2 child processes`. */
export function countOfKind(count: number, kind: HandleKind): string {
  return `${formatNumber(count)} ${count === 1 ? kind : PLURALS[kind]}`;
}

/** Node gives only the number of the timers that hold the process, and not the timers themselves. */
export function timerCount(): number {
  return process.getActiveResourcesInfo().filter((type) => type === 'Timeout' || type === 'Immediate').length;
}

/** All that holds the process, other than timers and worker threads. */
export function openHandles(): Handle[] {
  const owners = (process as { _getActiveHandles?(): Owner[] })._getActiveHandles?.() ?? [];
  const children = owners.filter(({ spawnfile }) => spawnfile !== undefined);
  return owners
    .filter((owner) => !children.some((child) => isPipeOf(child, owner)))
    .map((owner) => tryOr(() => handleOf(owner), { kind: 'other handle' } as const))
    .filter((handle) => handle !== undefined);
}

/**
 * Calls `report` with what `look` finds. If that is nothing, it first looks a few more times, because a loop that polls
 * may be between two of its timers, or the process may be about to exit. This waiting does not hold the process.
 */
export function lookAfterGap<Item>(look: () => Item[], report: (items: Item[]) => void, looksLeft = MOST_LOOKS): void {
  const items = look();
  if (items.length > 0 || looksLeft === 1) report(items);
  else setTimeout(() => lookAfterGap(look, report, looksLeft - 1), RETRY_INTERVAL).unref();
}

/** A child process and its pipes count as one thing. */
function isPipeOf(child: Owner, owner: Owner): boolean {
  const isChannel = owner.fd !== undefined && owner.fd === child.channel?.fd;
  return isChannel || (child.stdio as readonly unknown[] | undefined)?.includes(owner) === true;
}

/** Returns `undefined` for a handle that is open but idle, and so does not hold the process. */
function handleOf(owner: Owner): Handle | undefined {
  const native = nativeHandleOf(owner);
  const resource = native._parent ?? native;
  switch (resource.constructor.name) {
    case 'TCP':
    case 'Pipe':
    case 'TTY':
      return serverOrStream(owner, resource);
    case 'UDP':
      // A UDP socket that is not bound has no address.
      return tryOr(() => ({ kind: 'UDP socket' as const, detail: addressOf(owner), resource }), undefined);
    case 'Process':
      return { kind: 'child process', detail: describeChild(owner), resource };
    case 'FSEvent':
    case 'StatWatcher':
      return { kind: 'file watcher', resource };
    case 'MessagePort':
      return { kind: 'message port', resource };
    default:
      return { kind: 'other handle', detail: resource.constructor.name, resource };
  }
}

function nativeHandleOf(owner: Owner): NativeHandle {
  // A UDP socket keeps its handle under a symbol.
  const stateKey = Object.getOwnPropertySymbols(owner).find(({ description }) => description === 'state symbol');
  const state = stateKey && (Reflect.get(owner, stateKey) as { handle?: NativeHandle });
  return state?.handle ?? owner._handle ?? owner;
}

function serverOrStream(owner: Owner, resource: NativeHandle): Handle | undefined {
  if (owner.listening) return { kind: 'server', detail: addressOf(owner), resource };
  const isOutput = owner.fd === 1 || owner.fd === 2;
  if (isOutput || !isBusy(owner, resource)) return undefined;
  if (owner.fd === 0) return { kind: 'reader of stdin', resource };
  if (owner.server) return { kind: 'incoming connection', detail: portOf(owner.localPort), resource };
  if (resource.constructor.name !== 'TCP') return { kind: 'pipe', resource };
  return { kind: 'socket', detail: peerOf(owner), resource };
}

/** A stream holds the process only while it connects, writes, or waits for something to read. */
function isBusy(owner: Owner, native: NativeHandle): boolean {
  const isChannel = owner === native;
  if (isChannel) return true;
  if (owner.destroyed) return false;
  const isReading = native.reading === true && !owner._readableState?.ended;
  return isReading || owner.connecting === true || Number(owner.writableLength) > 0;
}

function addressOf(owner: Owner): string | undefined {
  const address = owner.address?.();
  return typeof address === 'string' ? address : portOf(address?.port);
}

function portOf(port: number | undefined): string | undefined {
  return port === undefined ? undefined : `port ${port}`;
}

function peerOf({ remoteAddress, remotePort }: Owner): string | undefined {
  if (remoteAddress === undefined) return undefined;
  const host = remoteAddress.includes(':') ? `[${remoteAddress}]` : remoteAddress;
  return `to ${host}:${remotePort}`;
}

/** The arguments are left out, as they may hold a secret. */
function describeChild({ spawnfile = '', pid }: Owner): string {
  const program = withoutFakes(() => basename(spawnfile));
  return `${program} with pid ${pid}`;
}

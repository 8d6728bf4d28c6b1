// Tells for each kind of object that an async hook reports whether it is still at work. It reads private members
// of Node to do so.

import type { Socket } from 'node:net';
import { isOwnTimer } from '../../support/built-ins.js';
import { defineHidden, safeGet } from '../../support/objects.js';
import { Site } from '../../support/site.js';
import { className } from '../../values/describing/classes.js';
import { dataPropertyOf } from '../../values/describing/description.js';
import { job, openWork, type Probe, type Work } from './work.js';

export interface Watch {
  readonly probe: Probe;
  /** It is called before each callback of the resource. */
  readonly onCallback?: () => void;
}

/** Each kind of resource has only some of these members. */
interface NodeResource {
  /** For an object of Node's C++ side, this stops returning the id once the object is closed or done. */
  getAsyncId?(): number;
  hasRef(): boolean;
  readonly _destroyed: boolean;
  readonly fd: number;
  readonly ondone: unknown;
  write(...args: unknown[]): unknown;
}

type HttpSocket = Socket & {
  readonly _httpMessage?: object | null;
  readonly parser?: unknown;
  readonly server?: unknown;
};

const FILE_REQUEST = /^(?:FSREQ|FILEHANDLECLOSEREQ)/;
const DNS_REQUEST = /^(?:GET\w+REQWRAP|QUERYWRAP)$/;
/** Matches `SCRYPTREQUEST` and the like, but not `HTTPCLIENTREQUEST`. */
const CRYPTO_REQUEST = /^(?!HTTP)[A-Z0-9]+REQUEST$/;
/** The frames of the async hook and of Node's timers come before the user's. */
const SITE_DEPTH = 20;
const LAST_STANDARD_DESCRIPTOR = 2;

/** Returns `undefined` for a resource that is no work, such as a listening server. */
export function watchResource(id: number, type: string, object: object): Watch | undefined {
  // A handle that is used again, as by an HTTP agent, is reported inside another object.
  const resource = (dataPropertyOf(object, 'handle') ?? object) as NodeResource;
  const isOpen = (): boolean => resource.getAsyncId?.() === id;
  const whileOpen = (state: () => Work | 'idle'): Watch => ({
    probe: () => (isOpen() ? state() : undefined),
  });

  switch (type) {
    case 'Immediate':
      return { probe: () => (resource._destroyed ? undefined : job('an immediate')) };
    case 'Timeout':
      return watchTimer(resource);
    case 'STATWATCHER':
      return whileOpen(() => openWork('a call of fs.watchFile(), which polls in real time'));
    case 'ZLIB':
      return watchZlib(resource);
    case 'TCPWRAP':
    case 'PIPEWRAP':
      return whileOpen(() => stateOfSocket(resource, type));
    case 'UDPWRAP':
      return whileOpen(() => openWork('a UDP socket'));
    case 'PROCESSWRAP':
      return whileOpen(() => openWork('a child process'));
    case 'WORKER':
      return whileOpen(() => openWork('a worker thread'));
    default:
  }

  // Node keeps the request of a file Blob for reuse, so it would never seem to end.
  if (FILE_REQUEST.test(type) && className(resource) !== 'FileHandleReadWrap')
    return whileOpen(() => job('a file operation'));
  if (DNS_REQUEST.test(type)) return whileOpen(() => job('a DNS lookup'));
  if (!CRYPTO_REQUEST.test(type)) return undefined;
  // A synchronous job is reported too, but has no callback.
  return { probe: () => (resource.ondone && isOpen() ? job('a crypto job') : undefined) };
}

/** Code that kept the real `setTimeout` before the clock started waits in real time. */
function watchTimer(timer: NodeResource): Watch {
  const site = new Site(watchTimer, SITE_DEPTH);
  const work: Work = {
    isOpenEnded: true,
    // Formatting the site is slow, and only a failure needs it.
    get name() {
      return `a real timer, set at ${site.nearestInUsersCode()} by code that kept the real function before the clock started`;
    },
  };
  const probe: Probe = () => {
    if (timer._destroyed || isOwnTimer(timer)) return undefined;
    return timer.hasRef() ? work : 'idle';
  };
  return { probe };
}

/** One handle serves a whole stream. It is at work from each `write` until the next callback. */
function watchZlib(handle: NodeResource): Watch {
  let isWriting = false;
  const { write } = Object.getPrototypeOf(handle) as NodeResource;
  defineHidden(handle, 'write', (...args: unknown[]) => {
    isWriting = true;
    return write.apply(handle, args);
  });
  return {
    probe: () => (isWriting ? job('a zlib job') : 'idle'),
    onCallback: () => {
      isWriting = false;
    },
  };
}

function stateOfSocket(handle: NodeResource, type: string): Work | 'idle' {
  // Node opens stdout and stderr when they are first used.
  if (handle.fd >= 0 && handle.fd <= LAST_STANDARD_DESCRIPTOR) return 'idle';
  const socket = symbolMember(handle, 'owner_symbol') as HttpSocket | undefined;
  if (socket && isIdleHttpConnection(socket, handle)) return 'idle';
  if (type === 'PIPEWRAP') return openWork('a pipe');
  return openWork(socket?.remotePort ? `a socket to ${socket.remoteAddress}:${socket.remotePort}` : 'a socket');
}

/** HTTP keeps a connection open after a response, until a timer closes it. That timer would never be reached. */
function isIdleHttpConnection(socket: HttpSocket, handle: NodeResource): boolean {
  const isOfServer = Boolean(socket.server) && Boolean(socket.parser);
  if (isOfServer) return !socket._httpMessage;
  // A response that has arrived, but that nobody reads, keeps its socket too.
  if (safeGet(safeGet(socket._httpMessage, 'res'), 'complete') === true) return true;
  const isOfClient = socket._httpMessage === null || symbolMember(socket, 'no ref') === true;
  return isOfClient && !handle.hasRef();
}

function symbolMember(holder: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(holder).find((symbol) => symbol.description === description);
  return key && Reflect.get(holder, key);
}

// The link is a socket on which the main process answers its workers. A worker opens a new connection for each request.
// The request and its reply are each one line of JSON. What a request grants, such as a lock, lasts until the
// connection closes, so a worker that dies holds nothing.

import { mkdtempSync } from 'node:fs';
import type * as Net from 'node:net';
import { join, resolve } from 'node:path';
import { atExit } from '../../context/exit.js';
import { errorKindOf, misuse, namedError, withKind } from '../../model/errors.js';
import { remove } from '../../support/files/file-system.js';
import { noop, tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';
import { safeGet } from '../../support/objects.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';
import { briefing } from './briefing.js';

/**
 * What a worker can ask, by name. A handler gets the worker's argument, and returns plain data or throws. It can keep
 * `connection` for something that is to last until the worker closes it.
 */
export type Requests = Readonly<Record<string, (argument: never, connection: Connection) => unknown>>;

type FindHandler = (name: string) => Requests[string] | undefined;

/** One connection, from either end. */
export class Connection {
  readonly closed: Promise<void>;
  readonly #socket: Net.Socket;
  readonly #incoming: AsyncIterator<string, undefined>;

  constructor(socket: Net.Socket) {
    this.#socket = socket;
    // An error means that the other process has crashed, which Mocha reports.
    socket.on('error', noop);
    const reader = process.getBuiltinModule('node:readline').createInterface(socket);
    reader.on('error', noop);
    this.#incoming = reader[Symbol.asyncIterator]();
    this.closed = new Promise((settle) => {
      socket.once('close', () => {
        reader.close();
        settle();
      });
    });
  }

  send(message: unknown): void {
    this.#socket.write(`${JSON.stringify(message)}\n`);
  }

  /** Returns the next message, or `undefined` if the other end has gone. */
  async receive(): Promise<unknown> {
    const text = await this.#incoming.next().then(({ value }) => value, noop);
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** Yields each message, until the other end has gone. */
  async *messages<Message>(): AsyncGenerator<Message> {
    for (;;) {
      const message = await this.receive();
      if (message === undefined) return;
      yield message as Message;
    }
  }

  /** Keeps the connection from holding the process alive. */
  unref(): void {
    this.#socket.unref();
  }

  close(): void {
    this.#socket.end();
  }
}

interface Reply {
  readonly value?: unknown;
  readonly error?: {
    readonly name: string;
    readonly message: string;
    readonly stack: unknown;
    readonly isMisuse: boolean;
  };
}

/** The system cuts a socket's path short at about 104 bytes, of which 22 are ours. */
const LONGEST_FOLDER = 80;
const net = lazyModule<typeof Net>('node:net');

/** The path of the open link. Under --watch, the link lasts for many runs. */
let openPath: string | undefined;

export function pathOfLink(): string | undefined {
  return openPath;
}

/** In the main process: answers on a socket that only this user can reach. Returns the function that closes it. */
export async function openLink(findHandler: FindHandler): Promise<() => void> {
  const folder = createSocketFolder();
  const cancelRemovalAtExit = atExit(() => remove(folder));
  const path = process.platform === 'win32' ? `\\\\.\\pipe\\blockspec-${crypto.randomUUID()}` : join(folder, 'host');
  const server = net().createServer((socket) => {
    void serve(new Connection(socket), findHandler);
  });
  await new Promise<void>((settle, reject) => {
    server.once('error', reject);
    server.listen(path, settle);
    // The link must not keep the process alive.
    server.unref();
  });
  openPath = path;

  return () => {
    openPath = undefined;
    server.close();
    remove(folder);
    cancelRemovalAtExit();
  };
}

/** It is made in the system's temporary folder. If that is missing or has too long a path, `/tmp` and then `.` are tried. */
function createSocketFolder(): string {
  const temporary = process.getBuiltinModule('node:os').tmpdir();
  const isShort = process.platform === 'win32' || Buffer.byteLength(temporary) <= LONGEST_FOLDER;
  const createIn = (parent: string): string => mkdtempSync(join(parent, 'blockspec-'));
  const preferred = isShort ? tryOr(() => createIn(temporary), undefined) : undefined;
  return preferred ?? tryOr(() => createIn('/tmp'), undefined) ?? resolve(createIn('.'));
}

async function serve(connection: Connection, findHandler: FindHandler): Promise<void> {
  try {
    const [name, argument] = (await connection.receive()) as [string, never];
    const handler = findHandler(name);
    if (!handler) throw new Error(`A worker asked for "${name}", which the main process does not answer.`);
    const value = await handler(argument, connection);
    connection.send({ value });
  } catch (error) {
    connection.send(replyWithError(error));
  }
}

function replyWithError(error: unknown): Reply {
  return {
    error: {
      name: nameOf(error),
      message: messageOf(error),
      stack: safeGet(error, 'stack'),
      isMisuse: errorKindOf(error) === 'misuse',
    },
  };
}

/** In a worker whose briefing has a link: returns or throws what the main process's handler for `name` does. */
export async function askMain(name: string, argument: unknown): Promise<unknown> {
  const [value, connection] = await askAndHold(name, argument);
  connection.close();
  return value;
}

/** Like `askMain`, but leaves the connection open. What the request has granted lasts until the caller closes it. */
export async function askAndHold(name: string, argument: unknown): Promise<[value: unknown, connection: Connection]> {
  // This avoids `net.connect()`, which a test may have replaced to keep its code off the network.
  const { Socket } = net();
  const socket = new Socket().connect(briefing().link ?? '');
  const connection = new Connection(socket);
  connection.send([name, argument]);
  const reply = (await connection.receive()) as Reply | undefined;
  if (!reply) throw new Error('The main process ended before it had answered.');
  const { value, error } = reply;
  if (!error) return [value, connection];
  connection.close();
  const rebuilt = Object.assign(namedError(error.name, error.message), { stack: error.stack });
  throw error.isMisuse ? withKind(rebuilt, 'misuse') : rebuilt;
}

/** Throws if this worker has no link. `subject` names what needs one. */
export function requireLink(subject: string): void {
  if (!briefing().link) throw misuse(`Under --parallel, ${subject} needs the plugin. Add --require blockspec/plugin.`);
}

// A worker connects for each request, which is one line of JSON, as is the reply. What a request grants lasts until the
// connection closes, so a worker that dies holds nothing.

import { mkdtempSync } from 'node:fs';
import type * as Net from 'node:net';
import { join, resolve } from 'node:path';
import { atExit } from '../../context/exit.js';
import { errorKindOf, misuse, namedError, withKind } from '../../model/errors.js';
import { stopIfInterrupted } from '../../runner/lifetimes/interruption.js';
import { remove } from '../../support/files/file-work.js';
import { noop, tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';
import { safeGet } from '../../support/objects.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';
import { briefing } from './briefing.js';

/**
 * What a worker can ask, by name. A handler gets the worker's argument, and returns plain data or throws. It can keep `line` for
 * something that is to last until the worker closes it.
 */
export type Requests = Readonly<Record<string, (argument: never, line: Line) => unknown>>;

type FindHandler = (name: string) => Requests[string] | undefined;

/** One connection, from either end. */
export class Line {
  readonly closed: Promise<void>;
  readonly #socket: Net.Socket;
  readonly #lines: AsyncIterator<string, undefined>;

  constructor(socket: Net.Socket) {
    // A process that has crashed is Mocha's to report.
    this.#socket = socket.on('error', noop);
    const reader = process.getBuiltinModule('node:readline').createInterface(socket).on('error', noop);
    this.#lines = reader[Symbol.asyncIterator]();
    this.closed = new Promise((settle) => socket.once('close', () => settle(reader.close())));
  }

  send(message: unknown): void {
    this.#socket.write(`${JSON.stringify(message)}\n`);
  }

  /** `undefined` if the other end has gone. */
  async receive(): Promise<unknown> {
    const text = await this.#lines.next().then(({ value }) => value, noop);
    return text === undefined ? undefined : JSON.parse(text);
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

/** Under --watch, it lasts for many runs. */
let openPath: string | undefined;

export function pathOfLink(): string | undefined {
  return openPath;
}

/** In the main process: answers on a socket that only this user can reach. Gives the function that closes it. */
export async function openLink(findHandler: FindHandler): Promise<() => void> {
  const folder = createSocketFolder();
  const withdraw = atExit(() => remove(folder));
  const path = process.platform === 'win32' ? `\\\\.\\pipe\\blockspec-${crypto.randomUUID()}` : join(folder, 'host');
  const server = net().createServer((socket) => void serve(new Line(socket), findHandler));
  await new Promise<void>((settle, reject) => server.once('error', reject).listen(path, settle).unref());
  openPath = path;
  const close = (): [] => {
    openPath = undefined;
    server.close();
    remove(folder);
    withdraw();
    forget();
    return [];
  };
  const forget = stopIfInterrupted(async () => close(), false);
  return close;
}

/** In the system's temporary folder, unless that is missing or its path is too long. */
function createSocketFolder(): string {
  const temporary = process.getBuiltinModule('node:os').tmpdir();
  const isShort = process.platform === 'win32' || Buffer.byteLength(temporary) <= LONGEST_FOLDER;
  const createIn = (parent: string): string => mkdtempSync(join(parent, 'blockspec-'));
  const preferred = isShort ? tryOr(() => createIn(temporary), undefined) : undefined;
  return preferred ?? tryOr(() => createIn('/tmp'), undefined) ?? resolve(createIn('.'));
}

async function serve(line: Line, findHandler: FindHandler): Promise<void> {
  try {
    const [name, argument] = (await line.receive()) as [string, never];
    const handler = findHandler(name);
    if (!handler) throw new Error(`A worker asked for "${name}", which the main process does not answer.`);
    line.send({ value: await handler(argument, line) });
  } catch (error) {
    line.send(replyWithError(error));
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

/** In a worker whose briefing has a link: gives or throws what the main process does. */
export async function askMain(name: string, argument: unknown): Promise<unknown> {
  const [value, line] = await askAndHold(name, argument);
  line.close();
  return value;
}

/** The same, for what lasts until the line is closed. */
export async function askAndHold(name: string, argument: unknown): Promise<[unknown, Line]> {
  // A test may have replaced connect(), to keep its subject off the network.
  const line = new Line(new (net().Socket)().connect(briefing().link ?? ''));
  line.send([name, argument]);
  const reply = (await line.receive()) as Reply | undefined;
  if (!reply) throw new Error('The main process ended before it had answered.');
  const { value, error } = reply;
  if (!error) return [value, line];
  line.close();
  const rebuilt = Object.assign(namedError(error.name, error.message), { stack: error.stack });
  throw error.isMisuse ? withKind(rebuilt, 'misuse') : rebuilt;
}

export function needLink(what: string): void {
  if (!briefing().link) throw misuse(`Under --parallel, ${what} needs the plugin. Add --require blockspec/plugin.`);
}

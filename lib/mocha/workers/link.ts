// A worker sends a request as one line of JSON, and the main process replies with JSON.

import { mkdtempSync } from 'node:fs';
import type * as Net from 'node:net';
import { join } from 'node:path';
import { atExit } from '../../context/exit.js';
import { brand, kindOf, namedError } from '../../model/errors.js';
import { remove } from '../../support/files/file-work.js';
import { ignore } from '../../support/kinds.js';
import { lazily } from '../../support/load.js';
import { messageOf, nameOf, peek } from '../../text/error-text.js';
import { briefing } from './briefing.js';

/** What a worker can ask. Each gives its value as JSON, or throws. */
export interface Requests {
  /** The value of the run resource with this key. */
  resource(key: string): Promise<unknown>;
  /** Tells of a failure that came after the worker's last file. */
  failure(message: string): void;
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
const net = lazily<typeof Net>('node:net');

/** Under --watch, it lasts for many runs. */
let openPath: string | undefined;

export function pathOfLink(): string | undefined {
  return openPath;
}

/** In the main process: answers on a socket that only this user can reach. Gives the function that closes it. */
export async function openLink(requests: Requests): Promise<() => void> {
  const temporary = process.getBuiltinModule('node:os').tmpdir();
  const isShort = process.platform === 'win32' || Buffer.byteLength(temporary) <= LONGEST_FOLDER;
  const folder = mkdtempSync(join(isShort ? temporary : '/tmp', 'blockspec-'));
  const withdraw = atExit(() => remove(folder));
  const path = process.platform === 'win32' ? `\\\\.\\pipe\\blockspec-${crypto.randomUUID()}` : join(folder, 'host');
  const server = net().createServer((socket) => serve(socket, requests));
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(path, resolve).unref());
  openPath = path;
  return () => {
    openPath = undefined;
    server.close();
    remove(folder);
    withdraw();
  };
}

function serve(socket: Net.Socket, requests: Requests): void {
  const answer = async (line: string): Promise<Reply> => {
    const [name, argument] = JSON.parse(line) as [keyof Requests, string];
    return { value: await requests[name](argument) };
  };
  // A worker that has crashed is Mocha's to report.
  socket.on('error', ignore);
  process
    .getBuiltinModule('node:readline')
    .createInterface(socket)
    .on('error', ignore)
    .once(
      'line',
      (line) =>
        void answer(line)
          .catch(replyWithError)
          .then((reply) => socket.end(JSON.stringify(reply))),
    );
}

function replyWithError(error: unknown): Reply {
  return {
    error: {
      name: nameOf(error),
      message: messageOf(error),
      stack: peek(error, 'stack'),
      isMisuse: kindOf(error) === 'misuse',
    },
  };
}

/** In a worker whose briefing has a link: gives or throws what the main process does. */
export async function askMain(name: keyof Requests, argument: string): Promise<unknown> {
  const socket = net()
    .connect(briefing().link ?? '')
    .setEncoding('utf8');
  socket.write(`${JSON.stringify([name, argument])}\n`);
  let text = '';
  for await (const chunk of socket) text += chunk as string;
  if (text === '') throw new Error('The main process ended before it had answered.');
  const { value, error } = JSON.parse(text) as Reply;
  if (!error) return value;
  const rebuilt = Object.assign(namedError(error.name, error.message), { stack: error.stack });
  throw error.isMisuse ? brand(rebuilt, 'misuse') : rebuilt;
}

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { kindOf, misuse } from '../../model/errors.js';
import { activity, failureOf } from '../../run/failures/failure.js';
import { addLateFailure } from '../../run/failures/late-failures.js';
import type { Acquire } from '../../run/lifetimes/resources.js';
import { runResources } from '../../run/lifetimes/run-resources.js';
import { atExit } from '../../support/exit.js';
import { remove } from '../../support/files/file-work.js';
import { ignore } from '../../support/kinds.js';
import { messageOf, nameOf, peek } from '../../text/error-text.js';
import { HOST_VARIABLE, jsonDamage, type Reply, type Request } from './protocol.js';

/** The system cuts a socket's path short at about 104 bytes, of which 22 are ours. */
const LONGEST_FOLDER = 80;

/** Serves run resources to the workers, on a socket that only this user can reach. Gives the function that stops it. */
export async function serveResources(acquire: Acquire): Promise<() => void> {
  const isShort = process.platform === 'win32' || Buffer.byteLength(tmpdir()) <= LONGEST_FOLDER;
  const folder = mkdtempSync(join(isShort ? tmpdir() : '/tmp', 'blockspec-'));
  const withdraw = atExit(() => remove(folder));
  const path = process.platform === 'win32' ? `\\\\.\\pipe\\blockspec-${randomUUID()}` : join(folder, 'host');
  const server = createServer((socket) => serve(socket, acquire));
  await once(server.listen(path).unref(), 'listening');
  process.env[HOST_VARIABLE] = path;
  return () => {
    Reflect.deleteProperty(process.env, HOST_VARIABLE);
    server.close();
    remove(folder);
    withdraw();
  };
}

function serve(socket: Socket, acquire: Acquire): void {
  // A worker that has crashed is Mocha's to report.
  socket.on('error', ignore);
  createInterface(socket)
    .on('error', ignore)
    .once(
      'line',
      (line) =>
        void answer(line, acquire)
          .catch(replyWithError)
          .then((reply) => socket.end(JSON.stringify(reply))),
    );
}

async function answer(line: string, acquire: Acquire): Promise<Reply> {
  const request = JSON.parse(line) as Request;
  if ('failure' in request) {
    addLateFailure(failureOf(new Error(request.failure), activity('worker', 'a worker, after its last file')));
    return {};
  }
  const resource = runResources.find((candidate) => candidate.key() === request.key);
  if (!resource) {
    throw misuse(
      'Under --parallel, a run resource is started by the main process, which does not load spec files. ' +
        "Define it in a module that is loaded with --require, or give it the scope 'spec'.",
    );
  }
  const { value, failure } = await acquire(resource);
  if (failure) throw failure.error;
  const damage = jsonDamage(value, resource.name);
  if (!damage) return { value };
  throw misuse(
    `Under --parallel, workers get a JSON copy of a run resource, but ${damage}. ` +
      "Give plain data, such as { url }, and open the live connection in a 'spec' resource that uses this one.",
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

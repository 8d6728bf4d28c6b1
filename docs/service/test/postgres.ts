import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { chown, mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';

export interface Postgres {
  readonly url: string;
  readonly folder: string;
}

/** PostgreSQL refuses to run as root, which a container often is. */
const nobody = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

function run(folder: string, program: string, ...args: string[]): Promise<unknown> {
  return promisify(execFile)(program, ['--pgdata', 'data', ...args], { cwd: folder, ...nobody });
}

async function freePort(): Promise<number> {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const address = listener.address();
  await once(listener.close(), 'close');
  return typeof address === 'object' && address ? address.port : 0;
}

/** Needs `initdb` and `pg_ctl` on the PATH. */
export async function startPostgres(): Promise<Postgres> {
  const [folder, port] = [await mkdtemp(join(tmpdir(), 'postgres-')), await freePort()];
  try {
    if (nobody) await chown(folder, nobody.uid, nobody.gid);
    await run(folder, 'initdb', '--username=test', '--auth=trust', '--no-sync');
    await run(folder, 'pg_ctl', 'start', '--log=log', `--options=-F -h 127.0.0.1 -p ${port} -k ""`);
  } catch (error) {
    await rm(folder, { recursive: true });
    throw error;
  }
  return { url: `postgres://test@127.0.0.1:${port}`, folder };
}

export async function stopPostgres({ folder }: Postgres): Promise<void> {
  await run(folder, 'pg_ctl', 'stop', '--mode=fast');
  await rm(folder, { recursive: true });
}

export async function sql({ url }: Postgres, ...statements: string[]): Promise<void> {
  const client = new pg.Client(`${url}/postgres`);
  await client.connect();
  try {
    for (const statement of statements) await client.query(statement);
  } finally {
    await client.end();
  }
}

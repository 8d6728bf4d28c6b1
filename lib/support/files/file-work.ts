// The library's own file work, which no test's fakes may see or answer.

import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withoutFakes } from '../built-ins.js';
import { tryOr } from '../functions.js';
import { quickHash } from '../hash.js';

/** No write takes this long, so its owner is gone, even if another process has its id by now. */
const OLDEST_LOCK = 30_000;

const caches = new Map<string, string | undefined>();

export function readBytes(path: string | URL): Buffer {
  return withoutFakes(() => fs.readFileSync(path));
}

export function readText(path: string | URL): string {
  return readBytes(path).toString();
}

export function append(path: string, text: string): void {
  withoutFakes(() => fs.appendFileSync(path, text));
}

export function statsOf(path: string): fs.Stats {
  return withoutFakes(() => fs.statSync(path));
}

export function exists(path: string): boolean {
  return withoutFakes(() => fs.existsSync(path));
}

/** `path` itself, if there is no such file. */
export function realPath(path: string): string {
  return tryOr(() => withoutFakes(() => fs.realpathSync(path)), path);
}

/** None, if there is no such folder. */
export function listFolder(folder: string): string[] {
  return tryOr(() => withoutFakes(() => fs.readdirSync(folder)), []);
}

export function remove(path: string): void {
  withoutFakes(() => fs.rmSync(path, { recursive: true, force: true }));
}

/** Our folder in the nearest `node_modules`, since anyone can write to the temporary folder. */
export function nearestCacheFolder(folder: string): string | undefined {
  if (!caches.has(folder)) {
    const [modules, parent] = [join(folder, 'node_modules'), dirname(folder)];
    const above = (): string | undefined => (parent === folder ? undefined : nearestCacheFolder(parent));
    caches.set(folder, exists(modules) ? join(modules, '.cache', 'blockspec') : above());
  }
  return caches.get(folder);
}

/** Where a draft or a lock of `path` goes, so that a process that is killed leaves none among the user's files. */
function aside(path: string, ending: string): string {
  const cache = nearestCacheFolder(fs.realpathSync(dirname(path)));
  const isUsable =
    cache &&
    tryOr(() => (fs.mkdirSync(cache, { recursive: true }), fs.accessSync(cache, fs.constants.W_OK), true), false);
  return `${isUsable ? join(cache, `${basename(path)}-${quickHash(fs.realpathSync(dirname(path)))}`) : path}.${ending}`;
}

/** No reader, and no crash, finds half of the file. */
export function writeAtomically(path: string, content: string): void {
  const writeThrough = (draft: string): void => {
    try {
      fs.writeFileSync(draft, content);
      fs.renameSync(draft, path);
    } catch (error) {
      fs.rmSync(draft, { force: true });
      throw error;
    }
  };
  withoutFakes(() => {
    fs.mkdirSync(dirname(path), { recursive: true });
    try {
      writeThrough(aside(path, `${process.pid}.tmp`));
    } catch {
      // The cache may be on another disk.
      writeThrough(`${path}.${process.pid}.tmp`);
    }
  });
}

/** Runs `change`, which reads `path` and writes it, while no other process does the same. */
export function withFileLock(path: string, change: () => void): void {
  withoutFakes(() => {
    const [folder, name] = [dirname(path), basename(path)];
    fs.mkdirSync(folder, { recursive: true });
    const lock = aside(path, 'lock');
    while (!take(lock)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    try {
      // Any draft is from a write that was interrupted.
      for (const other of listFolder(folder))
        if (other.startsWith(name) && /^\.\d+\.tmp$/.test(other.slice(name.length))) remove(join(folder, other));
      change();
    } finally {
      remove(lock);
    }
  });
}

function take(lock: string): boolean {
  try {
    fs.writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  const isAbandoned = (): boolean => {
    const owner = readText(lock);
    // An owner that has just finished is gone too, but by then the lock is another's.
    return (
      (Date.now() - statsOf(lock).mtimeMs > OLDEST_LOCK || (owner !== '' && !isAlive(Number(owner)))) &&
      readText(lock) === owner
    );
  };
  if (tryOr(isAbandoned, false)) remove(lock);
  return false;
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

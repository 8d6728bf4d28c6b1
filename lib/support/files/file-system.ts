// The library's own access to files. It gets past a test's fakes, so no spy sees it and no stub answers it.

import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withoutFakes } from '../built-ins.js';
import { tryOr } from '../functions.js';
import { quickHash } from '../hash.js';

/**
 * In milliseconds. No write takes this long, so an older lock is abandoned. That holds even if a process with the
 * owner's id exists, since ids are reused.
 */
const MAX_LOCK_AGE = 30_000;
/** A lock is empty only between two calls of its owner, unless the owner was killed or could not write. */
const MAX_EMPTY_LOCK_AGE = 2000;
const LOCK_RETRY_DELAY = 5;

/** On Windows, these errors come while another program has the file open, as a virus scanner does just after a write. */
const BUSY_CODES = ['EPERM', 'EBUSY', 'EACCES'];
/** The milliseconds to wait before each further try. */
const BUSY_DELAYS = [10, 20, 40, 80, 160];

/**
 * A draft is the temporary file that `writeAtomically` writes first. This matches the `.4711.tmp` of
 * `report.json.4711.tmp`.
 */
const DRAFT_SUFFIX = /^\.\d+\.tmp$/;

/** The results of `nearestCacheFolder`. */
const cacheFolders = new Map<string, string | undefined>();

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

/** Resolves symbolic links. If there is no such file, it returns `path` itself. */
export function realPath(path: string): string {
  return tryOr(() => withoutFakes(() => fs.realpathSync(path)), path);
}

/** Returns the names in the folder, or an empty list if there is no such folder. */
export function listFolder(folder: string): string[] {
  return tryOr(() => withoutFakes(() => fs.readdirSync(folder)), []);
}

export function remove(path: string): void {
  withoutFakes(() => fs.rmSync(path, { recursive: true, force: true }));
}

/**
 * Returns `node_modules/.cache/blockspec` of the nearest `node_modules`. It is safer than the temporary folder, which
 * anyone can write to.
 */
export function nearestCacheFolder(folder: string): string | undefined {
  if (!cacheFolders.has(folder)) cacheFolders.set(folder, findCacheFolder(folder));
  return cacheFolders.get(folder);
}

function findCacheFolder(folder: string): string | undefined {
  const modules = join(folder, 'node_modules');
  if (exists(modules)) return join(modules, '.cache', 'blockspec');
  const parent = dirname(folder);
  return parent === folder ? undefined : nearestCacheFolder(parent);
}

/**
 * The path for a draft or a lock of `path`. It is in the cache folder if possible, so that a process that is killed leaves
 * nothing among the user's files.
 */
function scratchPath(path: string, extension: string): string {
  const folder = fs.realpathSync(dirname(path));
  const cache = nearestCacheFolder(folder);
  if (!cache || !ensureWritableFolder(cache)) return `${path}.${extension}`;
  return join(cache, `${basename(path)}-${quickHash(folder)}.${extension}`);
}

/** Creates the folder if it is missing, and returns whether it can be written to. */
export function ensureWritableFolder(folder: string): boolean {
  try {
    withoutFakes(() => {
      fs.mkdirSync(folder, { recursive: true });
      fs.accessSync(folder, fs.constants.W_OK);
    });
    return true;
  } catch {
    return false;
  }
}

/** Writes a draft and renames it, so that neither a reader nor a crash finds half of the file. */
export function writeAtomically(path: string, content: string): void {
  const writeThrough = (draft: string): void => {
    try {
      fs.writeFileSync(draft, content);
      retryWhileBusy(() => fs.renameSync(draft, path));
    } catch (error) {
      fs.rmSync(draft, { force: true });
      throw error;
    }
  };
  withoutFakes(() => {
    fs.mkdirSync(dirname(path), { recursive: true });
    try {
      writeThrough(scratchPath(path, `${process.pid}.tmp`));
    } catch {
      // The cache may be on another disk, and a file cannot be renamed across disks.
      writeThrough(`${path}.${process.pid}.tmp`);
    }
  });
}

/** Calls `change`, which renames or removes a file. If the file is in use, it tries again for a moment. */
export function retryWhileBusy(change: () => void): void {
  for (const delay of BUSY_DELAYS) {
    try {
      change();
      return;
    } catch (error) {
      if (!BUSY_CODES.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      sleepSync(delay);
    }
  }
  change();
}

/** Runs `change`, which reads `path` and writes it, while no other process does the same. */
export function withFileLock(path: string, change: () => void): void {
  withoutFakes(() => {
    fs.mkdirSync(dirname(path), { recursive: true });
    const lock = scratchPath(path, 'lock');
    while (!tryToTakeLock(lock)) sleepSync(LOCK_RETRY_DELAY);
    try {
      // Nobody else is writing, so any draft is from a write that was interrupted.
      removeDraftsOf(path);
      change();
    } finally {
      remove(lock);
    }
  });
}

export function sleepSync(ms: number): void {
  const neverChanged = new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(neverChanged, 0, 0, ms);
}

function removeDraftsOf(path: string): void {
  const folder = dirname(path);
  const name = basename(path);
  for (const other of listFolder(folder)) {
    const isDraft = other.startsWith(name) && DRAFT_SUFFIX.test(other.slice(name.length));
    if (isDraft) remove(join(folder, other));
  }
}

/** A lock is a file that holds its owner's process id. An abandoned lock is removed, so that the next try can take it. */
function tryToTakeLock(lock: string): boolean {
  try {
    createLock(lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  if (tryOr(() => isAbandoned(lock), false)) remove(lock);
  return false;
}

function createLock(lock: string): void {
  const descriptor = fs.openSync(lock, 'wx');
  try {
    fs.writeSync(descriptor, String(process.pid));
  } catch (error) {
    // On a full disk the file is made, and stays empty.
    remove(lock);
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

function isAbandoned(lock: string): boolean {
  const owner = readText(lock);
  const age = Date.now() - statsOf(lock).mtimeMs;
  const isOwnerGone = owner === '' ? age > MAX_EMPTY_LOCK_AGE : age > MAX_LOCK_AGE || !isAlive(Number(owner));
  // The owner may have just finished, and another process may have taken the lock since. So the lock is read again.
  return isOwnerGone && readText(lock) === owner;
}

export function isAlive(pid: number): boolean {
  try {
    // The signal 0 only asks whether the process exists. The error EPERM means that the process exists, but belongs to
    // another user.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
